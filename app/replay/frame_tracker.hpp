#pragma once

#include <functional>

#include "app/replay/stage_clock.hpp"
#include "estimator/views/viewer.hpp"
#include "estimator/vision/given_tracks.hpp"
#include "estimator/vision/tracker.hpp"
#include "recording/image_decoder.hpp"

namespace reckon {

/// What to do about frames that are of no use. Either may be empty.
struct FrameFaults {
  /// An image that cannot be decoded, or whose size is not that of those before it. It is skipped.
  std::function<void(const Measurement& frame, const std::string& cause)> on_bad_image;
  /// Images or tracks that the camera's `resolution` cannot be for. It may throw an error that names the
  /// place; if it returns, a plain InputError follows.
  std::function<void(const Measurement& frame, const std::string& cause)> on_misfit;
};

/// Makes a TrackedFrame of whatever a dive has for its cameras: image files, or the user's tracks.
class FrameTracker {
 public:
  /// The rig must have a camera. It and `clock` must outlive this.
  FrameTracker(const Rig& rig, const Settings& settings, FrameFaults faults, StageClock& clock);

  /// Decodes and checks a frame of either camera. False if it has nothing to track.
  bool load(const Arrival& frame);
  /// Tracks what was loaded last. The result is valid until the next call.
  const TrackedFrame& track(bool with_second, const std::optional<Quat>& R_before_now);
  /// That of the frame that was tracked last, once, if it is a view.
  std::optional<SeenSurface> take_surface();
  void drop(std::span<const std::uint64_t> ids);
  /// Judges the tracks of a dive that had too few to judge before.
  void finish() const;

 private:
  struct Camera {
    ImageDecoder decoder;
    Frame frame;
    std::shared_ptr<const std::vector<TrackedPixel>> tracks;
    Measurement last;
    bool has_fitted = false;
    std::uint64_t points = 0;
    std::uint64_t stray_points = 0;
  };

  bool load_image(const ImageFile& image, Camera& camera) const;
  void count_strays(Camera& camera) const;
  void judge_tracks(const Camera& camera) const;
  [[noreturn]] void refuse(const Measurement& frame, const std::string& cause) const;

  const Rig& rig_;
  Settings settings_;
  FrameFaults faults_;
  StageClock& clock_;
  Camera first_;
  /// Only the first camera gives the points their colour.
  Camera second_{ImageDecoder(ImageDecoder::Channels::grey)};
  /// Made for the first image.
  std::optional<Tracker> tracker_;
  GivenTracks given_;
  /// Made for the first pair of images.
  std::optional<Viewer> viewer_;
  std::optional<View> view_;
  TrackedFrame tracked_;
};

}  // namespace reckon
