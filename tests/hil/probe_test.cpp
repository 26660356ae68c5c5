#include <doctest/doctest.h>

#include "hil/loop.hpp"

namespace reckon::test {

TEST_CASE("probe tells which devices answer and at what rate and what to check") {
  Loop well("survey_auv", 30);
  Loop broken("survey_auv", 30);
  well.emulate();
  broken.emulate({"--fault", "dvl:unplug:0:100", "--fault", "imu:garble:0:100"});
  Process probing(broken.command("probe", {"--seconds", "6"}));

  const Finished good = Process(well.command("probe", {"--seconds", "6"})).wait();
  CHECK_MESSAGE(good.status == 0, good.out);
  for (const std::string& name : well.device_names()) check_contains(good.out, "'" + name + "': ok");
  CHECK(std::stod(good.out.substr(good.out.find("'imu0'") + 6)) == doctest::Approx(100).epsilon(0.02));

  const Finished bad = probing.wait();
  CHECK(bad.status == 1);
  check_contains(bad.out, "'dvl': NO ANSWER");
  check_contains(bad.out, "problem: cannot open the serial port: No such file or directory\n    check: ");
  check_contains(bad.out, "frames were damaged");
  check_contains(bad.out, "'pressure': ok");
}

TEST_CASE("the demo shows live poses from emulated devices and ends with the error and the report") {
  const TempDir temp;
  const Finished demo =
      Process({source_file("examples/demo.sh"), reckon_command({})[0], temp / "it's: here"}).wait();
  REQUIRE_MESSAGE(demo.status == 0, demo.err);
  check_contains(demo.out, "depth   6.0");
  CHECK(std::stod(demo.out.substr(demo.out.find("rmse_m") + 6)) < 1.5);
  const std::string report = read_file(replaced(lines_of(demo.out).back(), "Report: ", ""));
  CHECK(report.find("camera points") != std::string::npos);
}

}  // namespace reckon::test
