#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"
#include "drivers/link/address.hpp"
#include "drivers/protocol.hpp"

namespace reckon {

/// The measurements in a file of a device's raw bytes, stamped by the device's own clock.
struct Capture {
  /// A measurement's sensor is its place in this list.
  std::vector<SensorType> sensors;
  std::vector<Measurement> measurements;
  std::vector<std::string> warnings;
};

/// One kind of device. Each maker reads the keys, and throws an InputError on a wrong one.
struct Driver {
  /// The value of `driver` in a vehicle's file.
  std::string_view name;
  /// The keys that it takes beside `driver`.
  std::vector<std::string_view> keys;
  /// The types of sensor that it can feed, one of each. If it lists any, at least one must name it.
  std::vector<SensorType> sensor_types;
  /// It takes any number of sensors of each of those types.
  bool takes_many = false;
  /// For `reckon probe`: what to check when it does not answer.
  std::string_view advice;
  /// Of a serial link that has no `baud` key; 0 if the device has no serial link.
  int default_baud = 0;
  /// On a UDP port that it listens on, what it sends goes to the last sender. Otherwise it is dropped.
  bool answers_datagrams = false;

  // One of these two. A protocol is run over the key `link`, with a watchdog. `sink` outlives both.
  std::unique_ptr<Protocol> (*make_protocol)(const DeviceSetup& setup, DeviceSink& sink) = nullptr;
  std::unique_ptr<Device> (*make_device)(const DeviceSetup& setup, DeviceSink& sink) = nullptr;

  /// `reckon emulate` serves it on the key `link`. If `emulator_has_link` is false, it is given a port that
  /// leads nowhere, and reaches the host by its own means.
  std::unique_ptr<Emulator> (*make_emulator)(const DeviceSetup& setup) = nullptr;
  bool emulator_has_link = true;

  /// For `reckon convert`. Nothing if the bytes are not this device's.
  std::optional<Capture> (*read_capture)(Bytes file) = nullptr;
};

[[nodiscard]] const std::vector<const Driver*>& all_drivers();

/// The driver that a device names, once its keys and its sensors have been checked against it.
[[nodiscard]] const Driver& checked_driver(const DeviceSetup& setup);
[[nodiscard]] int baud_of(const Driver& driver, const DeviceSetup& setup);
/// The key `link`, as this driver uses it.
[[nodiscard]] LinkAddress link_of(const Driver& driver, const DeviceSetup& setup);
[[nodiscard]] std::unique_ptr<Device> open_device(const DeviceSetup& setup, DeviceSink& sink);

}  // namespace reckon
