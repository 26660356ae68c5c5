#pragma once

#include <chrono>

#include "common/time.hpp"

namespace reckon {

/// CLOCK_MONOTONIC, on which every live measurement is stamped. No step of the wall clock moves it.
inline TimeNs host_now_ns() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace reckon
