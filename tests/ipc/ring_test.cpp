#include <doctest/doctest.h>

#include <array>
#include <thread>

#include "ipc/doorbell.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon::test {

TEST_CASE("a full ring drops the new item and counts it") {
  SpscRing<int> ring(3);
  for (int item = 0; item < 5; ++item) CHECK(ring.push(item) == (item < 3));
  CHECK(ring.dropped() == 2);
  ring.pop();
  CHECK(ring.push(7));
  for (const int expected : {1, 2, 7}) {
    CHECK(*ring.front() == expected);
    ring.pop();
  }
  CHECK(ring.front() == nullptr);
}

TEST_CASE("between two threads items arrive whole and in order or are counted") {
  using Item = std::array<std::uint64_t, 8>;
  constexpr std::uint64_t kWanted = 50'000;
  SpscRing<Item> ring(16);
  const Doorbell bell;
  std::uint64_t offered = 0;
  std::thread producer([&] {
    for (std::uint64_t sent = 0; sent < kWanted;) {
      Item item;
      item.fill(++offered);
      sent += ring.push(item) ? 1 : 0;
      bell.ring();
    }
  });
  std::uint64_t last = 0;
  std::uint64_t faults = 0;
  for (std::uint64_t received = 0; received < kWanted; ++received) {
    while (ring.front() == nullptr) faults += bell.wait(std::chrono::seconds(30)) ? 0 : 1;
    const Item item = *ring.front();
    ring.pop();
    faults += item.front() <= last || item.front() != item.back() ? 1 : 0;
    last = item.front();
  }
  producer.join();
  CHECK(faults == 0);
  CHECK(ring.dropped() == offered - kWanted);
}

}  // namespace reckon::test
