#include <doctest/doctest.h>

#include <mutex>
#include <thread>

#include "common/host_clock.hpp"
#include "drivers/link/socket_address.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"

namespace reckon::zeromq {
namespace {

DeviceSetup pull_setup(const std::string& endpoint) {
  return test::setup_of("{driver: zeromq, max_age_s: 60, endpoint: '" + endpoint + "'}",
                        {SensorType::dvl, SensorType::depth, SensorType::sidescan});
}

/// The device on its thread.
class Listening : test::KeepingSink {
 public:
  explicit Listening(const std::string& endpoint)
      : device_(open_device(pull_setup(endpoint), *this)),
        thread_([this](const std::stop_token& stop) { device_->run(stop, *this); }) {}

  test::KeepingSink kept() {
    const std::scoped_lock lock(mutex_);
    return seen_;
  }
  bool says(std::string_view problem) {
    return test::eventually([&] { return kept().status.problem.view().find(problem) != std::string::npos; });
  }

 private:
  void report(const DeviceStatus& reported) override {
    const std::scoped_lock lock(mutex_);
    status = reported;
    seen_ = *this;
  }

  std::mutex mutex_;
  test::KeepingSink seen_;
  std::unique_ptr<Device> device_;
  std::jthread thread_;
};

struct NoPort : EmulatedPort {
  void send(Bytes /*bytes*/) override { FAIL("it has no link"); }
  [[nodiscard]] int host_baud() const override { return 0; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }
};

TEST_CASE("the emulator reaches the device after either has restarted") {
  const test::TempDir temp;
  const std::string endpoint = "ipc://" + (temp / "in").string();
  const DeviceSetup setup = pull_setup(endpoint);
  const auto emulator = checked_driver(setup).make_emulator(setup);
  NoPort port;
  emulator->power_on(0, port);
  for (int service = 0; service < 2; ++service) {
    Listening listening(endpoint);
    for (const double depth_m : {4.5, 5.5}) {
      const TimeNs time_ns = host_now_ns();
      REQUIRE(test::eventually([&] {
        emulator->measure({time_ns, {time_ns, 1, DepthSample{depth_m}}}, time_ns, port);
        const auto got = listening.kept().measurements;
        return !got.empty() && got.back().time_ns == time_ns;
      }));
      const test::KeepingSink kept = listening.kept();
      CHECK(std::get<DepthSample>(kept.measurements.back().sample).depth_m == depth_m);
      CHECK(kept.status.state == DeviceState::streaming);
      CHECK(kept.traced == kept.status.bytes);
      if (service == 1) emulator->power_on(0, port);
    }
  }
}

TEST_CASE("a failed bind harms nothing and is retried until the Python example gets through") {
  const test::TempDir temp;
  const auto path = temp / "later/in";
  const std::string endpoint = "ipc://" + path.string();
  Listening listening(endpoint);
  CHECK(listening.says("cannot listen: No such file"));
  test::write_file(temp / "ready/in", "precious");
  test::fs::rename(temp / "ready", temp / "later");
  CHECK(listening.says("no socket"));
  CHECK(test::read_file(path) == "precious");
  test::fs::remove(path);
  REQUIRE(test::eventually([&] { return listening.kept().status.state == DeviceState::starting; }));
  CHECK(Listening(endpoint).says("another program"));

  const test::Finished python =
      test::Process({"env", std::string("PYTHONPATH=") + RECKON_BINARY_DIR "/python",
                     test::source_file("examples/push_measurement.py"), endpoint, "sensor1", "12.25"})
          .wait();
  REQUIRE_MESSAGE(python.status == 0, python.err);
  REQUIRE(test::eventually([&] { return !listening.kept().measurements.empty(); }));
  CHECK(std::get<DepthSample>(listening.kept().measurements[0].sample).depth_m == 12.25);
}

TEST_CASE("pings come from the Python example and the longest from the emulator") {
  const test::TempDir temp;
  const std::string endpoint = "ipc://" + (temp / "in").string();
  Listening listening(endpoint);
  const test::Finished python =
      test::Process({"env", std::string("PYTHONPATH=") + RECKON_BINARY_DIR "/python",
                     test::source_file("examples/push_ping.py"), endpoint, "sensor2"})
          .wait();
  REQUIRE_MESSAGE(python.status == 0, python.err);
  REQUIRE(test::eventually([&] { return !listening.kept().pings.empty(); }));
  const Ping first = listening.kept().pings[0];
  CHECK((first.port.range_m == 30 && first.port.samples.at(999) == 20 &&
         first.starboard.samples.at(5999) == 5000));
  CHECK(std::isnan(first.altitude_m));

  const DeviceSetup setup = pull_setup(endpoint);
  const auto emulator = checked_driver(setup).make_emulator(setup);
  NoPort port;
  emulator->power_on(0, port);
  const EchoLine longest{75, std::vector<std::uint16_t>(kMaxEchoSamples, 7), 0.5};
  CHECK(test::eventually([&] {
    emulator->measure({.measurement = {host_now_ns(), 2, SidescanSample{}},
                       .ping = std::make_shared<Ping>(Ping{longest, longest, 4})},
                      0, port);
    const Ping last = listening.kept().pings.back();
    return last.port == longest && last.starboard == longest && last.altitude_m == 4;
  }));
}

TEST_CASE("a TCP port that is in use is taken once it is free") {
  const SocketAddress any_port({LinkAddress::Kind::tcp, "127.0.0.1"});
  Descriptor holder = any_port.make_socket();
  sockaddr_in held{};
  socklen_t size = sizeof(held);
  REQUIRE(::bind(holder.get(), any_port.get(), any_port.size()) == 0);
  REQUIRE(::listen(holder.get(), 1) == 0);
  REQUIRE(::getsockname(holder.get(), reinterpret_cast<sockaddr*>(&held), &size) == 0);
  const std::string endpoint = "tcp://127.0.0.1:" + std::to_string(ntohs(held.sin_port));
  Listening listening(endpoint);
  CHECK(listening.says("already in use"));
  holder = Descriptor();

  const DeviceSetup setup = pull_setup(endpoint);
  const auto emulator = checked_driver(setup).make_emulator(setup);
  NoPort port;
  emulator->power_on(0, port);
  CHECK(test::eventually([&] {
    emulator->measure({0, {host_now_ns(), 0, DvlSample{}}}, 0, port);
    return !listening.kept().measurements.empty();
  }));
}

TEST_CASE("an endpoint is tcp or ipc and has no default") {
  test::KeepingSink sink;
  const auto error_of = [&](const DeviceSetup& setup) {
    return test::input_error_of([&] { std::ignore = open_device(setup, sink); });
  };
  test::check_contains(error_of(test::setup_of("{driver: zeromq}", {SensorType::depth})), "endpoint");
  test::check_contains(error_of(pull_setup("inproc://x")), "or ipc://PATH");
  test::check_contains(error_of(pull_setup("tcp://127.0.0.1")), "ADDRESS:PORT");
  // An address for documentation. Nothing is opened before power_on().
  const DeviceSetup remote = pull_setup("tcp://192.0.2.1:7000");
  test::check_contains(test::input_error_of([&] { checked_driver(remote).make_emulator(remote); }),
                       "only to this computer");
}

}  // namespace
}  // namespace reckon::zeromq
