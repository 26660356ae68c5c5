#include "drivers/link/stream_device.hpp"

#include <doctest/doctest.h>

#include <thread>

#include "drivers/emulation/device_port.hpp"
#include "drivers/emulation/fault.hpp"
#include "drivers/link/line_splitter.hpp"
#include "drivers/link/socket_address.hpp"
#include "ipc/latest.hpp"
#include "support/bench.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// Says "hello", and takes each line "data" as data.
class LineProtocol : public Protocol {
 public:
  void begin(TimeNs /*now_ns*/, LinkControl& link) override { link.send(bytes_of("hello")); }
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& /*link*/) override {
    lines_.feed(bytes, [&](std::string_view line, std::size_t /*bytes_after*/) {
      ++(line == "data" ? status_.good_frames : status_.bad_frames);
      if (line == "data") status_.last_data_ns = now_ns;
    });
  }
  [[nodiscard]] double silence_limit_s() const override { return 0.5; }
  [[nodiscard]] double start_limit_s() const override { return 0.5; }

 private:
  LineSplitter<16> lines_;
};

struct WatchedSink : KeepingSink {
  void report(const DeviceStatus& reported) override { latest.write(reported); }
  Latest<DeviceStatus> latest;
};

}  // namespace

TEST_CASE(
    "on each kind of link a device that is missing or silent or garbled or unplugged is reported and "
    "regained") {
  using Kind = LinkAddress::Kind;
  const TempDir temp;
  for (const LinkAddress& address :
       {LinkAddress{Kind::path, temp / "pty"}, LinkAddress{Kind::local, temp / "socket"},
        LinkAddress{Kind::tcp, "127.0.0.1", free_loopback_port(Kind::tcp)}}) {
    const auto port = address.kind == Kind::path ? make_pty_port(address.place) : make_socket_port(address);
    StreamDevice device(address, 57600, std::make_unique<LineProtocol>());
    WatchedSink sink;
    const std::jthread thread([&](const std::stop_token& stop) { device.run(stop, sink); });
    std::string heard;
    const auto reaches = [&](DeviceState state, std::string_view problem, std::string_view sent) {
      return eventually([&] {
        std::array<std::uint8_t, 64> buffer{};
        heard += text_of(std::span(buffer).first(port->exchange(buffer).count));
        port->send(bytes_of(sent));
        const DeviceStatus& status = sink.latest.read();
        return status.state == state &&
               (problem.empty() ? status.problem.empty() : status.problem.view().starts_with(problem));
      });
    };
    CHECK(reaches(DeviceState::connecting, "cannot", ""));
    port->plug();
    CHECK(reaches(DeviceState::starting, "bytes come, but no data", "noise\n"));
    CHECK(heard.starts_with("hello"));
    CHECK(port->host_baud() == (address.kind == Kind::path ? 57600 : 0));
    CHECK(reaches(DeviceState::streaming, "", "data\n"));
    CHECK(reaches(DeviceState::streaming, "its frames come damaged", "data\nnoise\n"));
    CHECK(reaches(DeviceState::starting, "it has fallen silent", ""));
    CHECK(reaches(DeviceState::streaming, "", "data\n"));
    port->unplug();
    CHECK(reaches(DeviceState::connecting, "cannot", ""));
    port->plug();
    CHECK(reaches(DeviceState::streaming, "", "data\n"));
    CHECK(sink.latest.read().interruptions >= 2);
  }
}

TEST_CASE("a serial port that is in use or is no port is refused with the cause") {
  const TempDir temp;
  const auto port = make_pty_port(temp / "pty");
  port->plug();
  ShortText problem;
  const auto first = open_stream({LinkAddress::Kind::path, temp / "pty"}, 9600, problem);
  REQUIRE(first != nullptr);
  CHECK(open_stream({LinkAddress::Kind::path, temp / "pty"}, 115200, problem) == nullptr);
  CHECK(problem.view().starts_with("another program has the port"));
  CHECK(port->host_baud() == 9600);
  CHECK(open_stream({LinkAddress::Kind::path, write_file(temp / "notes", "mine")}, 9600, problem) == nullptr);
  CHECK(read_file(temp / "notes") == "mine");
}

TEST_CASE("a wired port plays the device on an existing serial port") {
  const TempDir temp;
  const auto far_end = make_pty_port(temp / "wire");
  far_end->plug();
  const auto wired = make_wired_port(temp / "wire", 9600);
  wired->plug();
  wired->set_baud(38400);
  wired->send(bytes_of("ping"));
  std::array<std::uint8_t, 8> buffer{};
  CHECK(eventually(
      [&] { return text_of(std::span(buffer).first(far_end->exchange(buffer).count)) == "ping"; }));
  CHECK(far_end->host_baud() == 38400);
}

TEST_CASE("emulation keeps off real devices and other hosts and the user's files") {
  // None of these is opened: each is refused by its name.
  const TempDir temp;
  check_contains(input_error_of([] { (void)make_pty_port("/dev/reckon-none"); }), "this is a real device");
  check_contains(input_error_of([&] { (void)make_pty_port(write_file(temp / "notes", "mine")); }),
                 "a file is in the way");
  check_contains(input_error_of([] {
                   (void)make_socket_port({LinkAddress::Kind::tcp, "192.0.2.1", 1});
                 }),
                 "loopback address only");
}

TEST_CASE("an emulator takes over a dead socket but neither a live one nor a file") {
  const TempDir temp;
  const LinkAddress address{LinkAddress::Kind::local, temp / "socket"};
  const SocketAddress dead(address);
  REQUIRE(::bind(dead.make_socket().get(), dead.get(), dead.size()) == 0);
  const auto first = make_socket_port(address);
  first->plug();
  check_contains(input_error_of([&] { make_socket_port(address)->plug(); }), "another program does");
  // A connection would have made the first drop its host.
  CHECK(!first->exchange({}).host_connected);
  ShortText problem;
  CHECK(open_stream(address, 0, problem) != nullptr);
  CHECK(first->exchange({}).host_connected);

  const fs::path notes = write_file(temp / "notes", "mine");
  check_contains(input_error_of([&] {
                   make_socket_port({LinkAddress::Kind::local, notes})->plug();
                 }),
                 "in the way");
  CHECK(read_file(notes) == "mine");
}

TEST_CASE("a wrong link or fault is named") {
  const auto link_error = [](const char* text) {
    return input_error_of([=] { (void)read_link(YamlValue::parse(text, "t", "link")); });
  };
  check_contains(link_error("tcp://sonar:4040"), "numeric IPv4 address");
  check_contains(link_error("tcp://127.0.0.1:70000"), "expected tcp://ADDRESS:PORT");
  check_contains(link_error("tpc://127.0.0.1:1"), "the nearest valid one is 'tcp'");
  const auto fault_error = [](const char* text) {
    return input_error_of([=] { (void)parse_fault(text, {"dvl"}); });
  };
  CHECK(parse_fault("dvl:garble:2.5:1", {"dvl"}).kind == FaultKind::garble);
  check_contains(fault_error("dvl:unplug:3"), "expected DEVICE:KIND");
  check_contains(fault_error("dvl:unplugg:3:1"), "the nearest valid one is 'unplug'");
  check_contains(fault_error("dlv:unplug:3:1"), "the nearest valid one is 'dvl'");
  check_contains(fault_error("dvl:unplug:soon:1"), "must be seconds");
}

}  // namespace reckon::test
