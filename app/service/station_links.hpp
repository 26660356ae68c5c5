#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "common/frame.hpp"
#include "common/operator_command.hpp"
#include "estimator/geometry/types.hpp"
#include "ipc/doorbell.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// A small grey copy of a tracked frame, with its features in its own pixels.
struct Glimpse {
  /// It has a size but no pixels if the camera gives only tracks.
  Frame frame;
  std::vector<std::array<float, 2>> features_px;
};

/// Between the tracker's thread and the telemetry's, which asks for each glimpse.
class GlimpseSlot {
 public:
  void ask(int width) { wanted_width_ = width; }
  /// The tracker's: 0 if none is wanted.
  int take_wanted_width() { return wanted_width_.exchange(0); }
  /// The tracker's. It drops the glimpse rather than wait.
  void put(Glimpse glimpse) {
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) waiting_ = std::move(glimpse);
  }
  std::optional<Glimpse> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(waiting_, std::nullopt);
  }

 private:
  std::atomic<int> wanted_width_ = 0;
  std::mutex mutex_;
  std::optional<Glimpse> waiting_;
};

/// The ways between the estimator's threads and the telemetry's. None of the former ever waits on them: a
/// full ring drops.
struct StationLinks {
  static constexpr std::size_t kCommandsUnderWay = 16;

  /// A point of the scene, in the body's frame at a time.
  struct BodyPoint {
    TimeNs time_ns = 0;
    Vec3 position_m = Vec3::Zero();
  };

  explicit StationLinks(std::shared_ptr<const Doorbell> bell) : filter_bell(std::move(bell)) {}

  const std::shared_ptr<const Doorbell> filter_bell;
  /// To the filter's thread, which answers each in turn: with why it is refused, or with nothing.
  SpscRing<OperatorCommand> commands{kCommandsUnderWay};
  SpscRing<std::string_view> refusals{kCommandsUnderWay};

  /// From the filter's: DVLs' and profilers' measurements, and the landmarks that it is done with.
  SpscRing<Measurement> echoes{4096};
  SpscRing<BodyPoint> landmarks{1024};
  /// From the adjuster's.
  SpscRing<BodyPoint> seen_points{4096};
  GlimpseSlot glimpse;
};

}  // namespace reckon
