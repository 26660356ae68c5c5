#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/teledyne/solution.hpp"

namespace reckon::teledyne {

inline constexpr int kDefaultBaud = 115200;
/// In the order of their digits in the command CB.
inline constexpr std::array<int, 9> kBauds = {300, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
inline constexpr std::size_t kMaxCommandBytes = 60;

enum class Model : std::uint8_t { pathfinder, explorer, workhorse };

/// A device's keys. The emulator reads the same ones.
struct Settings {
  int baud = kDefaultBaud;
  TimeNs delay_ns = 0;
  double silence_s = 2;
  double reply_s = 1;

  bool listen_only = false;
  bool factory_reset = true;
  bool store = false;
  Format format = Format::pd0;
  Coordinates coordinates = Coordinates::instrument;
  bool levelled = false;
  double interval_s = 0;
  std::optional<double> max_altitude_m;
  std::optional<int> salinity_ppt;
  /// The digits of the command EZ; empty to leave it.
  std::string sensor_sources;
  std::vector<std::string> commands;

  Head head;
  /// `head.looks_up` overrules what PD0 says.
  bool looking_is_given = false;
  SolutionSettings solution;
  Model emulated_model = Model::pathfinder;

  std::optional<SensorId> dvl;
  std::optional<SensorId> ahrs;
  std::optional<SensorId> depth;
};

[[nodiscard]] std::vector<std::string_view> setting_keys();
[[nodiscard]] Settings read_settings(const DeviceSetup& setup);

}  // namespace reckon::teledyne
