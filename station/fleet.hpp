#pragma once

#include <list>
#include <map>

#include "station/live_vehicle.hpp"
#include "station/modem.hpp"
#include "station/station.hpp"

namespace reckon::station {

/// All the vehicles that a station shows, and the threads that listen to them. Vehicles keep their indices.
class Fleet {
 public:
  explicit Fleet(Options options);

  /// Adds a SOURCE of the command line. Returns false if it was told to stop while it read a recording.
  bool open(const std::string& source, const StopQuery& is_to_stop, const WarningHandler& warn);
  /// A status from an id that no source has claimed adds a vehicle.
  void listen_to_modem(const std::string& link);

  /// Null if there is none of this index.
  [[nodiscard]] std::shared_ptr<Source> vehicle(std::size_t index) const;
  /// All that the page shows but tables and pictures. Recordings are at their ends, but for the `chosen`.
  [[nodiscard]] Json state(std::size_t chosen, double at_s) const;

 private:
  void connect(const std::string& source);
  void hear(const telemetry::AcousticStatus& status);
  [[nodiscard]] double now_s() const;

  const Options options_;
  const TimeNs start_ns_;
  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<Source>> vehicles_;
  std::map<std::uint8_t, std::shared_ptr<LiveVehicle>> by_acoustic_id_;
  // Last, so that they end before what they use.
  std::vector<std::jthread> tethers_;
  std::list<Modem> modems_;
};

}  // namespace reckon::station
