#pragma once

#include <atomic>
#include <memory>
#include <stop_token>

#include "estimator/filter/window_link.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"
#include "ipc/doorbell.hpp"

namespace reckon {

class Estimator;

/// The dialogue of the adjuster's thread with the filter's: a request, its prior, the update, and only then
/// the next request. They take turns on one set of buffers, and only the adjuster's thread ever waits.
class WindowExchange {
 public:
  WindowExchange(const Rig& rig, const Settings& settings, std::shared_ptr<const Doorbell> filter_bell);

  /// The adjuster's. Null at a stop, or if the IMU does not reach that time soon. Valid until the next call.
  const WindowPrior* fetch_prior(TimeNs exposure_ns, const std::stop_token& stop);
  /// The adjuster's, at most once for each prior.
  void hand_back(const WindowUpdate& update);

  /// The filter's: does what the adjuster is waiting for, if that can be done now, and returns whether it
  /// was.
  bool serve(Estimator& estimator, TimeNs now_ns);
  /// The filter's: when to call serve() again, even if nothing has come.
  [[nodiscard]] TimeNs due_ns() const { return give_up_ns_; }

 private:
  enum class Turn : std::uint8_t { adjuster, give_prior, take_update };

  void pass_to_filter(Turn turn);
  /// False at a stop.
  bool await_turn(const std::stop_token& stop);

  std::atomic<Turn> turn_ = Turn::adjuster;
  std::shared_ptr<const Doorbell> filter_bell_;
  Doorbell adjuster_bell_;
  TimeNs patience_ns_;
  TimeNs give_up_ns_ = kMaxTimeNs;

  // These belong to the thread whose turn it is.
  TimeNs exposure_ns_ = 0;
  bool has_prior_ = false;
  WindowPrior prior_;
  WindowUpdate update_;
};

}  // namespace reckon
