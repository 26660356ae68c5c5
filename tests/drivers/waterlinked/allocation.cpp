#include <doctest/doctest.h>

#include "support/counted_protocol.hpp"

namespace reckon::test {

TEST_CASE("neither protocol allocates") {
  for (const std::string protocol : {"json", "serial"}) {
    Bench bench(setup_of("{driver: waterlinked_a50, sound_speed_m_s: 1500, protocol: " + protocol + "}",
                         {SensorType::dvl}));
    std::uint64_t allocations = 0;
    CountedProtocol::install(bench, allocations);
    for (const char c : std::string_view(R"({"a":["\u00e9\n",-1.5e-300,{"b":[]}],"c":)"
                                         "\n"))
      bench.to_host.push_back(c);
    bench.measure(0, DvlSample{{1, 0, 0}, true, 5});
    bench.run(1);
    CHECK(bench.sink.measurements.size() == 1);
    CHECK(allocations == 0);
  }
}

}  // namespace reckon::test
