#pragma once

#include "app/service/service.hpp"

namespace reckon {

/// Gives the service the outputs that its vehicle's sections `telemetry` and `acoustic` ask for.
void add_telemetry_and_acoustic(Service& service, const WarningHandler& warn);

}  // namespace reckon
