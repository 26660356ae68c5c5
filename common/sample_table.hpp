#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "common/measurement.hpp"

namespace reckon {

/// A sample as the columns that follow the time in a table.
using SampleRow = std::array<double, 7>;

[[nodiscard]] std::string_view name_of(SensorType type);
[[nodiscard]] std::vector<std::string_view> sensor_type_names();
[[nodiscard]] std::optional<SensorType> sensor_type_named(std::string_view name);

[[nodiscard]] const std::vector<std::string_view>& column_names(SensorType type);
/// Those that may follow them, all or none: a sighting's own sigmas, where 0 is as unknown as NaN.
[[nodiscard]] const std::vector<std::string_view>& optional_column_names(SensorType type);
/// How much of its row a sample needs.
[[nodiscard]] std::size_t column_count(const Sample& sample);
[[nodiscard]] SampleRow to_row(const Sample& sample);
[[nodiscard]] Sample from_row(SensorType type, const SampleRow& row);

}  // namespace reckon
