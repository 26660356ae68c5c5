#pragma once

#include <optional>
#include <vector>

#include "estimator/cadence.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// Pairs the frames of a rig's two cameras by their stamps, whichever arrives first. Each frame is a ticket
/// of the caller's choice, which comes out of next() exactly once, in its camera's order of arrival.
///
/// A frame waits for its partner for as long as the other camera usually lags, and most of a frame interval
/// more. It does not wait while the second camera is silent, or in a rig that has none. It allocates only
/// at construction, if next() is called until it gives nothing after each add().
class FramePairer {
 public:
  /// How many frames of one camera can wait.
  static constexpr std::size_t kCapacity = 8;

  struct Entry {
    TimeNs time_ns = 0;
    std::uint64_t ticket = 0;
  };
  /// At least one is set. A second frame alone is of no use, and comes out only to be let go of.
  struct Pair {
    std::optional<Entry> first;
    std::optional<Entry> second;
  };

  /// The rig must have a camera.
  explicit FramePairer(const Rig& rig);

  /// `sensor` is one of the two cameras. `now_ns` is on any steady clock of arrivals.
  void add(SensorId sensor, TimeNs time_ns, std::uint64_t ticket, TimeNs now_ns);
  /// What is done waiting at `now_ns`. With kMaxTimeNs, that is everything.
  std::optional<Pair> next(TimeNs now_ns);

  /// Whether any frame is held, so that next() is worth calling again as time passes.
  [[nodiscard]] bool holds_any() const { return !first_.waiting.empty() || !second_.waiting.empty(); }
  [[nodiscard]] std::uint64_t pairs() const { return pairs_; }
  [[nodiscard]] std::uint64_t lone_seconds() const { return lone_seconds_; }

 private:
  struct Waiting : Entry {
    TimeNs since_ns = 0;
  };
  struct Camera {
    std::vector<Waiting> waiting;
    /// From the stamp to the arrival, of the last frame.
    std::optional<double> delay_s;

    Entry take_oldest();
  };

  [[nodiscard]] double interval_s() const;
  [[nodiscard]] bool are_partners(const Entry& a, const Entry& b) const;
  [[nodiscard]] bool is_overdue(const Camera& camera, TimeNs now_ns) const;
  Pair lone_first();
  Pair lone_second();

  SensorId first_id_;
  bool is_stereo_ = false;
  double stated_lag_s_ = 0;
  Cadence cadence_;
  Camera first_;
  Camera second_;
  /// First frames that have gone alone since the second camera was last heard.
  int unanswered_ = 0;
  std::uint64_t pairs_ = 0;
  std::uint64_t lone_seconds_ = 0;
};

}  // namespace reckon
