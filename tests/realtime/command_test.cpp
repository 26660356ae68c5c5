#include <doctest/doctest.h>

#include "app/service/service.hpp"
#include "realtime/call_counter.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {

TEST_CASE("the filter thread neither allocates nor locks while it obeys commands") {
  Scenario scenario = usual_scenario(1, 100);
  scenario.seabed_depth_m = 50;
  const Playback playback(scenario, 10);
  Vehicle vehicle = playback.vehicle();
  vehicle.record.folder = playback.temp / "recordings";
  const Geodetic origin = vehicle.rig.origin.value_or(Geodetic());
  count_calls_of("reckon-filter");
  Service service(vehicle, [](const std::string&) {});
  const auto links = service.open_station_links();
  service.start();
  for (std::size_t kind = 0; kind < kCommandNames.size(); ++kind) {
    // The first is refused until there is a pose.
    CHECK(eventually([&] {
      links->commands.push(
          {0, static_cast<CommandKind>(kind), 0, {origin.latitude_deg, origin.longitude_deg}, 1});
      REQUIRE(eventually([&] { return links->refusals.front() != nullptr; }));
      const bool is_applied = links->refusals.front()->empty();
      links->refusals.pop();
      return is_applied;
    }));
  }
  service.stop();
  CHECK(links->echoes.front() != nullptr);
  CHECK(counted_calls().allocations == 0);
  CHECK(counted_calls().locks == 0);
}

}  // namespace reckon::test
