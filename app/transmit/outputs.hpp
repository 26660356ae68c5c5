#pragma once

#include "common/input_error.hpp"

namespace reckon {

class Service;

/// Gives the service what the vehicle's sections `autopilot` and `nmea` ask for. Throws on a wrong key.
void add_autopilot_and_nmea(Service& service, const WarningHandler& warn);

}  // namespace reckon
