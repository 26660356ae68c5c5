#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimator/filter/covariance.hpp"

namespace reckon {

struct FilterCapacity {
  int parameters = 0;
  int keyframes = 0;
  int landmarks = 0;
  bool for_smoother = false;
  /// Room for the vehicle's pose at the start of a submap.
  int starts = 0;
  int views = 0;
};

/// A past pose (errors: attitude, then position) or a fixed point (position alone) that the filter holds.
struct MapState {
  enum class Kind : std::uint8_t { keyframe, landmark, start, view };

  std::uint64_t id = 0;
  Kind kind = Kind::landmark;
  int index = 0;  ///< of its first error
  Pose T_world_item;
  TimeNs time_ns = 0;  ///< of a keyframe or a view
  /// Of a keyframe: the tracked point, along its axes. That arm is in metres, whatever the unit of the path.
  Vec3 point_item = Vec3::Zero();
  /// Where the window first put it: along the world's axes, in its own unit, from any origin.
  std::optional<Vec3> first_place;

  [[nodiscard]] Vec3 point_world() const { return T_world_item * point_item; }
  [[nodiscard]] int size() const { return kind == Kind::landmark ? 3 : 6; }
  [[nodiscard]] int position_index() const { return index + size() - 3; }
};

/// A sensor's pose, a moment after the filter's time, as a keyframe.
struct KeyframeSource {
  TimeNs time_ns = 0;
  /// From the tracked point, along the body's axes.
  Pose T_point_sensor;
  Vec3 rate_body = Vec3::Zero();
  double later_s = 0;
};

/// The error-state EKF: navigation, then the sensors' scalar errors ("parameters"), then keyframes and
/// landmarks. It knows no sensor and no motion model. Only construction allocates.
///
/// After each correction the covariance is carried to the new estimate as the right-invariant error would
/// be. A turn of the whole world about the vertical then stays unobservable, while the errors remain plain
/// differences, which keeps prediction from touching the map's block.
class Filter {
 public:
  explicit Filter(const FilterCapacity& capacity);

  [[nodiscard]] const NavState& nav() const { return nav_; }
  [[nodiscard]] const Covariance& covariance() const { return covariance_; }
  [[nodiscard]] double variance(int index) const { return covariance_.matrix()(index, index); }

  /// The largest variance of the velocity as the body sees it, which doubt about the heading leaves alone.
  [[nodiscard]] double body_velocity_variance() const;

  /// Sets the navigation state, independent of all else.
  void start(const NavState& state, const NavMatrix& covariance);
  void predict(const Transition& transition);
  void update(const Observation& observation);
  void update(const LinearRows& rows);

  /// Adds a parameter that starts at zero, and returns its index. All come before the first map state.
  int add_parameter(double sigma);
  [[nodiscard]] double parameter(int index) const { return parameters_[index - kNavSize]; }
  [[nodiscard]] const Eigen::VectorXd& parameters() const { return parameters_; }
  /// One step of a Gauss-Markov process with steady-state deviation `sigma`, for a parameter or for one
  /// axis of the gyro bias.
  void fade(int index, double kept_share, double sigma);

  /// Says that the level velocity is known only as 1 + this parameter times it. From here on every change of
  /// that velocity is taken to share the error, so that the scale is learnt from positions alone. Otherwise
  /// the filter would explain the accelerometer's and the DVL's noise by shrinking the scale.
  void know_velocity_through(int scale_index) { velocity_scale_index_ = scale_index; }
  [[nodiscard]] double velocity_scale_variance() const {
    return (velocity_scale_index_ ? variance(*velocity_scale_index_) : 0) +
           (length_scale_index_ ? variance(*length_scale_index_) / square(1 + parameter(*length_scale_index_))
                                : 0);
  }

  /// Says that vehicle and keyframes move in a unit of 1 + this parameter metres, which their motion does not
  /// reveal. Every change of it is then taken to share the unit's error, or noise would pass for a measure of
  /// it.
  void know_lengths_through(std::optional<int> scale_index) { length_scale_index_ = scale_index; }
  /// Admits that the unit, and all motion since the oldest keyframe, may be off by this share.
  void doubt_lengths(int scale_index, double share);
  /// Redefines the error of that unit as the error of the size of the keyframes' path, which loses nothing if
  /// no sensor knows the unit by itself.
  void tie_unit_to_keyframes(int scale_index);
  /// Moves a parameter, and all that goes with it, without claiming to know it any better.
  void nudge(int index, double change);
  /// Says that keyframes are taken later than stated, by this parameter.
  void delay_keyframes_by(int offset_index) { keyframe_offset_index_ = offset_index; }

  /// Admits that a state may be further off than the filter thought.
  void doubt(int index, double sigma);
  /// The same for one error that several navigation states share.
  void doubt_along(const NavVector& sigma) { covariance_.add_along(sigma); }
  /// The same for a turn of vehicle and map about the vertical through `pivot`.
  void doubt_heading(const Vec3& pivot, double sigma_rad);
  /// The same for a shift of vehicle and map along one axis of the world.
  void doubt_place(int axis, double sigma_m);
  /// Describes vehicle and map in another world frame.
  void move_frame(const Pose& T_new_old);
  /// Declares one state exact, because it defines the world frame.
  void pin(int index) { covariance_.scale(index, 0); }
  /// The same for the position along one axis. The map keeps its uncertainty relative to the vehicle.
  void pin_place(int axis);

  // These return the new state's id, or nothing when its capacity is used up.
  std::optional<std::uint64_t> add_keyframe(const KeyframeSource& source = {});
  /// Like a keyframe, but held for the mapper and not for the window.
  std::optional<std::uint64_t> add_view(const KeyframeSource& source);
  std::optional<std::uint64_t> add_landmark(const Vec3& offset_body, const Mat3& noise_body);
  std::optional<std::uint64_t> add_start();
  void remove(std::uint64_t id);
  /// It must be held.
  [[nodiscard]] const MapState& item(std::uint64_t id) const;
  /// Sets the parameters from `index` on to copies of the velocity as the body sees it, of the biases, and of
  /// the parameters before `index`.
  void copy_extras(int index);
  [[nodiscard]] std::span<const MapState> map() const { return std::span(map_).first(map_size_); }

  void set_first_place(std::uint64_t id, const std::optional<Vec3>& place);
  /// Removes the keyframes from before this time.
  void remove_keyframes_before(TimeNs time_ns);

  void mark() { covariance_.mark(); }

 private:
  /// How the position's error goes with that of the unit of length.
  [[nodiscard]] Vec3 position_per_unit() const;
  /// While the unit is vague, a measurement of little travel is kept from telling it. The travel's own error
  /// would be in both the derivative and the residual, and would drive the unit away.
  [[nodiscard]] Observation guard_unit(Observation observation) const;
  /// `per_unit` is that before the update. Each position moves along the arc of its own turn, or of the
  /// `pivot`'s if it was measured from there.
  void correct(const Covariance::VectorView& error, const Vec3& per_unit, bool in_body_frame,
               const MapState* pivot);
  void share_scale_error(const Vec3& velocity_change);
  std::optional<std::uint64_t> add_pose(MapState::Kind kind, const KeyframeSource& source);
  [[nodiscard]] bool has_room(MapState::Kind kind) const;
  std::uint64_t hold(MapState::Kind kind, int index, const Pose& T_world_item);
  std::span<MapState> held() { return std::span(map_).first(map_size_); }

  FilterCapacity capacity_;
  NavState nav_;
  Eigen::VectorXd parameters_;
  std::optional<int> velocity_scale_index_;
  std::optional<int> length_scale_index_;
  std::optional<int> keyframe_offset_index_;
  std::vector<MapState> map_;
  std::size_t map_size_ = 0;
  std::uint64_t next_id_ = 0;
  Covariance covariance_;
  Eigen::VectorXd direction_;  ///< scratch
};

}  // namespace reckon
