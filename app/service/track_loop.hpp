#pragma once

#include <set>

#include "app/service/vision_links.hpp"
#include "app/service/vision_status.hpp"
#include "common/input_error.hpp"
#include "estimator/vision/frame_pairer.hpp"
#include "estimator/vision/given_tracks.hpp"
#include "estimator/vision/tracker.hpp"
#include "estimator/vision/turn_history.hpp"
#include "ipc/latest.hpp"
#include "recording/image_decoder.hpp"

namespace reckon {

/// The tracker's thread: it pairs what the cameras have posted, and tracks the newest pair.
class TrackLoop {
 public:
  TrackLoop(const Rig& rig, const Settings& settings, VisionLinks& links, WarningHandler warn);

  /// Returns whether there was a frame to track. Once the cameras have `ended`, none waits for its partner.
  bool step(bool ended);
  /// Sleeps until there may be one.
  void rest() const;

  /// For one other thread at a time.
  const TrackerFigures& figures() { return latest_.read(); }
  /// Any thread's.
  [[nodiscard]] std::uint64_t unreadable() const { return unreadable_; }

 private:
  /// A frame or a list of tracks, while this thread holds it.
  struct Shot {
    SensorId camera = 0;
    TimeNs time_ns = 0;
    const Frame* frame = nullptr;
    std::shared_ptr<const std::vector<TrackedPixel>> tracks;
    bool handed_on = false;
  };
  struct Darkroom {
    ImageDecoder decoder{ImageDecoder::Channels::grey};
    Frame decoded;
  };

  void collect(TimeNs now_ns);
  std::optional<FramePairer::Pair> newest_pair(TimeNs now_ns);
  void track(Shot& first, Shot* second);
  void review(TrackedFrame& tracked, const Frame& first, const Frame& second);
  void offer_glimpse(const TrackedFrame& tracked, const Frame* pixels) const;
  /// Null if it cannot be tracked.
  const Frame* pixels_of(const Shot& shot);
  /// Gives its frames back, and counts those that were not handed on.
  void let_go(const FramePairer::Pair& pair);
  void tell_once(SensorId camera, const std::string& fault, const std::string& cause);

  Rig rig_;
  VisionLinks& links_;
  WarningHandler warn_;
  FramePairer pairer_;
  TurnHistory turns_;
  Tracker tracker_;
  GivenTracks given_;
  /// Of a stereo pair.
  std::optional<Viewer> viewer_;
  bool has_odometry_;

  /// By the pairer's tickets.
  std::map<std::uint64_t, Shot> shots_;
  std::uint64_t next_ticket_ = 0;
  std::map<SensorId, Darkroom> darkrooms_;
  std::optional<TimeNs> tracked_ns_;
  std::set<std::pair<SensorId, std::string>> told_;

  TrackerFigures figures_;
  Latest<TrackerFigures> latest_;
  std::atomic<std::uint64_t> unreadable_ = 0;
};

}  // namespace reckon
