#pragma once

#include <chrono>

#include "common/input_error.hpp"
#include "ipc/telemetry/bulletin.hpp"
#include "ipc/telemetry/keys.hpp"
#include "ipc/telemetry/ledger.hpp"

namespace reckon::telemetry {

struct ServerSettings {
  std::string vehicle;
  std::vector<std::string> endpoints;
  /// With these the link is encrypted, and only their peers are admitted.
  std::optional<Keys> keys;
  bool accepts_commands = false;
  /// For all stations together.
  double budget_bit_s = 256'000;
  double pose_rate_hz = 5;
};

/// Whether only this computer can reach it.
[[nodiscard]] bool is_local_endpoint(const std::string& endpoint);

/// The vehicle's end of the link, for several stations. It has no thread, and never waits for a station.
class Server {
 public:
  struct Given {
    Ledger::Key key;
    Command command;
  };

  /// Binds the endpoints. `bulletin` must outlive it. `warn` hears of stations that are turned away.
  Server(ServerSettings settings, const Bulletin& bulletin, WarningHandler warn);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  /// Sends what is due, and waits up to `timeout` for requests. Returns each new command once.
  std::vector<Given> serve(std::chrono::milliseconds timeout);
  /// Once for each of those. `refusal` is empty if it was applied.
  void answer(const Ledger::Key& key, const std::string& refusal);

  [[nodiscard]] bool has_stations() const;
  /// Each station that is still heard has the last health and all of the track.
  [[nodiscard]] bool is_up_to_date() const;

 private:
  class Stations;
  std::unique_ptr<Stations> stations_;
};

}  // namespace reckon::telemetry
