#include "recording/map_file.hpp"

#include <doctest/doctest.h>

#include "app/maps/map_origin.hpp"
#include "app/maps/map_store.hpp"
#include "estimator/geometry/rotation.hpp"
#include "recording/mcap/format.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

const fs::path kFirstVersionMap = source_file("tests/maps/version_1.map");

/// With other keys, as a mapper that has begun again would have it.
SavedMap renamed_by(const SavedMap& map, MapKey offset) {
  SavedMap other{.maps = map.maps};
  for (const auto& [key, value] : map.values) other.values[key + offset] = value;
  for (const auto& [key, record] : map.landmarks) other.landmarks[key + offset] = record;
  for (MapKey& key : other.maps[0].keys) key += offset;
  return other;
}

Rig rig_of_types(const std::vector<SensorType>& types) {
  Rig rig;
  for (const SensorType type : types) rig.sensors.push_back({"", type});
  return rig;
}

}  // namespace

TEST_CASE("a map of version 1 keeps opening and loses nothing when it is saved again") {
  const MapFile file = read_map_file(kFirstVersionMap);
  CHECK(file.origin.value_or(Geodetic()).longitude_deg == 5);
  CHECK(file.map.is_tied == std::array{true, true, true});
  CHECK(file.map.values.at(1).T_world_item.rotation.w() == 0.8);
  CHECK(file.map.values.at(1).extras[0] == 1.5);
  CHECK(file.map.values.at(7).position() == Vec3(5, -8, 15.5));
  CHECK(file.map.landmarks.at(4).id == 17);
  CHECK(file.map.landmarks.at(4).sightings == 6);
  CHECK(file.map.maps.at(0).gradient[15] == 0.25);
  CHECK(file.map.maps.at(0).information(15, 19) == -3);
  CHECK(file.map.maps.at(0).information(19, 15) == -3);
  CHECK_NOTHROW(Mapper(Settings(), false).load(file.map));
  // Version 2 adds the list of patches to the body.
  const std::string old = read_file(kFirstVersionMap);
  const std::string saved = encode_map(file);
  CHECK(saved.substr(20, saved.size() - 24) == old.substr(20, old.size() - 24) + std::string(4, '\0'));
}

TEST_CASE("a map of version 2 keeps opening and is written back the same") {
  const fs::path name = source_file("tests/maps/version_2.map");
  MapFile file = read_map_file(name);
  CHECK(file.map.values.at(9).position() == Vec3(2, 3, 18));
  LocalSurface& patch = file.map.patches.at(9);
  CHECK(patch.time_ns == 1234567890123);
  CHECK(patch.baseline_m == Vec3(0.25, 0, 0));
  REQUIRE(patch.points.size() == 2);
  CHECK(patch.points[1].position_m == Eigen::Vector3f(0.5, -0.25, 3));
  CHECK(patch.points[1].colour == Colour{10, 20, 31});
  CHECK(patch.points[1].descriptor.back() == 128);
  CHECK(encode_map(file) == read_file(name));

  patch.points[0].position_m.z() = -1;
  check_contains(input_error_of([&] { (void)decode_map(bytes_of(encode_map(file)), "name"); }),
                 "no camera can have seen");
}

TEST_CASE("a map with any byte changed or cut at any length is refused") {
  const std::string sound = read_file(kFirstVersionMap);
  const auto is_refused = [](const std::string& bytes) {
    return input_error_of([&] { (void)decode_map(bytes_of(bytes), "name"); }).starts_with("name");
  };
  for (std::size_t at = 0; at < sound.size(); ++at) {
    std::string changed = sound;
    changed[at] ^= 0x10;
    CHECK(is_refused(changed));
    CHECK(is_refused(sound.substr(0, at)));
  }
  // Under a checksum that is right: the counts of values, of a vehicle's extras, of records and of local
  // maps.
  for (const std::size_t at : {40, 112, 260, 304}) {
    std::vector<std::uint8_t> bytes(sound.begin(), sound.end());
    store<std::uint32_t>(bytes, at, 0xFFFFFFFF);
    store(bytes, bytes.size() - 4, mcap::checksum(Bytes(bytes).first(bytes.size() - 4)));
    CHECK(is_refused(std::string(text_of(bytes))));
  }
}

TEST_CASE("a file that is no sound map is refused by name and is not saved over") {
  const TempDir temp;
  const std::string sound = read_file(kFirstVersionMap);
  const auto with_byte = [&sound](std::size_t at, char byte) {
    return std::string(sound).replace(at, 1, 1, byte);
  };
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "it is empty"},      {"my notes\n", "not a saved map"}, {sound.substr(0, 900), "cut short"},
      {sound + "x", "damaged"}, {with_byte(500, 'x'), "checksum"}, {with_byte(8, 3), "a newer one wrote it"}};
  for (const auto& [bytes, cause] : cases) {
    const fs::path file = write_file(temp / "site.map", bytes);
    for (const std::string& error : {input_error_of([&] { (void)read_map_file(file); }), input_error_of([&] {
                                       write_map_file(file, read_map_file(kFirstVersionMap));
                                     })}) {
      check_contains(error, file.string());
      check_contains(error, cause);
    }
    CHECK(read_file(file) == bytes);
  }
}

TEST_CASE("a map that would not open again does not replace a good one") {
  const TempDir temp;
  MapFile contents = read_map_file(kFirstVersionMap);
  write_map_file(temp / "site.map", contents);
  const std::string good = read_file(temp / "site.map");
  contents.map.maps[0].gradient[0] = NAN;
  CHECK_THROWS_AS(write_map_file(temp / "site.map", contents), std::runtime_error);
  CHECK(read_file(temp / "site.map") == good);
  CHECK(std::distance(fs::directory_iterator(temp.path()), {}) == 1);
}

TEST_CASE("a piece that is not joined to the loaded map is saved beside it") {
  const TempDir temp;
  const fs::path file = write_file(temp / "site.map", read_file(kFirstVersionMap));
  SavedMap map = read_map_file(file).map;
  Rig rig = rig_of_types({SensorType::landmarks});
  std::string told;
  MapStore store(file, file, rig, [&told](const std::string& text) { told += text; });
  CHECK(!store.save({}, {}));
  for (int again = 0; again < 2; ++again) CHECK(store.save(renamed_by(map, 100), {}));
  check_contains(told, "'site.map.1'");
  CHECK(read_file(file) == read_file(kFirstVersionMap));
  CHECK(!read_map_file(temp / "site.map.1").origin);
  CHECK(!fs::exists(temp / "site.map.2"));

  map.landmarks.at(4).sightings = 9;
  CHECK(store.save(map, {}));
  CHECK(read_map_file(file).map.landmarks.at(4).sightings == 9);
  CHECK(read_map_file(file).origin.has_value());
}

TEST_CASE("about another origin a map keeps its place on the Earth and its information") {
  const SavedMap before = read_map_file(kFirstVersionMap).map;
  const Geodetic from{60, 5};
  const Geodetic to{60.01, 5.2};
  SavedMap after = before;
  move_to_origin(after, from, to);
  for (const auto& [key, value] : before.values) {
    const Vec2 expected_m = to_north_east(to, to_geodetic(from, value.position().head<2>()));
    CHECK((after.values.at(key).position().head<2>() - expected_m).norm() < 1e-3);
  }
  const LocalMap& local = after.maps[0];
  CHECK(local.means[2].position() == after.values.at(7).position());
  // The meridians converge by the difference in longitude times the sine of the latitude.
  const Quat turn =
      local.means[0].T_world_item.rotation * before.values.at(1).T_world_item.rotation.conjugate();
  CHECK(std::abs(twist_about_down(turn) - 0.2 * kPi / 180 * std::sin(kPi / 3)) < 1e-5);
  const Mat3 R = turn.toRotationMatrix();
  const Mat3 turned_back = R.transpose() * local.information.block<3, 3>(15, 18) * R;
  CHECK((turned_back - before.maps[0].information.block<3, 3>(15, 18)).norm() < 1e-9);
}

TEST_CASE("a dive with fixes and no origin takes the map's") {
  Rig rig = rig_of_types({SensorType::landmarks, SensorType::fix});
  Rig started = rig;
  const MapStore store(kFirstVersionMap, {}, rig, {});
  CHECK(rig.origin.value_or(Geodetic()).latitude_deg == 60);
  started.start.emplace();
  check_contains(input_error_of([&] { MapStore(kFirstVersionMap, {}, started, {}); }), "needs an 'origin'");
}

}  // namespace reckon::test
