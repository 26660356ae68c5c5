#pragma once

#include <optional>

#include "estimator/filter/filter.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// How the filter's world frame is tied to the Earth. What no `start` fixes is relative to the first pose,
/// until a sensor that measures it speaks. The frame then moves at once, exactly: that error may be far too
/// large for a linear update.
class WorldFrame {
 public:
  explicit WorldFrame(const Rig& rig);

  [[nodiscard]] const Earth& earth() const { return earth_; }
  [[nodiscard]] const std::optional<Geodetic>& origin() const { return origin_; }
  [[nodiscard]] bool has_heading() const { return has_heading_; }
  [[nodiscard]] bool has_position() const { return has_position_; }
  [[nodiscard]] bool has_depth() const { return has_depth_; }
  /// Whether a measurement of this type could still move the frame.
  [[nodiscard]] bool may_move_on(SensorType type) const;
  [[nodiscard]] std::uint32_t move_count() const { return move_count_; }
  /// The sum of all its turns.
  [[nodiscard]] double turned_rad() const { return turned_rad_; }
  /// The sum of all its horizontal shifts.
  [[nodiscard]] const Vec2& shifted_m() const { return shifted_m_; }
  /// Where the vehicle was when a fix last moved the frame.
  [[nodiscard]] const Vec2& tied_at_m() const { return tied_at_m_; }

  // Each leaves what it moved uncertain, for the update that follows to settle.
  void tie_heading(Filter& filter, double turn_rad, double sigma_rad);
  void tie_position(Filter& filter, const Vec2& shift_m, double sigma_m);
  void tie_depth(Filter& filter, double shift_m);
  /// As tie_position(), but a frame that knows no north stays relative.
  void rename_position(Filter& filter, const Vec2& shift_m, double sigma_m);

  /// For a dive that names none. The Earth's rotation stays out of the model.
  void adopt_origin(const Geodetic& origin) { origin_ = origin; }

 private:
  std::optional<Geodetic> origin_;
  Earth aligned_earth_;
  Earth earth_;
  bool has_heading_;
  bool has_position_;
  bool has_depth_;
  std::uint32_t move_count_ = 0;
  double turned_rad_ = 0;
  Vec2 shifted_m_ = Vec2::Zero();
  Vec2 tied_at_m_ = Vec2::Zero();
};

}  // namespace reckon
