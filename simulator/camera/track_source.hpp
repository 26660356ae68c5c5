#pragma once

#include "common/measurement_stream.hpp"
#include "simulator/camera/fish.hpp"
#include "simulator/camera/true_camera.hpp"
#include "simulator/random.hpp"

namespace reckon {

/// What a tracker would give for one camera, without any image. Points of the scene are picked in the leading
/// camera and followed there. A pair's second camera repeats that, and so finds the same points and ids.
class TrackSource {
 public:
  TrackSource(const World& world, SensorId camera);

  /// By rising id. Stamps must rise from call to call.
  [[nodiscard]] std::vector<TrackedPixel> at(TimeNs stamp_ns);

 private:
  struct Spot {
    std::uint64_t id;
    Vec3 point;
    double end_s;
    /// In the leading camera's last frame. None while a fish hides it.
    std::optional<Vec2> pixel;
  };

  /// A camera at one instant.
  struct View {
    const Lens& lens;
    Pose T_world_camera;
    Mat3 R_camera_world;
    std::vector<Fish> fish;
  };

  View view_of(const Lens& lens, const TrueCamera& camera, TimeNs stamp_ns);
  /// Nothing if it is out of the image, out of range or behind the scene.
  [[nodiscard]] std::optional<Vec2> sight(const View& view, const Vec3& point) const;
  [[nodiscard]] static bool is_behind_fish(const View& view, const Vec3& point);
  void follow(TimeNs stamp_ns);
  void pick_spots(const View& view, double time_s);
  Vec2 with_errors(const Vec2& pixel);

  World world_;
  SensorId id_;
  SensorId leader_id_;
  TrackPlan plan_;
  double sigma_px_;
  Lens lens_;
  Lens leader_lens_;
  TrueCamera camera_;
  TrueCamera leader_;
  Shoal shoal_;
  Dice picking_;
  Random errors_;
  std::vector<Spot> spots_;
  std::uint64_t next_id_ = 0;
  std::int64_t followed_frames_ = 0;
};

}  // namespace reckon
