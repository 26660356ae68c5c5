#pragma once

#include <map>

#include "drivers/device.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// What one device has given during a probe. Read it after the device's thread has ended.
class Tally : public DeviceSink {
 public:
  struct SensorTally {
    std::uint64_t count = 0;
    std::uint64_t usable = 0;
    std::uint64_t lost = 0;
    TimeNs first_ns = 0;
    Measurement last;

    /// 0 until there are two.
    [[nodiscard]] double rate_hz() const;
  };

  explicit Tally(const Rig& rig) : rig_(rig) {}

  void push(const Measurement& measurement) override;
  void lose(SensorId sensor) override { ++sensors[sensor].lost; }
  Frame* take_frame(SensorId camera) override;
  void push_frame(Frame& frame) override;
  void trace(Direction /*direction*/, TimeNs /*time_ns*/, Bytes /*bytes*/) override {}
  void report(const DeviceStatus& reported) override { status = reported; }

  DeviceStatus status;
  std::map<SensorId, SensorTally> sensors;

 private:
  const Rig& rig_;
  Frame frame_;
};

}  // namespace reckon
