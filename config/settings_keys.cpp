#include "config/settings_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <variant>

namespace reckon {
namespace {

struct SettingKey {
  std::string_view name;
  std::variant<double Settings::*, int Settings::*, bool Settings::*> member;
  Range range;

  [[nodiscard]] std::string_view section() const { return name.substr(0, name.find('.')); }
  [[nodiscard]] std::string_view key() const { return name.substr(name.find('.') + 1); }
};

constexpr auto kSettingKeys = std::to_array<SettingKey>({
    {"filter.horizon_s", &Settings::horizon_s, {0.01, 30}},
    {"filter.queue_capacity", &Settings::queue_capacity, {16, 1e6}},
    {"filter.max_keyframes", &Settings::max_keyframes, {0, 100}},
    {"filter.max_landmarks", &Settings::max_landmarks, {0, 1000}},
    {"filter.start_wait_s", &Settings::start_wait_s, {0.25, 3600}},
    {"motion.acceleration_noise_density", &Settings::acceleration_noise_density, {1e-6, 100}},
    {"motion.angular_acceleration_noise_density", &Settings::angular_acceleration_noise_density, {1e-6, 100}},
    {"outliers.reject", &Settings::reject_outliers},
    {"outliers.recovery_s", &Settings::recovery_s, {0, 3600}},
    {"validity.max_velocity_sigma_m_s", &Settings::max_velocity_sigma_m_s, {0, 1e3}},
    {"validity.max_position_sigma_m", &Settings::max_position_sigma_m, {0, 1e9}},
    {"validity.max_unaided_s", &Settings::max_unaided_s, {0, 1e6}},
    {"jump.position_m", &Settings::jump_m, {1e-3, 1e3}},
    {"jump.heading_rad", &Settings::jump_rad, {1e-4, 4}},
    {"vision.max_features", &Settings::max_features, {30, 2000}},
    {"vision.max_tracked_pixels", &Settings::max_tracked_pixels, {1e4, 1e8}},
    {"vision.retrack_frames", &Settings::retrack_frames, {0, 20}},
    {"vision.keyframe_parallax_px", &Settings::keyframe_parallax_px, {1, 300}},
    {"vision.odometry", &Settings::visual_odometry},
    {"vision.enhance", &Settings::enhance_images},
    {"mapping.submap_landmarks", &Settings::submap_landmarks, {4, 1000}},
    {"mapping.submap_sigma_m", &Settings::submap_sigma_m, {0.01, 1e6}},
    {"mapping.max_sighting_sigma_m", &Settings::max_sighting_sigma_m, {1e-3, 1e3}},
    {"mapping.join_share", &Settings::join_share, {0, 2}},
    {"mapping.max_joined_landmarks", &Settings::max_joined_landmarks, {4, 1000}},
    {"mapping.max_maps", &Settings::max_maps, {2, 1e6}},
    {"mapping.work_share", &Settings::mapping_work_share, {0, 1}},
    {"mapping.patches", &Settings::map_patches},
    {"mapping.patch_store_mb", &Settings::patch_store_mb, {1, 1e5}},
    {"smoothing.lag_s", &Settings::smoothing_lag_s, {0, 600}},
    {"seabed.cell_m", &Settings::seabed_cell_m, {0, 1e3}},
});

void assign_setting(const SettingKey& key, const YamlValue& value, Settings& settings) {
  if (const auto* number = std::get_if<double Settings::*>(&key.member)) {
    settings.** number = value.number(key.range);
  } else if (const auto* count = std::get_if<int Settings::*>(&key.member)) {
    settings.** count = static_cast<int>(value.integer(key.range));
  } else {
    settings.*std::get<bool Settings::*>(key.member) = value.flag();
  }
}

}  // namespace

std::vector<std::string_view> setting_names() {
  std::vector<std::string_view> names(kSettingKeys.size());
  std::ranges::transform(kSettingKeys, names.begin(), &SettingKey::name);
  return names;
}

std::vector<std::string_view> setting_sections() {
  std::vector<std::string_view> sections;
  for (const SettingKey& key : kSettingKeys) {
    if (sections.empty() || sections.back() != key.section()) sections.push_back(key.section());
  }
  return sections;
}

Settings read_settings(const std::optional<YamlValue>& block, const Overrides& overrides) {
  const YamlValue given = block.value_or(YamlValue::parse("", "", ""));
  given.allow_keys(setting_sections());
  Settings settings;
  for (const std::string_view section : setting_sections()) {
    const YamlValue values = overrides.applied_to(given.section(section), section);
    std::vector<std::string_view> keys;
    for (const SettingKey& key : kSettingKeys) {
      if (key.section() != section) continue;
      keys.push_back(key.key());
      if (const auto value = values.find(key.key())) assign_setting(key, *value, settings);
    }
    values.allow_keys(keys);
  }
  return settings;
}

std::string settings_yaml(const Settings& settings) {
  std::string text = "settings:\n";
  std::string_view section;
  for (const SettingKey& key : kSettingKeys) {
    if (key.section() != section) text += fmt::format("  {}:\n", key.section());
    section = key.section();
    std::visit([&](auto member) { text += fmt::format("    {}: {}\n", key.key(), settings.*member); },
               key.member);
  }
  return text;
}

}  // namespace reckon
