#pragma once

#include <span>
#include <unordered_map>

#include "simulator/path.hpp"
#include "simulator/scene/roughness.hpp"
#include "simulator/scene/shape.hpp"

namespace reckon {

/// Rock everywhere but in a rough tube about the path. The tube runs on a little beyond both ends, and there
/// it is closed. Where the path meets itself, the passages join.
class Cave : public Shape {
 public:
  Cave(const CavePlan& plan, const Path& path, Dice dice);

  [[nodiscard]] double range_m(const Ray& ray) const override;

 private:
  struct Segment {
    Vec3 start;
    Vec3 direction;
    double length_m;

    [[nodiscard]] double squared_distance(const Vec3& point) const;
  };

  /// The cell that was last looked up: the steps along a ray mostly stay in it.
  struct Lookup {
    std::uint64_t cell = 0;
    std::span<const Segment> segments;
  };

  /// The path as a few straight segments, at least one.
  [[nodiscard]] std::vector<Vec3> centre_line(const Path& path) const;
  void dig(const Vec3& from, const Vec3& to);
  [[nodiscard]] std::uint64_t cell_of(const Vec3& point) const;
  /// From the centre line, up to `reach_m_`.
  [[nodiscard]] double distance_m(const Vec3& point, Lookup& last) const;

  double radius_m_;
  Roughness roughness_;
  /// There is only rock this far from the centre line. Also the side of a cell.
  double reach_m_;
  /// For each cell of space, the parts of the centre line that are within reach of it.
  std::unordered_map<std::uint64_t, std::vector<Segment>> cells_;
};

}  // namespace reckon
