#pragma once

#include "app/service/output.hpp"
#include "common/input_error.hpp"
#include "common/yaml_value.hpp"

namespace reckon {

/// From the section `nmea`.
[[nodiscard]] std::unique_ptr<Output> make_nmea_output(const YamlValue& keys,
                                                       const std::optional<Geodetic>& origin, bool is_live,
                                                       const WarningHandler& warn);

}  // namespace reckon
