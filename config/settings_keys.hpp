#pragma once

#include <optional>

#include "config/overrides.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// Each as SECTION.KEY.
[[nodiscard]] std::vector<std::string_view> setting_names();
[[nodiscard]] std::vector<std::string_view> setting_sections();

/// The defaults, changed by a file's `settings` block and then by the command line.
[[nodiscard]] Settings read_settings(const std::optional<YamlValue>& block, const Overrides& overrides);

}  // namespace reckon
