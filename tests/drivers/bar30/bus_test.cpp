// The whole device, in real time, over each of its two buses.
#include <doctest/doctest.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <poll.h>
#include <sys/syscall.h>

#include <cstdarg>
#include <thread>

#include "common/host_clock.hpp"
#include "desk.hpp"
#include "drivers/link/socket_address.hpp"
#include "support/files.hpp"

namespace reckon::bar30 {
namespace {

/// While set, it is the chip behind every I²C ioctl of this program.
Desk* wired_desk = nullptr;

void hold_at_30_m(Desk& desk) {
  const TimeNs time_ns = host_now_ns();
  desk.chip->measure({time_ns, {time_ns, 0, DepthSample{30}}}, time_ns, desk.port);
}

int play_kernel(const i2c_rdwr_ioctl_data& request) {
  const i2c_msg& write = request.msgs[0];
  const i2c_msg read = request.nmsgs == 2 ? request.msgs[1] : i2c_msg{0x76, I2C_M_RD, 0, nullptr};
  errno = EINVAL;
  if (write.addr != 0x76 || write.flags != 0 || write.len != 1 || read.addr != 0x76 || read.flags != I2C_M_RD)
    return -1;
  hold_at_30_m(*wired_desk);
  const auto answer = wired_desk->ask(write.buf[0], static_cast<std::uint8_t>(read.len), host_now_ns());
  errno = EREMOTEIO;
  if (answer.at(0) != kAcknowledged) return -1;
  std::copy_n(answer.begin() + 1, read.len, read.buf);
  return static_cast<int>(request.nmsgs);
}

/// Runs the device until it has given three depths, or else for 20 s.
DeviceStatus three_depths(const DeviceSetup& setup) {
  struct StoppingSink : test::KeepingSink {
    void report(const DeviceStatus& reported) override {
      status = reported;
      if (measurements.size() >= 3 || host_now_ns() > end_ns) stop.request_stop();
    }
    std::stop_source stop;
    TimeNs end_ns = host_now_ns() + to_ns(20);
  } sink;
  open_device(setup, sink)->run(sink.stop.get_token(), sink);
  REQUIRE(sink.measurements.size() == 3);
  CHECK(std::abs(depth_of(sink.measurements.back()) - 30) < 0.002);
  return sink.status;
}

TEST_CASE("the device runs over i2c-dev") {
  const test::TempDir folder;
  const DeviceSetup setup = gauge_setup("link: " + test::write_file(folder / "i2c-1", "").string());
  const LinkAddress address = read_link(setup.keys.require("link"));
  ShortText problem;
  CHECK(!open_bus(address, problem));
  CHECK(problem.view().starts_with("this is no I2C bus"));

  Desk desk(setup);
  wired_desk = &desk;
  CHECK(three_depths(setup).state == DeviceState::streaming);
  const auto bus = open_bus(address, problem);
  CHECK(bus->transfer(0x77, {}, problem) == Transfer::refused);
  CHECK(problem.view() == "no chip answers at I2C address 0x76");
  CHECK(!open_bus(address, problem));
  CHECK(problem.view().starts_with("another program"));
  wired_desk = nullptr;
  CHECK(bus->transfer(kReset, {}, problem) == Transfer::broken);
}

TEST_CASE("the device runs over the stand-in after it was closed and silent and garbled") {
  const test::TempDir folder;
  const DeviceSetup setup = gauge_setup("link: 'unix://" + (folder / "bus").string() + "'");
  const SocketAddress address(read_link(setup.keys.require("link")));
  const Descriptor listener = address.make_socket();
  REQUIRE(::bind(listener.get(), address.get(), address.size()) == 0);
  REQUIRE(::listen(listener.get(), 4) == 0);
  const std::jthread server([&] {
    Desk desk(setup);
    pollfd watched{listener.get(), POLLIN, 0};
    for (int turn = 0; turn < 4 && ::poll(&watched, 1, 10'000) > 0; ++turn) {
      const Descriptor host(::accept(listener.get(), nullptr, nullptr));
      for (std::uint8_t byte = 0; turn > 0 && ::read(host.get(), &byte, 1) == 1;) {
        hold_at_30_m(desk);
        desk.chip->receive({&byte, 1}, host_now_ns(), desk.port);
        for (std::uint8_t answer : std::exchange(desk.port.answer, {})) {
          if (turn == 2) answer ^= 0x40;
          if (turn > 1) ::send(host.get(), &answer, 1, MSG_NOSIGNAL);
        }
      }
    }
  });
  three_depths(setup);
}

}  // namespace
}  // namespace reckon::bar30

extern "C" int ioctl(int descriptor, unsigned long request, ...) noexcept {
  va_list rest;
  va_start(rest, request);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  if (reckon::bar30::wired_desk == nullptr || (request != I2C_RDWR && request != I2C_FUNCS))
    return static_cast<int>(::syscall(SYS_ioctl, descriptor, request, argument));
  if (request == I2C_RDWR) return reckon::bar30::play_kernel(*static_cast<i2c_rdwr_ioctl_data*>(argument));
  *static_cast<unsigned long*>(argument) = I2C_FUNC_I2C;
  return 0;
}
