// The CPU time of making, registering and comparing local surfaces. It exits with 1 if a target is missed.

// The tests' support needs doctest, whose other copy comes with a main.
#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <ctime>
#include <functional>

#include "estimator/vision/median.hpp"
#include "surface/surface_sources.hpp"

namespace {

double median_cpu_ms(int runs, const std::function<void()>& work) {
  std::vector<double> costs_ms;
  for (int run = 0; run < runs; ++run) {
    const std::clock_t begun = std::clock();
    work();
    costs_ms.push_back(1e3 * static_cast<double>(std::clock() - begun) / CLOCKS_PER_SEC);
  }
  return reckon::vision::median(costs_ms);
}

}  // namespace

int main() try {
  using namespace reckon;
  constexpr double kMostMakeMs = 200;
  doctest::Context context;
  context.setAsDefaultForAssertsOutOfTestCases();
  test::RenderedPairs pairs("scene: {seabed: {amplitude_m: 0.1}}\nwater: {turbidity: low}", 640,
                            {{}, {.north_m = 0.8, .heading_rad = 0.5}});
  const LocalSurface known = pairs.surface(0);
  const Frame first = pairs.frame(0, 1);
  const Frame second = pairs.frame(1, 1);
  SurfaceMaker maker(pairs.rig(), {});
  LocalSurface seen;
  std::optional<Registration> found;
  double alike = 0;
  const double make_ms = median_cpu_ms(15, [&] { seen = maker.make(first, second); });
  const double register_ms = median_cpu_ms(15, [&] { found = register_surfaces(known, seen); });
  const double likeness_ms = median_cpu_ms(101, [&] { alike = likeness(known, seen); });

  fmt::print("Local surfaces of 640x480 pairs: {} points, {} of them registered, likeness {:.0f}\n",
             seen.points.size(), found ? found->inliers : 0, alike);
  fmt::print("  CPU to make one                            {:6.1f} ms   (target: under {})\n", make_ms,
             kMostMakeMs);
  fmt::print("  to register two                            {:6.1f} ms\n", register_ms);
  fmt::print("  for their likeness                         {:6.2f} ms\n", likeness_ms);
  if (found && make_ms < kMostMakeMs) return 0;
  fmt::print("MISSED: the target above is not met, or the surfaces did not register\n");
  return 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
