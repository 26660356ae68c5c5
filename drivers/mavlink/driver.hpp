#pragma once

#include "drivers/driver.hpp"

namespace reckon {

[[nodiscard]] const Driver& mavlink_driver();

}  // namespace reckon
