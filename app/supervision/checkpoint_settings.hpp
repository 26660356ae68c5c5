#pragma once

#include "common/yaml_value.hpp"

namespace reckon {

/// docs/service.md explains each.
struct CheckpointSettings {
  /// Empty if none is kept.
  std::filesystem::path file;
  double period_s = 0.2;
  double max_age_s = 60;
  double speed_sigma_m_s = 0.5;
  double turn_sigma_rad_s = 0.05;
};

/// `section` may be null, and `default_file` empty.
[[nodiscard]] CheckpointSettings read_checkpoint_settings(const YamlValue* section,
                                                          const std::filesystem::path& default_file);

}  // namespace reckon
