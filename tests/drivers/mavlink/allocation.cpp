#include <doctest/doctest.h>

#include "drivers/mavlink/outbox.hpp"
#include "support/counted_protocol.hpp"

namespace reckon::test {

TEST_CASE("the companion allocates nothing") {
  const DeviceSetup setup = setup_of("{driver: mavlink}", {SensorType::imu, SensorType::depth});
  Bench bench(setup);
  std::uint64_t allocations = 0;
  CountedProtocol::install(bench, allocations);
  for (int step = 0; step < 50; ++step) {
    setup.shared->get<mavlink::Outbox>(setup.name())->letters.push({mavlink::Odometry(), kMaxTimeNs});
    bench.measure(0, ImuSample());
    bench.measure(1, DepthSample{5});
    bench.run(0.1);
  }
  CHECK(bench.sink.measurements.size() > 80);
  CHECK(allocations == 0);
}

}  // namespace reckon::test
