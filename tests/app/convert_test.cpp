#include <doctest/doctest.h>

#include <map>

#include "support/dives.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

std::map<std::string, std::string> files_under(const fs::path& folder) {
  std::map<std::string, std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files[fs::relative(entry, folder)] = read_file(entry);
  }
  return files;
}

std::ptrdiff_t rows_in(const std::string& table) {
  return std::ranges::count_if(
      lines_of(table), [](const std::string& line) { return line.find_first_of("-0123456789") == 0; });
}

/// A simulated dive, with each other type of sensor beside it. No lens can be made of its cameras.
fs::path write_varied_dive(const fs::path& dive) {
  write_dive(Simulation(usual_scenario(2, 10)), dive);
  const std::string mounted = "# the user's note\nT_BS: [0,-1,0,0.1, 1,0,0,0, 0,0,1,0, 0,0,0,1]\n";
  const std::string camera =
      mounted +
      "sensor_type: camera\nresolution: [2, 1]\ncamera_model: pinhole\nlatency_s: 2\n"
      "intrinsics: [0, 0, 0, 0]\ndistortion_model: none\ndistortion_coefficients: []\n";
  write_file(dive / "cam0/sensor.yaml", camera);
  write_file(dive / "cam0/data.csv", "#timestamp_ns,filename\n-7,-7.pgm\n9,9.png\n9,9_1.png\n");
  for (const std::string name : {"-7.pgm", "9.png", "9_1.png"})
    write_file(dive / "cam0/data" / name, name + '\0');
  write_file(dive / "it's: cam1/sensor.yaml", camera);
  write_file(dive / "it's: cam1/tracks.csv",
             "#timestamp_ns,track_id,u_px,v_px\n9,2,0.30000000000000004,nan\n9,1,0.5,0.5\n");
  write_file(dive / "cam2/sensor.yaml", camera);
  write_file(dive / "cam2/tracks.csv", "#timestamp_ns,track_id,u_px,v_px\n1000000,1,0,0\n3000000,1,1,0\n");
  write_file(dive / "cam2/data.csv", "#timestamp_ns,filename\n1000000,\n2000000,\n3000000,3000000.png\n");
  write_file(dive / "cam2/data/3000000.png", "both tracks and an image");
  write_file(
      dive / "marks/sensor.yaml",
      mounted + "sensor_type: landmarks\nrange_sigma_m: 1\nbearing_sigma_rad: 1\nelevation_sigma_rad: 1\n");
  write_file(dive / "marks/data.csv",
             "#timestamp_ns,range_m,bearing_rad,elevation_rad,id\n5,3,0.1,nan,-1\n5,2,0.2,-0,4\n");
  write_file(dive / "sonar/sensor.yaml", mounted + "sensor_type: profiler\nrange_sigma_m: 0.1\n");
  write_file(dive / "sonar/data.csv",
             "#timestamp_ns,angle_rad,range_m\n-4000000000000000000,0.30000000000000004,nan\n");
  write_file(dive / "leica0/sensor.yaml", "sensor_type: position\n");
  write_file(dive / "leica0/data.csv", "1,2,3,4\n");
  std::string reference;
  for (int k = 0; k < 10; ++k)
    reference +=
        std::to_string(kSimulationStartNs / 1'000'000'000 + k) + " " + std::to_string(k) + " 0 0 0 0 0 1\n";
  write_file(dive / "reference.tum", reference);
  return dive;
}

}  // namespace

TEST_CASE("a dive folder comes back from MCAP byte for byte and replays alike from either") {
  const TempDir temp;
  const fs::path dive = write_varied_dive(temp / "dive");
  reckon_ok({"convert", dive, temp / "dive.mcap"});
  reckon_ok({"convert", temp / "dive.mcap", temp / "new/back/"});
  const auto original = files_under(dive);
  auto back = files_under(temp / "new/back");
  CHECK(back.size() == original.size());
  for (const auto& file : original) CHECK_MESSAGE((back[file.first] == file.second), file.first);

  const auto replay = [&temp](const fs::path& in, const char* out) {
    CHECK(run_reckon({"replay", in, "-o", temp / out}).status == 2);
    return reckon_ok({"replay", in, "-o", temp / out, "--without", "cam0", "--without", "it's: cam1",
                      "--without", "cam2"});
  };
  replay(dive, "a");
  check_contains(replay(temp / "dive.mcap", "b"), "against the reference");
  CHECK(files_under(temp / "a").size() == files_under(temp / "b").size());
  for (const char* name : {"trajectory.tum", "state.csv", "smoothed.tum"}) {
    CHECK((read_file(temp / "a" / name) == read_file(temp / "b" / name)));
  }
}

TEST_CASE("convert overwrites nothing and leaves nothing of a failure") {
  const TempDir temp;
  const fs::path dive = write_varied_dive(temp / "dive");
  reckon_ok({"convert", dive, temp / "dive.mcap"});
  std::string damaged = read_file(temp / "dive.mcap");
  damaged[damaged.size() / 2] ^= 1;
  write_file(temp / "damaged.mcap", damaged);
  write_file(temp / "notes.txt", "no device sent this");
  fs::remove(dive / "cam0/data/9.png");
  const auto before = files_under(temp.path());
  const auto refuses = [&](const fs::path& in, const fs::path& out, const std::string& cause) {
    const Finished finished = run_reckon({"convert", temp / in, temp / out});
    CHECK(finished.status == 2);
    check_contains(finished.err, cause);
    CHECK((files_under(temp.path()) == before));
  };
  refuses("dive", "dive.mcap", "it exists already");
  refuses("dive.mcap", "dive", "it exists already");
  refuses("dive", "out.bag", "ends in .mcap");
  refuses("dive.mcap", "again.mcap", "it is MCAP already");
  refuses("damaged.mcap", "out", "damaged.mcap: at byte ");
  refuses("missing.mcap", "out", "missing.mcap: cannot read it");
  refuses("notes.txt", "out", "no measurement in PD0 or MIP");
  refuses("dive", "out.mcap", "9.png: cannot read it");
  write_file(dive / "cam0/data.csv", "1,../sensor.yaml\n");
  check_contains(run_reckon({"convert", dive, temp / "out.mcap"}).err,
                 "data.csv:1: filename must name an image");
}

TEST_CASE("a PD0 capture becomes dvl0 with a row for each ensemble") {
  if (!has_shared_data()) return;
  const fs::path captures = shared_folder() / "data/captures/teledyne-rdi";
  for (const std::string name :
       {"NE051400.PD0", "adcp_auv_51.pd0", "vmdas02_os.ENR", "winriver01.PD0", "winriver02.PD0"}) {
    const TempDir temp;
    const Finished finished = run_reckon({"convert", captures / name, temp / "dive"});
    REQUIRE_MESSAGE(finished.status == 0, finished.err);
    check_contains(finished.err, "placeholders");
    const std::string table = read_file(temp / "dive/dvl0/data.csv");
    CHECK_MESSAGE(rows_in(table) == rows_in(read_file(captures / (name + ".expected.csv"))), name);

    reckon_ok({"convert", captures / name, temp / "dive.mcap"});
    reckon_ok({"convert", temp / "dive.mcap", temp / "back"});
    CHECK((read_file(temp / "back/dvl0/data.csv") == table));
  }
}

TEST_CASE("a MIP capture becomes a dive that replays") {
  if (!has_shared_data()) return;
  const TempDir temp;
  reckon_ok({"convert", shared_folder() / "data/captures/microstrain-mip/mip_data.bin", temp / "dive"});
  CHECK(rows_in(read_file(temp / "dive/imu0/data.csv")) > 100);
  reckon_ok({"replay", temp / "dive", "-o", temp / "out", "--odometry-only"});
}

}  // namespace reckon::test
