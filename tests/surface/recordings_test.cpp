#include <doctest/doctest.h>

#include "estimator/vision/median.hpp"
#include "support/files.hpp"
#include "surface/surface_sources.hpp"

namespace reckon::test {

TEST_CASE("haltbrekken's frames 14 to 42 register to their neighbours, and not to those far along") {
  if (!has_shared_data()) return;
  RecordedPairs pairs(shared_folder() / "data/dives/haltbrekken");
  std::vector<LocalSurface> surfaces;
  std::vector<double> residuals_m;
  std::size_t points = 0;
  for (int frame = 14; frame <= 42; ++frame) {
    surfaces.push_back(pairs.surface(frame));
    points += surfaces.back().points.size();
    if (surfaces.size() == 1) continue;
    const Registration found =
        register_surfaces(surfaces.end()[-2], surfaces.back()).value_or(Registration{});
    CHECK_MESSAGE(found.inliers > 0, "frame ", frame);
    residuals_m.push_back(found.median_residual_m);
  }
  MESSAGE(points, " points, median residual ", vision::median(residuals_m), " m");
  CHECK(points >= 10'000);
  CHECK(vision::median(residuals_m) < 0.01);
  // Eight steps are several times a view's length.
  for (std::size_t i = 0; i + 8 < surfaces.size(); i += sweep_size(3, 1))
    CHECK(!register_surfaces(surfaces[i], surfaces[i + 8]));
}

TEST_CASE("euroc_v101_sparse's frames register across gaps of metres") {
  if (!has_shared_data()) return;
  RecordedPairs pairs(shared_folder() / "data/dives/euroc_v101_sparse");
  const int first = sweep_size(52, 0);
  const int last = sweep_size(55, pairs.count() - 1);
  std::vector<double> errors_m;
  LocalSurface known = pairs.surface(first);
  for (int frame = first + 1; frame <= last; ++frame) {
    LocalSurface seen = pairs.surface(frame);
    const Pose truth = pairs.T_world_camera(frame - 1).inverse() * pairs.T_world_camera(frame);
    if (const auto found = register_surfaces(known, seen)) {
      errors_m.push_back(error_of(found->pose, truth).tail<3>().norm());
    } else {
      CHECK_MESSAGE(truth.rotation.angularDistance(Quat::Identity()) > kPi / 2, "frame ", frame);
    }
    known = std::move(seen);
  }
  REQUIRE(!errors_m.empty());
  MESSAGE(errors_m.size(), " of ", last - first, " register, median error ", vision::median(errors_m),
          " m, largest ", std::ranges::max(errors_m));
  CHECK(vision::median(errors_m) < 0.02);
  CHECK(std::ranges::max(errors_m) < 0.06);
}

}  // namespace reckon::test
