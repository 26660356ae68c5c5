#include "rig.hpp"
#include "support/counted_protocol.hpp"

namespace reckon::test {

TEST_CASE("the protocol allocates nothing from its break to its data") {
  for (const std::string format : {"pd0", "pd5", "pd6"}) {
    Bench bench(dvl_setup("format: " + format));
    std::uint64_t allocations = 0;
    CountedProtocol::install(bench, allocations);
    bench.run(1);
    bench.measure(0, DvlSample{{1, 0, 0}, true, 5});
    bench.run(1);
    CHECK(samples_in<DvlSample>(bench.sink.measurements).at(0).valid);
    CHECK(allocations == 0);
  }
}

}  // namespace reckon::test
