#include "app/service/window_exchange.hpp"

#include "estimator/estimator.hpp"

namespace reckon {
namespace {

/// Beyond the IMU's own latency.
constexpr double kPriorPatienceS = 0.5;

TimeNs prior_patience_ns(const Rig& rig) {
  const auto inertial = rig.inertial_sensor();
  return to_ns(kPriorPatienceS + (inertial ? rig.sensors[*inertial].latency_s : 0));
}

}  // namespace

WindowExchange::WindowExchange(const Rig& rig, const Settings& settings,
                               std::shared_ptr<const Doorbell> filter_bell)
    : filter_bell_(std::move(filter_bell)),
      patience_ns_(prior_patience_ns(rig)),
      prior_(settings.max_keyframes),
      update_(settings.max_keyframes) {}

const WindowPrior* WindowExchange::fetch_prior(TimeNs exposure_ns, const std::stop_token& stop) {
  if (!await_turn(stop)) return nullptr;
  exposure_ns_ = exposure_ns;
  pass_to_filter(Turn::give_prior);
  return await_turn(stop) && has_prior_ ? &prior_ : nullptr;
}

void WindowExchange::hand_back(const WindowUpdate& update) {
  update_ = update;
  pass_to_filter(Turn::take_update);
}

bool WindowExchange::serve(Estimator& estimator, TimeNs now_ns) {
  const Turn turn = turn_.load(std::memory_order_acquire);
  if (turn == Turn::adjuster) return false;
  if (turn == Turn::take_update) {
    estimator.add(update_);
  } else {
    give_up_ns_ = std::min(give_up_ns_, now_ns + patience_ns_);
    has_prior_ = estimator.window_prior(exposure_ns_, prior_);
    if (!has_prior_ && now_ns < give_up_ns_) return false;
    give_up_ns_ = kMaxTimeNs;
  }
  turn_.store(Turn::adjuster, std::memory_order_release);
  adjuster_bell_.ring();
  return true;
}

void WindowExchange::pass_to_filter(Turn turn) {
  turn_.store(turn, std::memory_order_release);
  filter_bell_->ring();
}

bool WindowExchange::await_turn(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { adjuster_bell_.ring(); });
  while (turn_.load(std::memory_order_acquire) != Turn::adjuster) {
    if (stop.stop_requested()) return false;
    adjuster_bell_.wait(std::chrono::seconds(1));
  }
  return true;
}

}  // namespace reckon
