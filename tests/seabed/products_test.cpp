#include <GeographicLib/AzimuthalEquidistant.hpp>
#include <nlohmann/json.hpp>

#include "app/report/seabed_pictures.hpp"
#include "app/seabed/seabed_files.hpp"
#include "common/bytes.hpp"
#include "seabed/clouds.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

nlohmann::json read_depth_maps(const std::vector<fs::path>& folders) {
  std::vector<std::string> command = {"/usr/bin/python3", source_file("tests/seabed/read_geotiff.py")};
  for (const fs::path& folder : folders) command.push_back(folder / "depth.tif");
  const Finished reader = Process(command).wait();
  REQUIRE_MESSAGE(reader.status == 0, reader.err);
  CHECK(reader.err.empty());
  return nlohmann::json::parse(reader.out);
}

/// Its peak is in the middle of a cell of 0.25 m, and the north-east corner is missing.
double mound_depth_m(double north_m, double east_m) {
  if (north_m > 9 && east_m > 9) return NAN;
  return 20 + std::min(std::hypot(north_m - 7.125, east_m - 2.125), 2.0);
}

struct PlyMesh {
  explicit PlyMesh(const std::string& file) {
    const auto count_of = [&file](const std::string& name) {
      return std::stoul(file.substr(file.find(name) + name.size(), 12));
    };
    vertices.resize(count_of("element vertex"));
    colours.resize(vertices.size());
    faces.resize(count_of("element face"));
    const Bytes body = bytes_of(file).subspan(file.find("end_header\n") + 11);
    REQUIRE(body.size() == 15 * vertices.size() + 13 * faces.size());
    for (std::size_t k = 0; k < vertices.size(); ++k) {
      vertices[k] = load<std::array<float, 3>>(body, 15 * k);
      colours[k] = load<Rgb>(body, 15 * k + 12);
    }
    for (std::size_t k = 0; k < faces.size(); ++k)
      faces[k] = load<std::array<std::int32_t, 3>>(body, 15 * vertices.size() + 13 * k + 1);
  }

  std::vector<std::array<float, 3>> vertices;
  std::vector<Rgb> colours;
  std::vector<std::array<std::int32_t, 3>> faces;
};

constexpr const char* kSoundedScenario = R"(
origin: {latitude_deg: -33.86, longitude_deg: -71.7}
known_start: {position_sigma_m: 0.005, attitude_sigma_rad: 0.002}
scene: {seabed: {depth_m: 22}}
path:
  speed_m_s: 0.5
  waypoints: [{position_m: [0, 0, 20]}, {position_m: [10, 0, 20]}]
sensors:
  ahrs0: {sensor_type: ahrs, T_BS: &same [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1], rate_hz: 10, sigma_rad: 0.002}
  dvl0: {sensor_type: dvl, T_BS: *same, rate_hz: 5, sigma_m_s: 0.01}
  depth0: {sensor_type: depth, T_BS: *same, rate_hz: 5, sigma_m: 0.01}
  sonar0:
    sensor_type: profiler
    T_BS: [0, 0, 1, 0,  1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 0, 1]
    rate_hz: 800
    range_sigma_m: 0.01
    simulate: {multipath_probability: 0.02, clutter_probability: 0.02}
)";

}  // namespace

TEST_CASE("another reader finds a mound of the depth map at its latitude and longitude") {
  struct Site {
    std::array<double, 2> origin_deg;
    std::array<double, 2> south_west_m;
    /// From GDAL's gdaltransform.
    std::array<double, 2> peak_deg;
  };
  const std::array<Site, 3> sites = {{{{63.44, 10.4}, {2000, -3000}, {63.457993549, 10.339895032}},
                                      {{-33.86, -71.7}, {-500, 800}, {-33.864443217, -71.691331310}},
                                      {{-16.8, 179.999}, {0, 400}, {-16.799935583, -179.997227656}}}};
  const std::array<TempDir, 4> folders;
  for (std::size_t k = 0; k < sites.size(); ++k) {
    write_seabed_files(folders[k].path(), seabed_of(strewn(mound_depth_m, 40'000, 10, sites[k].south_west_m),
                                                    {0.25, {sites[k].origin_deg}}));
  }
  const SeabedCloud local = strewn(mound_depth_m);
  write_seabed_files(folders[3].path(), seabed_of(local, {0.25}));
  const nlohmann::json maps =
      read_depth_maps({folders[0].path(), folders[1].path(), folders[2].path(), folders[3].path()});

  for (std::size_t k = 0; k < sites.size(); ++k) {
    const nlohmann::json& keys = maps[k].at("keys");
    CHECK(keys.at("GTModelTypeGeoKey") == 1);        // Projected,
    CHECK(keys.at("ProjCoordTransGeoKey") == 12);    // azimuthal equidistant,
    CHECK(keys.at("GeographicTypeGeoKey") == 4326);  // on WGS 84.
    CHECK(keys.at("GTRasterTypeGeoKey") == 1);       // The tie point is a pixel's corner.
    double latitude_deg = 0;
    double longitude_deg = 0;
    GeographicLib::AzimuthalEquidistant().Reverse(keys.at("ProjCenterLatGeoKey"),
                                                  keys.at("ProjCenterLongGeoKey"), maps[k]["peak"].at("x_m"),
                                                  maps[k]["peak"].at("y_m"), latitude_deg, longitude_deg);
    CHECK(std::abs(latitude_deg - sites[k].peak_deg[0]) < 1e-8);
    CHECK(std::abs(longitude_deg - sites[k].peak_deg[1]) < 1e-8);
  }
  CHECK(!maps[3].at("keys").contains("GeographicTypeGeoKey"));
  CHECK(maps[3]["peak"].at("x_m") == 2.125);
  CHECK(maps[3]["peak"].at("y_m") == 7.125);
  CHECK(std::abs(maps[3]["peak"].at("depth_m").get<double>() - 20.1) < 0.03);
  CHECK(maps[3].at("no_data") == "nan");
  CHECK(maps[3].at("empty_cells") == 16 - 3);  // Diagonals bridge the inner corner.
  CHECK(maps[3].at("points") == local.size());
}

TEST_CASE("the mesh faces up in the cameras' colours and spans neither gap nor cliff") {
  SeabedCloud cloud = strewn([](double north_m, double east_m) {
    return east_m > 4 && east_m < 5 ? NAN : north_m < 5 ? 20 : 25;
  });
  for (SeabedPoint& point : cloud) {
    point.colour = {200, 100, 50};
    point.has_colour = point.east_m < 4;
  }
  const TempDir temp;
  write_seabed_files(temp.path(), seabed_of(cloud, {0.25}));
  const PlyMesh mesh(read_file(temp / "mesh.ply"));
  CHECK(mesh.vertices.size() == 40 * 36);
  CHECK(mesh.faces.size() == 2 * (19 + 19) * (15 + 19));
  for (const auto& face : mesh.faces) {
    const auto side = [&](int to, int axis) {
      return mesh.vertices.at(face[to])[axis] - mesh.vertices.at(face[0])[axis];
    };
    REQUIRE(side(1, 0) * side(2, 1) - side(1, 1) * side(2, 0) ==
            -0.25F * 0.25F);  // The normal's z, which is down.
    REQUIRE(std::abs(side(1, 2)) + std::abs(side(2, 2)) < 0.1F);
  }
  CHECK((mesh.vertices.front()[0] == 0.125F && std::abs(mesh.vertices.front()[2] - 20) < 0.02F));
  CHECK((mesh.colours.front() == Rgb{200, 100, 50}));
  CHECK((mesh.colours.back() == Rgb{128, 128, 128}));
}

TEST_CASE("the relief has north at the top and is lit from the north-west") {
  const GriddedSeabed seabed = seabed_of(strewn(mound_depth_m), {0.25});
  const SeabedPicture relief = relief_picture(seabed.grid, DepthPalette(seabed.grid));
  REQUIRE(relief.pixels.size() == 40 * 40);
  const auto green = [&relief](int y, int x) { return relief.pixels[40 * y + x][1]; };
  CHECK((relief.pixels[39] == Rgb{255, 255, 255}));
  CHECK(green(11, 8) > green(30, 30) + 100);
  CHECK(green(11 - 3, 8 - 3) > green(11 + 3, 8 + 3) + 50);
}

TEST_CASE("a gap smaller than a pixel shows in the coverage") {
  GriddedSeabed seabed{.grid = {{.rows = 4, .columns = 2880}}};
  seabed.grid.cells.assign(seabed.grid.lattice.size(), {20, 5});
  seabed.gaps.resize(seabed.grid.cells.size());
  seabed.grid.cells[2880 + 401] = {};
  seabed.gaps[2880 + 401] = true;
  const SeabedPicture coverage = coverage_picture(seabed);
  REQUIRE(coverage.pixels.size() == 720);
  CHECK((coverage.pixels[100] == kGapColour));
  CHECK(std::ranges::count(coverage.pixels, kWellCoveredColour) == 719);
}

TEST_CASE("replay writes the seabed and leaves none of an earlier run") {
  const TempDir temp;
  const fs::path out = temp / "out";
  reckon_ok({"simulate", write_file(temp / "scenario.yaml", kSoundedScenario), "-o", temp / "dive"});
  const auto replay_with = [&](const std::string& option) {
    reckon_ok({"replay", temp / "dive", "-o", out, option});
    return nlohmann::json::parse(read_file(out / "summary.json"));
  };
  const nlohmann::json seabed = replay_with("--set=seabed.cell_m=0").at("seabed");
  CHECK(seabed.at("cell_m") == 0.25);
  CHECK(seabed.at("georeferenced") == true);
  CHECK(seabed.at("covered_m2") > 80);
  CHECK(seabed.at("least_depth_m") > 21.9);
  CHECK(seabed.at("greatest_depth_m") < 22.1);
  const nlohmann::json map = read_depth_maps({out}).at(0);
  CHECK(map["keys"].at("ProjCenterLatGeoKey") == -33.86);
  CHECK(map["keys"].at("ProjCenterLongGeoKey") == -71.7);
  CHECK(std::abs(map.at("median_depth_m").get<double>() - 22) < 0.02);
  CHECK(PlyMesh(read_file(out / "mesh.ply")).faces.size() > 2000);
  for (const char* part :
       {"The seabed in relief", "Coverage of the seabed", "data:image/png;base64,iVBORw0KGgo"})
    check_contains(read_file(out / "report.html"), part);

  for (const char* option : {"--odometry-only", "--without=sonar0", "--set=seabed.cell_m=1000"}) {
    CHECK(replay_with("--set=seabed.cell_m=0.4").at("seabed").at("cell_m") == 0.4);
    CHECK(!replay_with(option).contains("seabed"));
    CHECK(!fs::exists(out / "depth.tif"));
    CHECK(!fs::exists(out / "mesh.ply"));
  }
  check_contains(read_file(out / "report.html"), "The points make no surface");
}

}  // namespace reckon::test
