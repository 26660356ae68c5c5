#pragma once

#include <optional>

#include "config/overrides.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// Each as SECTION.KEY.
[[nodiscard]] std::vector<std::string_view> setting_names();
/// Those of the estimator's settings, and the recorder's.
[[nodiscard]] std::vector<std::string_view> setting_sections();

/// The defaults, changed by a file's `settings` block and then by the command line.
[[nodiscard]] Settings read_settings(const std::optional<YamlValue>& block, const Overrides& overrides);
/// The `settings` block that reads back to these.
[[nodiscard]] std::string settings_yaml(const Settings& settings);

}  // namespace reckon
