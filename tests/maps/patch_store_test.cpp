#include "estimator/mapping/patch_store.hpp"

#include <doctest/doctest.h>

namespace reckon::test {

TEST_CASE("a full patch store thins out evenly and keeps the patches that are seen again") {
  constexpr std::size_t kCapacityBytes = 2'200'000;
  constexpr MapKey kFavourite = 33;
  LocalSurface surface;
  surface.points.assign(1500, {{0, 0, 2}});
  PatchStore store(kCapacityBytes);
  MapValues values;
  std::size_t gone = 0;
  for (MapKey key = 0; key < 100; ++key) {
    values[key] = {true, {Quat::Identity(), {static_cast<double>(key), 0, 0}}};
    store.add(key, Patch(surface));
    if (key == kFavourite) store.note_tie(key);
    gone += store.make_room(values);
    REQUIRE(store.bytes() <= kCapacityBytes);
  }
  CHECK(store.bytes() > 0.9 * kCapacityBytes);
  CHECK(gone + store.all().size() == 100);
  CHECK(store.all().contains(kFavourite));
  MapKey last = 0;
  for (const auto& entry : store.all()) CHECK(entry.first - std::exchange(last, entry.first) <= 10);
  CHECK(last >= 90);
}

}  // namespace reckon::test
