#pragma once

#include <string>
#include <vector>

#include "common/yaml_value.hpp"

namespace reckon {

/// What `--set SECTION.KEY=VALUE` changes. A section is a group of settings, a sensor or a device.
class Overrides {
 public:
  Overrides() = default;
  explicit Overrides(const std::vector<std::string>& assignments);

  /// `map` with the section's values in it.
  [[nodiscard]] YamlValue applied_to(YamlValue map, std::string_view section) const;
  /// Fails on an assignment to any section but these and the settings' own.
  void allow_sections(const std::vector<std::string>& sections) const;

 private:
  struct Assignment {
    std::string origin;
    std::string section;
    YamlValue value;
  };
  std::vector<Assignment> assignments_;
};

}  // namespace reckon
