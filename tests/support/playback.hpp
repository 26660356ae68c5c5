#pragma once

#include <nlohmann/json.hpp>

#include "config/vehicle.hpp"
#include "support/dives.hpp"
#include "support/files.hpp"

namespace reckon {
class Service;
}

namespace reckon::test {

/// A simulated dive on disk, and a vehicle that plays it and publishes on a socket beside it.
struct Playback {
  Playback(const Scenario& scenario, double speed);

  [[nodiscard]] fs::path dive() const { return temp / "dive"; }
  [[nodiscard]] fs::path vehicle_file() const { return temp / "vehicle.yaml"; }
  [[nodiscard]] std::string endpoint() const { return "ipc://" + (temp / "socket").string(); }
  [[nodiscard]] Vehicle vehicle() const;

  TempDir temp;
  Simulation simulation;
};

struct Published {
  std::vector<nlohmann::json> poses;
  std::vector<nlohmann::json> smoothed;
  std::vector<nlohmann::json> health;
  std::vector<std::string> warnings;
};

/// Runs the service in this process until its devices end, and returns all that it sent. `meanwhile` is
/// called once it has started.
Published serve(const Vehicle& vehicle, const std::function<void(const Service&)>& meanwhile = {});

/// The id of this process's thread of that name; 0 if there is none.
pid_t thread_named(const std::string& name);

}  // namespace reckon::test
