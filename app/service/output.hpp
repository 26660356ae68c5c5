#pragma once

#include <stop_token>

#include "app/service/outlet.hpp"
#include "common/bytes.hpp"

namespace reckon {

/// Takes what the service publishes somewhere else, on a thread of its own.
class Output {
 public:
  virtual ~Output() = default;

  /// These are called on the publisher's thread, and must not wait. `encoded` is the health topic's message.
  virtual void on_pose(const NumberedPose& pose) = 0;
  virtual void on_health(const FilterHealth& health, Bytes encoded) = 0;

  /// It returns soon after a stop is requested, which is after the last health.
  virtual void run(const std::stop_token& stop) = 0;
};

}  // namespace reckon
