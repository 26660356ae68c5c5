#include <doctest/doctest.h>

#include <fmt/format.h>

#include "recording/dive.hpp"
#include "recording/effective_yaml.hpp"
#include "recording/image_decoder.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

void write_camera(const fs::path& folder, double right_m) {
  write_file(
      folder / "sensor.yaml",
      fmt::format("sensor_type: camera\nT_BS: [1,0,0,{}, 0,1,0,0, 0,0,1,0, 0,0,0,1]\nresolution: [4, 2]\n"
                  "camera_model: pinhole\nintrinsics: [4, 4, 2, 1]\ndistortion_model: none\n"
                  "distortion_coefficients: []\n",
                  right_m));
}

/// Each frame as "CAMERA@STAMP", with its ids in brackets or its image's first level.
std::string frames_in(const fs::path& path, const DiveRequest& request = {}) {
  std::string text;
  const WarningHandler warn = [&text](const std::string&) { text += "warning "; };
  const auto rows = open_dive(path, request, warn).read({.warn = warn, .on_missing_image = warn});
  while (const auto row = rows->next()) {
    text += fmt::format("{}@{}", row->measurement.sensor, row->measurement.time_ns);
    if (row->tracks) {
      std::vector<std::uint64_t> ids;
      for (const TrackedPixel& point : *row->tracks) ids.push_back(point.id);
      text += fmt::format("[{}]", fmt::join(ids, ","));
    }
    Frame frame;
    if (row->image && ImageDecoder().decode(*row->image, frame).empty())
      text += fmt::format("={}", frame.buffer[0]);
    text += ' ';
  }
  return text;
}

/// A run's recording of two cameras: "m" and "f" are the first one's stamps and frames, each with a digit
/// for its time.
fs::path write_camera_log(const fs::path& file, const Rig& rig, std::string_view order,
                          const std::vector<SensorId>& untracked = {}) {
  mcap::LogHeading heading = log_heading(rig, {}, untracked);
  heading.live = true;
  const auto output = mcap::create_file(file);
  mcap::LogWriter log(*output, heading);
  std::uint64_t sequence = 0;
  for (; !order.empty(); order.remove_prefix(2)) {
    const auto time = static_cast<std::uint8_t>(order[1] - '0');
    if (order[0] == 'm') {
      log.add_measurement(0, sequence++, {time, 0, CameraSample{}});
    } else {
      log.add_frame(0, {time, 0, 0, 4, 2}, PixelFormat::bgr8, std::vector<std::uint8_t>(24, time));
    }
  }
  log.file().finish();
  return file;
}

}  // namespace

TEST_CASE("the rows of one time in tracks.csv are one frame and data.csv adds the empty ones") {
  const TempDir temp;
  write_camera(temp / "cam0", 0);
  const fs::path tracks = write_file(temp / "cam0/tracks.csv",
                                     "timestamp_ns,track_id,u_px,v_px\r\n10000,7,1,1\r\n30000,7.0,1,nan\r\n"
                                     "10000,18446744073709551615,2,1\r\n");
  CHECK(frames_in(temp.path()) == "0@10000[7,18446744073709551615] 0@30000[7] ");
  write_file(tracks, "10000,7,1,1\n30000,8,1,1\n");
  write_file(temp / "cam0/data.csv", "10128,gone.png\n20000\n40000,\n");
  CHECK(frames_in(temp.path()) == "0@10000[7] 0@20000[] 0@30000[8] 0@40000[] ");
  for (const auto& row : std::vector<std::array<std::string, 2>>{{"2,-1,1,1", "track_id must be"},
                                                                 {"2,1.5,1,1", "track_id must be"},
                                                                 {"2,1,1,x", "u_px and v_px must be"},
                                                                 {"2,1,1", "expected 4 columns"}}) {
    write_file(tracks, "1,1,1,1\n" + row[0] + "\n");
    check_contains(input_error_of([&] { frames_in(temp.path()); }), "tracks.csv:2: " + row[1]);
  }
}

TEST_CASE("only the images of the cameras in use are read") {
  const TempDir temp;
  for (const int k : {0, 1, 2}) {
    const fs::path folder = temp / fmt::format("cam{}", k);
    write_camera(folder, 0.1 * k);
    write_file(folder / "data.csv", "1,a.png\n");
    if (k > 0) write_file(folder / "data/a.png", fmt::format("P2 1 1 255 {}", k));
  }
  CHECK(frames_in(temp.path()) == "warning 0@1 1@1=1 2@1 ");
  CHECK(frames_in(temp.path(), {{"cam0"}}) == "0@1=1 1@1=2 ");
  CHECK(frames_in(temp.path(), {.all_types = true}) == "warning 0@1 1@1=1 2@1=2 ");
  fs::remove(temp / "cam0/data.csv");
  CHECK(frames_in(temp.path()) == "warning 0@1=1 1@1=2 ");
  write_file(temp / "cam1/sensor.yaml", "sensor_type: camera\n");
  check_contains(input_error_of([&] { frames_in(temp.path()); }),
                 "'T_BS' is missing. `--without cam1` replays");
}

TEST_CASE("a recording's frames go back to their stamps wherever they were written") {
  const TempDir temp;
  write_camera(temp / "dive/cam0", 0);
  write_camera(temp / "dive/cam1", 0.1);
  Rig rig = open_dive_folder(temp / "dive", {}, {}, {}, true).rig;
  const fs::path log = write_camera_log(temp / "a.mcap", rig, "m1m2m3f1f3f4m4f5m6m7f6");
  CHECK(frames_in(log) == "0@1=1 0@2 0@3=3 0@4=4 0@6=6 0@7 ");
  CHECK(frames_in(log, {.all_types = true}) == "0@1=1 0@3=3 0@4=4 0@5=5 0@6=6 ");

  // As on the vehicle, a camera that was only recorded is left out.
  const fs::path untracked = write_camera_log(temp / "b.mcap", rig, "m1f1", {0});
  CHECK(frames_in(untracked) == "warning ");
  CHECK(frames_in(untracked, {{}, Overrides({"cam0.track=true"})}) == "0@1=1 ");
  rig.sensors[0].camera.model = "omni";
  CHECK(frames_in(write_camera_log(temp / "c.mcap", rig, "m1f1")) == "warning ");
}

}  // namespace reckon::test
