#include "config/overrides.hpp"

#include <algorithm>
#include <fstream>

#include "common/input_error.hpp"
#include "common/number_text.hpp"
#include "config/settings_keys.hpp"

namespace reckon {

namespace {

/// With the lines of each @FILE in its place.
std::vector<std::string> with_files_read(const std::vector<std::string>& assignments) {
  std::vector<std::string> all;
  for (const std::string& text : assignments) {
    if (!text.starts_with('@')) {
      all.push_back(text);
      continue;
    }
    std::ifstream file(text.substr(1));
    if (!file || !std::filesystem::is_regular_file(text.substr(1)))
      throw InputError("--set " + text, 0, "cannot read this file");
    for (std::string line; std::getline(file, line);) {
      if (!trimmed(line).empty() && !line.starts_with('#')) all.emplace_back(trimmed(line));
    }
  }
  return all;
}

}  // namespace

Overrides::Overrides(const std::vector<std::string>& assignments) {
  for (const std::string& text : with_files_read(assignments)) {
    const std::string origin = "--set " + text;
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      throw InputError(origin, 0, "expected KEY=VALUE, such as filter.horizon_s=1");
    const std::string name = text.substr(0, equals);
    const std::size_t dot = name.rfind('.');
    if (dot == std::string::npos) throw InputError(origin, 0, unknown_name("setting", name, setting_names()));
    assignments_.push_back({origin, name.substr(0, dot),
                            YamlValue::parse(text.substr(equals + 1), origin, name.substr(dot + 1))});
  }
}

YamlValue Overrides::applied_to(YamlValue map, std::string_view section) const {
  for (const Assignment& assignment : assignments_) {
    if (assignment.section == section) map = map.with(assignment.value);
  }
  return map;
}

void Overrides::allow_sections(const std::vector<std::string>& sections) const {
  std::vector<std::string_view> valid = setting_sections();
  valid.insert(valid.end(), sections.begin(), sections.end());
  for (const Assignment& assignment : assignments_) {
    if (std::ranges::find(valid, assignment.section) == valid.end()) {
      throw InputError(assignment.origin, 0, unknown_name("section", assignment.section, valid));
    }
  }
}

}  // namespace reckon
