#pragma once

#include <chrono>
#include <memory>
#include <variant>

#include "ipc/telemetry/acoustic_status.hpp"
#include "ipc/telemetry/keys.hpp"
#include "ipc/telemetry/reports.hpp"

namespace reckon::telemetry {

/// A Hello comes before all else of its run, and again only for another run.
using Event = std::variant<Hello, PoseReport, HealthReport, TrackRun, MapRun, Thumbnail, Acknowledgement>;

/// connecting: nothing has come yet. lost: nothing for 5 s. It keeps trying in both.
enum class LinkState : std::uint8_t { connecting, up, lost };

struct LinkStatus {
  LinkState state = LinkState::connecting;
  /// Since anything came, or else since the client was made.
  double silent_s = 0;
  std::uint64_t bytes = 0;
  std::uint64_t bad_messages = 0;
  /// In plain words, if more is known than the state says: refused keys, or another version.
  std::string problem;
};

/// The station's end of the link to one vehicle. It has no thread: poll() does the work, and must be called
/// at least a few times a second, from one thread. send() and status() may be called from any.
class Client {
 public:
  /// Does not wait for the vehicle. Throws an InputError for a bad endpoint or bad keys.
  explicit Client(const std::string& endpoint, const std::optional<Keys>& keys = std::nullopt);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  ~Client();

  /// What has come, in order. It waits up to `timeout` if nothing has.
  std::vector<Event> poll(std::chrono::milliseconds timeout);

  /// Returns the id of its Acknowledgement. It is resent for up to 10 s, and applied at most once. While the
  /// link is not up it is refused, so that no old command takes effect when a tether is mended.
  std::uint64_t send(const Command& command);

  [[nodiscard]] LinkStatus status() const;

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

}  // namespace reckon::telemetry
