#include <fmt/format.h>

#include <csignal>

#include "common/host_clock.hpp"
#include "drivers/emulation/emulated_device.hpp"
#include "drivers/link/byte_stream.hpp"
#include "drivers/nmea/sentences.hpp"
#include "support/bench.hpp"
#include "support/mavlink.hpp"

namespace reckon::test {
namespace {

constexpr std::string_view kSensors = R"(origin: {latitude_deg: 63.44, longitude_deg: 10.42}
sensors:
  imu0: {device: sub, sensor_type: imu, T_BS: &same [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], rate_hz: 50,
         gyroscope_noise_density: 5e-4, gyroscope_random_walk: 2e-5, accelerometer_noise_density: 1e-2,
         accelerometer_random_walk: 2e-4}
  ahrs0: {device: sub, sensor_type: ahrs, T_BS: *same, rate_hz: 10, sigma_rad: 0.01}
  depth0: {device: sub, sensor_type: depth, T_BS: *same, rate_hz: 10, sigma_m: 0.02}
  dvl0: {device: dvl, sensor_type: dvl, T_BS: *same, rate_hz: 10, sigma_m_s: 0.01}
)";

LinkAddress free_port(LinkAddress::Kind kind, LinkAddress::Sends sends = LinkAddress::Sends::nowhere) {
  return {kind, "127.0.0.1", free_loopback_port(kind), sends};
}

/// The far end of a link of the service's, which keeps all that comes.
struct FarEnd {
  explicit FarEnd(LinkAddress link_address)
      : address(std::move(link_address)),
        port(address.kind == LinkAddress::Kind::path ? make_pty_port(address.place)
                                                     : make_socket_port(address)) {
    port->plug();
  }
  /// What is new.
  Bytes listen() {
    const std::size_t before = heard.size();
    std::array<std::uint8_t, 4096> buffer{};
    while (const std::size_t count = port->exchange(buffer).count)
      std::copy_n(buffer.begin(), count, std::back_inserter(heard));
    return Bytes(heard).subspan(before);
  }

  LinkAddress address;
  std::unique_ptr<DevicePort> port;
  std::vector<std::uint8_t> heard;
};

/// The service on an emulated ArduSub and DVL, which go ahead at 0.5 m/s, 12 m down, on a heading of 1 rad.
struct Cruise {
  Cruise(const LinkAddress& sub_link, const std::string& sections) : sub(sub_link) {
    const std::string text =
        fmt::format("{}service: {{publish: 'ipc://{}'}}\ndevices:\n  sub: {}\n  dvl: {}\n{}\n", kSensors,
                    (temp / "socket").string(), sub_keys, dvl_keys, sections);
    service = std::make_unique<Process>(reckon_command({"run", write_file(temp / "vehicle.yaml", text)}));
    autopilot->power_on(host_now_ns(), *sub.port);
  }

  void run_until(const std::function<bool()>& is_done) {
    const bool got_there = eventually([&] {
      const TimeNs now_ns = host_now_ns();
      autopilot->receive(sub.listen(), now_ns, *sub.port);
      autopilot->tick(now_ns, *sub.port);
      for (const Sample& sample :
           std::array<Sample, 3>{ImuSample{{}, {0, 0, -9.82}}, AttitudeSample{{0, 0, 1}}, DepthSample{12}})
        autopilot->measure({now_ns, {now_ns, 0, sample}}, now_ns, *sub.port);
      if (++steps % 20 == 0) dvl.measure({now_ns, {now_ns, 0, DvlSample{{0.5, 0, 0}, true, 3}}}, now_ns);
      dvl.step(now_ns);
      return is_done();
    });
    REQUIRE_MESSAGE(got_there, service->err());
  }
  void finish() const {
    service->signal(SIGTERM);
    const Finished finished = service->wait();
    CHECK_MESSAGE(finished.status == 0, finished.err);
  }

  TempDir temp;
  FarEnd sub;
  std::string sub_keys = "{driver: mavlink, surface_pressure_pa: 101325, link: '" + sub.address.text() + "'}";
  std::string dvl_keys =
      "{driver: waterlinked_a50, link: '" + free_port(LinkAddress::Kind::tcp).text() + "'}";
  DeviceSetup sub_setup = [this] {
    DeviceSetup setup = setup_of(sub_keys, {SensorType::depth});
    setup.latitude_deg = 63.44;
    return setup;
  }();
  std::unique_ptr<Emulator> autopilot = checked_driver(sub_setup).make_emulator(sub_setup);
  EmulatedDevice dvl{setup_of(dvl_keys, {SensorType::dvl}), false, host_now_ns()};
  std::unique_ptr<Process> service;
  int steps = 0;
};

}  // namespace

TEST_CASE("over one UDP link the service takes ArduSub's sensors and gives it deltas and an origin") {
  FarEnd survey(free_port(LinkAddress::Kind::udp, LinkAddress::Sends::to_address));
  Cruise cruise(free_port(LinkAddress::Kind::udp),
                "autopilot: {kind: ardusub, device: sub, set_origin: true}\n"
                "nmea: {rate_hz: 10, quality: 1, link: '" +
                    survey.address.text() + "'}");
  const std::vector<std::uint8_t>& heard = cruise.sub.heard;
  std::string last_fix;
  double heading_deg = 0;
  cruise.run_until([&] {
    for (const std::string& line : lines_of(std::string(text_of(survey.listen())))) {
      if (line.starts_with("$GPGGA") && line[7] != ',') last_fix = line;
      if (line.starts_with("$GPHDT") && line[7] != ',') heading_deg = std::stod(line.substr(7));
    }
    return messages_in<mavlink::VisionPositionDelta>(heard).size() >= 15 && heading_deg != 0;
  });
  cruise.finish();

  const auto deltas = messages_in<mavlink::VisionPositionDelta>(heard);
  CHECK(std::abs(1e6 * deltas.back().travel_m[0] / deltas.back().interval_us - 0.5) < 0.1);
  CHECK(messages_in<mavlink::SetGpsGlobalOrigin>(heard).at(0).origin.latitude_e7 == 634'400'000);
  CHECK(messages_in<mavlink::CommandLong>(heard).size() >= 3);
  const std::vector<std::string> lines = read_by_node_mavlink(heard);
  CHECK(std::ranges::count_if(lines, [](const std::string& line) {
          return line.starts_with("VISION_POSITION_DELTA 1/197");
        }) == deltas.size());

  CHECK(std::abs(heading_deg - 57.3) < 1);
  const nmea::Gga gga = nmea::read_gga(last_fix.substr(1)).value_or(nmea::Gga());
  CHECK(gga.quality == 1);
  CHECK(std::abs(gga.position.value_or(nmea::Position()).latitude_deg - 63.44) < 3e-4);
  const TimeNs utc_ns = std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
  CHECK((utc_ns - gga.time_ns.value_or(0)) % nmea::kDayNs < to_ns(300));
}

TEST_CASE("the service sends ODOMETRY over a serial or TCP link of its own") {
  const TempDir temp;
  for (const LinkAddress& link :
       {LinkAddress{LinkAddress::Kind::path, temp / "pty"}, free_port(LinkAddress::Kind::tcp)}) {
    FarEnd px4(link);
    const TimeNs begun_ns = host_now_ns();
    Cruise cruise(free_port(LinkAddress::Kind::udp, LinkAddress::Sends::to_address),
                  "autopilot: {kind: px4, system_id: 7, link: '" + link.text() + "'}");
    cruise.run_until([&] {
      px4.listen();
      return messages_in<mavlink::Odometry>(px4.heard).size() >= 30;
    });
    cruise.finish();
    const mavlink::Odometry last = messages_in<mavlink::Odometry>(px4.heard).back();
    CHECK(std::abs(last.position_m[2] - 12) < 0.1);
    CHECK(std::abs(last.velocity_m_s[0] - 0.5) < 0.1);
    CHECK(std::abs(last.orientation_wxyz[3]) == doctest::Approx(std::sin(0.5)).epsilon(0.02));
    const auto time_ns = static_cast<TimeNs>(1000 * last.time_us);
    CHECK((time_ns > begun_ns && time_ns < host_now_ns()));
    CHECK(packets_in(px4.heard).back().system == 7);
    CHECK(!messages_in<mavlink::Heartbeat>(px4.heard).empty());
    CHECK(messages_in<mavlink::Odometry>(cruise.sub.heard).empty());
  }
}

TEST_CASE("a wrong key of the autopilot or of NMEA is refused with its line and cause") {
  const TempDir temp;
  const std::string start = fmt::format(
      "{}service: {{publish: 'ipc://{}'}}\n"
      "devices: {{sub: {{driver: mavlink, link: sub, baud: 57600}}, dvl: {{driver: waterlinked_a50, link: "
      "dvl}}}}\n",
      kSensors, (temp / "socket").string());
  for (const auto& [section, cause] : std::vector<std::pair<std::string, std::string>>{
           {"autopilot: {kind: px4}", "give a 'link', or the mavlink 'device'"},
           {"autopilot: {device: sub}", "'kind'"},
           {"autopilot: {kind: px4, device: dvl}", "its driver is not mavlink"},
           {"autopilot: {kind: px4, device: sub, link: pty}", "this is that device's key"},
           {"autopilot: {kind: px4, device: sub}", "needs 82233 baud and the link has 57600"},
           {"autopilot: {kind: px4, link: pty, message: VISION_POSITION_DELTA}", "PX4 does not read"},
           {"autopilot: {kind: ardusub, device: sub, rate_hz: 2}", "'rate_hz'"},
           {"autopilot: {kind: ardusub, device: sub, rate: 5}", "unknown key 'rate'"},
           {"nmea: {link: 'udp://127.0.0.1:10110'}", "write udpout://"},
           {"nmea: {link: pty, rate_hz: 5}", "the link has 4800"},
           {"nmea: {link: pty, talker: 'G,'}", "two capital letters"}}) {
    const Finished finished = run_reckon({"run", write_file(temp / "vehicle.yaml", start + section)});
    CHECK(finished.status == 2);
    check_contains(finished.err, "vehicle.yaml:11: ");
    check_contains(finished.err, cause);
  }
}

}  // namespace reckon::test
