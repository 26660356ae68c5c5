#pragma once

#include <deque>

#include "app/service/inlet.hpp"
#include "app/service/mapping_links.hpp"
#include "app/service/outlet.hpp"
#include "app/service/smoothing_feed.hpp"
#include "app/service/station_links.hpp"
#include "estimator/estimator.hpp"

namespace reckon {

/// The filter's thread: from the devices' rings, through the estimator, to the publisher's rings. Once it is
/// constructed it takes no lock and allocates nothing. It serves the adjuster only while the rings are empty.
class FilterLoop : private EstimatorListener {
 public:
  FilterLoop(const Rig& rig, const Settings& settings, std::deque<Inlet>& inlets, const Doorbell& bell,
             Outlet& outlet, RecordFeed* feed, VisionLinks* vision = nullptr)
      : inlets_(inlets),
        bell_(bell),
        outlet_(outlet),
        feed_(feed),
        vision_(vision),
        estimator_(rig, settings, *this) {}

  /// Before run(): the size that the mapper's links need, and those links, if there is a mapper.
  [[nodiscard]] const Submap& blank_submap() const { return estimator_.submap(); }
  void connect(MappingLinks* mapping) { mapping_ = mapping; }
  void connect(SmoothingFeed* smoothing) { smoothing_ = smoothing; }
  void connect(StationLinks* station) { station_ = station; }

  /// After a stop is requested and the bell rung, it empties the rings, reports once more and returns.
  void run(const std::stop_token& stop);

 private:
  using Clock = std::chrono::steady_clock;

  void on_pose(const PoseEstimate& estimate) override;
  void on_settled(const Timeline::Entry& entry, const FusionReport& report) override;
  void on_submap(const Submap& submap) override;
  /// Takes the oldest measurement that any ring holds; false if all are empty.
  bool take_one();
  void note_echo(const Measurement& measurement);
  void take_commands();
  /// Empty if it can be applied now.
  [[nodiscard]] std::string_view refusal_of(const OperatorCommand& command) const;
  [[nodiscard]] TimeNs now_ns() const { return std::chrono::nanoseconds(now_.time_since_epoch()).count(); }
  void report_health(bool stopping);

  std::deque<Inlet>& inlets_;
  const Doorbell& bell_;
  Outlet& outlet_;
  /// Null if nothing is recorded.
  RecordFeed* feed_;
  /// Null if no camera is tracked.
  VisionLinks* vision_;
  MappingLinks* mapping_ = nullptr;
  SmoothingFeed* smoothing_ = nullptr;
  StationLinks* station_ = nullptr;
  std::uint64_t taken_ = 0;
  double altitude_m_ = 0;
  TimeNs altitude_ns_ = kNever;
  Estimator estimator_;
  FilterHealth health_;
  bool last_pose_valid_ = false;
  Clock::time_point now_;
  Clock::time_point begun_;
  Clock::time_point last_input_;
  Clock::time_point last_pose_;
};

}  // namespace reckon
