#include "app/commands/commands.hpp"
#include "common/bytes.hpp"
#include "common/sample_table.hpp"
#include "recording/image_decoder.hpp"
#include "simulator/image_batch.hpp"
#include "stage.hpp"

namespace reckon::test {
namespace {

/// All that one sensor gives, as bytes.
std::string output_of(const Scenario& scenario, const std::string& sensor) {
  std::string bytes;
  for (const Arrival& arrival : arrivals_of(Simulation(scenario), sensor)) {
    bytes += std::to_string(arrival.measurement.time_ns);
    for (const double value : to_row(arrival.measurement.sample)) bytes += std::to_string(value);
    if (arrival.image) bytes += text_of(arrival.image->bytes);
  }
  return bytes;
}

/// The triangle's camera, for three frames.
std::string short_triangle() {
  const std::string text = read_file(source_file("config/scenarios/triangle.yaml"));
  return text.substr(0, text.find("    - {position_m: [0, 0, 10]")) +
         "    - {position_m: [0, 0, 10], hold_s: 0.25}\n" + text.substr(text.find("sensors:"));
}

}  // namespace

TEST_CASE("the seed decides images and beams and other sensors do not") {
  Scenario whole = staged("cave");
  whole.water = {Turbidity::low, 0.1, 20, Vec3::Zero(), 1};
  whole.path = northward(15, 0.15);
  for (const std::string name : {"cam1", "profiler0", "imu0"}) {
    CAPTURE(name);
    Scenario alone = whole;
    for (const std::string& other : whole.rig.sensor_names()) {
      if (other != name) alone.remove(other);
    }
    const std::string output = output_of(alone, name);
    CHECK((output_of(whole, name) == output));
    ++alone.seed;
    CHECK((output_of(alone, name) != output));
  }
}

TEST_CASE("a camera that is listed first does not move the other sensors' stamps") {
  Scenario scenario = staged("triangle");
  scenario.faults[0].camera.tracks = TrackPlan{1};
  scenario.add(staged("cave").rig.sensors[1]);
  const std::string with_camera = output_of(scenario, "depth0");
  scenario.remove("cam0");
  CHECK((output_of(scenario, "depth0") == with_camera));
}

TEST_CASE("files hold the stream's images on any number of threads") {
  Scenario scenario = staged("wreck");
  scenario.water.fish_per_m3 = 2;
  scenario.images = ImageFormat::png;
  scenario.path.waypoints[1].travel_s = 0.35;
  scenario.path.waypoints.resize(2);
  scenario.remove("cam1");
  const Simulation simulation(scenario);
  const std::vector<Arrival> streamed = arrivals_of(simulation, "cam0");
  REQUIRE(streamed.size() == 4);
  std::vector<Arrival> frames(streamed.rbegin(), streamed.rend());
  ImageBatch(simulation.world(), 3).render(frames);
  ImageDecoder decoder;
  for (std::size_t k = 0; k < 4; ++k) {
    Frame from_file;
    Frame from_stream;
    REQUIRE(frames[3 - k].image->extension == "png");
    REQUIRE(decoder.decode(*frames[3 - k].image, from_file).empty());
    REQUIRE(decoder.decode(*streamed[k].image, from_stream).empty());
    CHECK(from_file.format == PixelFormat::bgr8);
    CHECK((from_file.buffer == from_stream.buffer));
  }
}

TEST_CASE("a vehicle's cameras and profiler are simulated only where there is a scene") {
  const TempDir temp;
  const std::string old = "vehicle: " + source_file("config/vehicles/sonar_stereo_rig.yaml").string() +
                          "\nseabed_depth_m: 9\npath: {waypoints: [{position_m: [0, 0, 5], hold_s: 1}]}\n";
  CHECK(load_scenario(write_file(temp / "s.yaml", old)).rig.sensors.size() == 2);
  CHECK(load_scenario(write_file(temp / "s.yaml", old + "scene: {}")).rig.sensors.size() == 5);
}

TEST_CASE("simulating again replaces a camera's frames and keeps the user's files") {
  const TempDir temp;
  const fs::path camera = temp / "dive/cam0";
  const auto simulate = [&](const std::string& text) {
    simulate_command({write_file(temp / "s.yaml", text), temp / "dive"});
    return std::distance(fs::directory_iterator(camera / "data"), {});
  };
  CHECK(simulate(short_triangle()) == 3);
  CHECK(fs::exists(camera / "data/1000100000000.png"));
  write_file(camera / "data/mine.png", "");
  CHECK(simulate(short_triangle() + "    simulate: {tracks: {count: 20, sigma_px: 0}}\n") == 1);
  CHECK(lines_of(read_file(camera / "tracks.csv")).size() > 60);
  CHECK(simulate(short_triangle() + "images: jpeg\n") == 4);
  CHECK(fs::exists(camera / "data/1000100000000.jpg"));
  CHECK(!fs::exists(camera / "tracks.csv"));

  check_contains(input_error_of([&] { simulate(replaced(short_triangle(), "depth_m: 12", "depth_m: 9")); }),
                 "the path runs into the scene after 0.0 s");
  check_contains(input_error_of([&] { simulate(replaced(short_triangle(), "[]", "[s.yaml]")); }), "s.yaml");
  CHECK(fs::exists(camera / "data/1000100000000.jpg"));
}

TEST_CASE("each mistake in a scene is named") {
  const std::string cave = read_file(source_file("config/scenarios/cave.yaml"));
  const std::vector<std::array<std::string, 3>> mistakes = {
      {"turbidity: none", "turbidity: hihg", "unknown value 'hihg'"},
      {"snow_per_m3", "snow", "unknown key 'snow'"},
      {"snow_per_m3: 3", "blackouts_s: [[5, 2]]", "a blackout is [from, to]"},
      {"amplitude_m: 0.35", "amplitude_m: 1", "at most half of radius_m"},
      {"wavelength_m: 3", "wavelength_m: 0.5", "at most half of wavelength_m"},
      {"  texture:", "  seabed: {depth_m: 9}\n  texture:", "a cave is closed"},
      {"  cave:", "  #", "a scene needs a seabed or a cave"},
      {"  cave:", "  seabed: {} #", "a seabed needs depth_m, altitude_m or a file"},
      {"  cave:", "  seabed: {depth_m: 3, altitude_m: 2} #", "follows the path has no depth_m"},
      {"  cave:", "  seabed: {depth_m: 3, cell_m: 2} #", "for a seabed from a file"},
      {"width_m: 6", "photographs: [sand.jpg]", "there is no file 'sand.jpg'"},
      {"direction: [1, 0, 0]", "direction: [0, 0, 0]", "a direction cannot be zero"},
      {"[230, 230, 159.5, 119.5]", "[230, 230]", "intrinsics must be four numbers"},
      {"  cam1:", "    simulate: {baseline_error: 0.1}\n  cam1:", "for the second camera of a stereo pair"},
      {"baseline_error: 0", "baseline_error: drawn", "expected a number, found 'drawn'"},
      {"baseline_error: 0", "tracks: {}", "gives tracks only if the first does"},
      {"baseline_error: 0", "outlier_probability: 0.1", "only a camera that gives tracks has outliers"},
      {"  cam1:", "    simulate: {tracks: {}, colour: true}\n  cam1:", "this key is for images"},
      {"lost_probability: 0.05", "lost_probability: 5", "out of range"},
  };
  const TempDir temp;
  for (const auto& [right, wrong, message] : mistakes) {
    const fs::path file = write_file(temp / "s.yaml", replaced(cave, right, wrong));
    check_contains(input_error_of([&] { (void)load_scenario(file); }), message);
  }
}

}  // namespace reckon::test
