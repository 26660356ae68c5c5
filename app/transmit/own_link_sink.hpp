#pragma once

#include "app/service/device_log.hpp"
#include "drivers/device.hpp"

namespace reckon {

/// The sink of a link that an output has to itself. No sensor is on it, and its troubles go to the log.
class OwnLinkSink : public DeviceSink {
 public:
  OwnLinkSink(std::string name, WarningHandler warn) : name_(std::move(name)), log_(std::move(warn)) {}

  void push(const Measurement& /*measurement*/) override {}
  void lose(SensorId /*sensor*/) override {}
  Frame* take_frame(SensorId /*camera*/) override { return nullptr; }
  void push_frame(Frame& /*frame*/) override {}
  void trace(Direction /*direction*/, TimeNs /*time_ns*/, Bytes /*bytes*/) override {}

  void report(const DeviceStatus& status) override {
    if (status.state == last_.state && status.problem.view() == last_.problem.view()) return;
    last_ = status;
    log_.note(std::array{DeviceHealth{name_, 0, status}});
  }

 private:
  std::string name_;
  DeviceLog log_;
  DeviceStatus last_;
};

}  // namespace reckon
