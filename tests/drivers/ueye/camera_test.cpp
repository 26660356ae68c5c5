#include <doctest/doctest.h>

#include "drivers/ueye/picture.hpp"
#include "stereo_rig.hpp"

namespace reckon::test {
namespace {

/// Every frame shows the pulse that it is numbered by, and has its partner's time.
void check_pairs(StereoRig& rig, std::size_t least_pairs) {
  std::map<std::uint64_t, TimeNs> times_ns;
  std::size_t pairs = 0;
  for (GuardedSink& sink : rig.sinks) {
    for (const Frame& frame : sink.read(&KeepingSink::frames)) {
      CHECK(ueye::count_in_pattern(frame) == static_cast<std::uint32_t>(frame.number));
      const auto kept = times_ns.try_emplace(frame.number, frame.time_ns);
      CHECK(kept.first->second == frame.time_ns);
      pairs += kept.second ? 0 : 1;
    }
  }
  CHECK(pairs >= least_pairs);
}

}  // namespace

TEST_CASE("both cameras give paired frames through either queue") {
  for (const bool colour : {false, true}) {
    const std::string keys =
        colour ? "queue: new, colour: true, edge: falling, pixel_clock_mhz: 128, gain_percent: 9" : "";
    StereoRig rig(keys, keys);
    REQUIRE(rig.run_for_frames(20));
    check_pairs(rig, 10);
    const Frame frame = rig.sinks[0].read(&KeepingSink::frames).back();
    CHECK(frame.format == (colour ? PixelFormat::bgr8 : PixelFormat::grey8));
    CHECK(frame.size == 62 * 48 * (colour ? 3 : 1));
    CHECK(rig.status(0).state == DeviceState::streaming);
    CHECK(rig.status(0).identity.view() == "Emulated uEye 4102, library 4.96");
  }
}

TEST_CASE("a frame is stamped with the middle of its exposure") {
  StereoRig rig("exposure_s: 0.02", "exposure_s: 0.02");
  std::map<std::uint64_t, TimeNs> fired_ns;
  rig.wire().cameras.emplace_back([&](std::uint32_t count, TimeNs time_ns) { fired_ns[count] = time_ns; });
  REQUIRE(rig.run_for_frames(10));
  for (const Frame& frame : rig.sinks[1].read(&KeepingSink::frames))
    CHECK(std::abs(frame.time_ns - fired_ns.at(frame.number) - to_ns(0.01)) < to_ns(0.002));
}

TEST_CASE("damaged frames are counted and mismatch nothing") {
  StereoRig rig;
  for (CameraPort& port : rig.ports) port.garbled_percent = 10;
  rig.ports[1].random.seed(9);
  REQUIRE(rig.run_for_frames(70));
  check_pairs(rig, 40);
  CHECK(rig.status(0).bad_frames > 0);
  CHECK(rig.sinks[0].read(&KeepingSink::lost) > 0);
}

TEST_CASE("a camera comes back after it is unplugged or silenced or garbled") {
  StereoRig rig;
  CameraPort& port = rig.ports[0];
  REQUIRE(rig.run_for_frames(5));
  port.unplug();
  REQUIRE(rig.run_until_problem("not connected; there are: EMULATED2 (id 2)"));
  CHECK(rig.status(0).state == DeviceState::connecting);
  port.plug(host_now_ns());
  REQUIRE(rig.run_for_frames(5));

  port.silent = true;
  REQUIRE(rig.run_until_problem("no frame comes"));
  port.silent = false;
  REQUIRE(rig.run_for_frames(5));

  port.garbled_percent = 100;
  REQUIRE(rig.run_until_problem("arrive damaged"));
  port.garbled_percent = 0;
  REQUIRE(rig.run_for_frames(5));
  CHECK(rig.status(0).interruptions >= 3);
  check_pairs(rig, 10);
}

TEST_CASE("cameras wait out a board that is silent or has lost power") {
  StereoRig rig;
  REQUIRE(rig.run_for_frames(5));
  rig.board.cut = true;
  REQUIRE(rig.run_until_problem("no pulses"));
  rig.board.cut = false;
  REQUIRE(rig.run_for_frames(20));
  rig.board.power_cycle();
  REQUIRE(rig.run_until_problem("no pulses"));
  REQUIRE(rig.run_for_frames(10));
  CHECK((rig.sinks[0].read(&KeepingSink::frames).back().number >> 32) > 0);
  check_pairs(rig, 15);
}

TEST_CASE("an emulated camera shows the dive's latest image") {
  StereoRig rig;
  const Bytes file = bytes_of("P5 2 1 255\n\x10\x70");
  const auto image = std::make_shared<ImageFile>(ImageFile{"pgm", {file.begin(), file.end()}});
  rig.ports[0].emulator->measure({.image = image}, host_now_ns(), rig.ports[0]);
  REQUIRE(rig.run_for_frames(1));
  const Frame frame = rig.sinks[0].read(&KeepingSink::frames).back();
  CHECK(frame.buffer.front() == 0x10);
  CHECK(frame.buffer[frame.size - 1] == 0x70);
}

TEST_CASE("what keeps a camera from starting is said in plain words") {
  CHECK(StereoRig("library: /nowhere/libueye_api.so").run_until_problem("IDS Software Suite"));
  CHECK(StereoRig("library: libm.so.6").run_until_problem("it lacks is_GetDLLVersion"));
  CHECK(StereoRig("colour: true").run_until_problem("monochrome"));
  CHECK(
      StereoRig("pixel_clock_mhz: 900").run_until_problem("'pixel_clock_mhz': the camera refuses the value"));
  CHECK(StereoRig("", "", 64).run_until_problem("more than the sensor's 62 by 48"));
}

TEST_CASE("a camera's keys are checked") {
  const auto error_of = [](const std::string& keys, const std::string& other = "{driver: nmea}") {
    DeviceSetup setup = setup_of("{driver: ueye, " + keys + "}", {SensorType::camera});
    setup.all_devices.push_back(YamlValue::parse("{driver: trigger, rate_hz: 20}", "test", "board"));
    setup.all_devices.push_back(YamlValue::parse(other, "test", "other"));
    KeepingSink sink;
    return input_error_of([&] { (void)open_device(setup, sink); });
  };
  CHECK(error_of("trigger: board") == "no error");
  check_contains(error_of("serial: a"), "trigger");
  check_contains(error_of("trigger: other"), "unknown trigger device 'other'");
  check_contains(error_of("trigger: board, exposure_s: 0.06"), "shorter than the trigger's period");
  check_contains(error_of("trigger: board, link: /dev/null"), "unix://PATH");
  check_contains(error_of("trigger: board, serial: a, camera_id: 1"), "not both");
  check_contains(error_of("trigger: board", "{driver: ueye, serial: a}"), "each needs");
  check_contains(error_of("trigger: board, serial: a", "{driver: ueye, serial: a}"), "'other' has the same");
}

}  // namespace reckon::test
