#pragma once

#include <span>

#include "estimator/vision/flow_field.hpp"
#include "estimator/vision/scouts.hpp"
#include "estimator/vision/track.hpp"
#include "estimator/vision/tracked_camera.hpp"

namespace reckon::vision {

/// Finds the tracks again in each new frame of one camera, also those that were lost a few frames ago.
class Follower {
 public:
  Follower(const TrackedCamera& camera, int retrack_frames);

  /// Moves every track on. Those that are found get frame() as their `seen_frame`; those that have left the
  /// image, or have been lost for too long, end.
  void advance(const Frame& next, const std::optional<Quat>& R_before_now, std::span<Track> tracks);

  [[nodiscard]] std::int64_t frame() const { return frame_; }
  [[nodiscard]] const TrackedImage& image() const { return image_; }
  [[nodiscard]] const Pyramid& pyramid() const { return pyramid_of(frame_); }
  /// The flow that a new track at this spot should expect.
  [[nodiscard]] cv::Point2f flow_at(cv::Point2f spot) const { return spot - backward_.carry(spot); }

  /// Which way the whole view is moving: two frames' worth, but no more than a margin of the image.
  [[nodiscard]] cv::Point2f drift() const { return drift_; }

 private:
  /// A track on its way into the new frame.
  struct Quarry : Forecast {
    Track* track;
    bool found = false;
    /// Where its anchor was last fitted in vain.
    std::optional<cv::Point2f> tried;
  };

  [[nodiscard]] const Pyramid& pyramid_of(std::int64_t frame) const {
    return pyramids_[frame % pyramids_.size()];
  }
  [[nodiscard]] std::vector<Quarry> predict(std::span<Track> tracks, const std::optional<Quat>& R_before_now,
                                            float pace) const;
  /// Optical flow over so many levels, which may be none, and then the anchor's fit.
  bool seek(Quarry& quarry, cv::Point2f guess, const cv::Matx22f& warp, int flow_levels) const;
  void seek_by_scouts(std::span<Quarry> quarries) const;
  void seek_by_neighbours(std::span<Quarry> quarries) const;
  void carry_lost(Quarry& quarry, const FlowField& field) const;

  const TrackedCamera& camera_;
  int retrack_frames_;
  TrackedImage image_;
  /// A ring, back to the oldest frame in which a lost track was seen.
  std::vector<Pyramid> pyramids_;
  FlowField backward_{{}};
  cv::Point2f drift_;
  std::int64_t frame_ = 0;
  TimeNs time_ns_ = 0;
  double interval_ns_ = 0;
};

}  // namespace reckon::vision
