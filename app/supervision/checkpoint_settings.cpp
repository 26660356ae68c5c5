#include "app/supervision/checkpoint_settings.hpp"

namespace reckon {

CheckpointSettings read_checkpoint_settings(const YamlValue* section,
                                            const std::filesystem::path& default_file) {
  CheckpointSettings settings{default_file};
  if (section == nullptr) return settings;
  section->allow_keys({"file", "period_s", "max_age_s", "speed_sigma_m_s", "turn_sigma_rad_s"});
  if (const auto file = section->find("file"))
    settings.file = file->text().empty() ? std::filesystem::path() : file->path();
  settings.period_s = section->number_or("period_s", settings.period_s, {0.01, 60});
  settings.max_age_s = section->number_or("max_age_s", settings.max_age_s, {0.01, 3600});
  settings.speed_sigma_m_s = section->number_or("speed_sigma_m_s", settings.speed_sigma_m_s, {0.001, 20});
  settings.turn_sigma_rad_s = section->number_or("turn_sigma_rad_s", settings.turn_sigma_rad_s, {0.0001, 3});
  if (settings.period_s >= settings.max_age_s) section->fail("period_s must be less than max_age_s");
  return settings;
}

}  // namespace reckon
