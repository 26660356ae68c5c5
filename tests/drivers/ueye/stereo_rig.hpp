// Two real camera drivers over the stand-in library, with a small server in place of `reckon emulate`.
#pragma once

#include <mutex>
#include <thread>

#include "common/host_clock.hpp"
#include "drivers/link/socket_address.hpp"
#include "drivers/trigger/emulator.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::test {

/// Serves one camera's emulator on a local socket.
struct CameraPort : EmulatedPort {
  void plug(TimeNs now_ns) {
    const SocketAddress address({LinkAddress::Kind::local, path});
    listener = address.make_socket();
    if (::bind(listener.get(), address.get(), address.size()) != 0 || ::listen(listener.get(), 4) != 0)
      throw std::runtime_error("cannot listen on " + path);
    emulator->power_on(now_ns, *this);
  }
  void unplug() {
    fs::remove(path);
    listener = Descriptor();
    host = Descriptor();
  }
  void step(TimeNs now_ns) {
    if (!listener.is_open()) return;
    if (Descriptor next(::accept4(listener.get(), nullptr, nullptr, SOCK_NONBLOCK)); next.is_open()) {
      host = std::move(next);
      emulator->connected(now_ns, *this);
    }
    emulator->tick(now_ns, *this);
  }
  void send(Bytes bytes) override {
    if (silent) return;
    std::vector<std::uint8_t> copy(bytes.begin(), bytes.end());
    if (random() % 100 < garbled_percent) copy[random() % copy.size()] ^= 0x10;
    ::send(host.get(), copy.data(), copy.size(), MSG_NOSIGNAL);
  }
  [[nodiscard]] int host_baud() const override { return 0; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }

  std::string path;
  std::unique_ptr<Emulator> emulator;
  Descriptor listener;
  Descriptor host;
  bool silent = false;
  unsigned garbled_percent = 0;
  std::minstd_rand random{5};
};

/// What a device's thread gives, for the test's thread to read.
class GuardedSink : public KeepingSink {
 public:
  void lose(SensorId sensor) override {
    const std::scoped_lock lock(mutex_);
    KeepingSink::lose(sensor);
  }
  void push_frame(Frame& frame) override {
    const std::scoped_lock lock(mutex_);
    KeepingSink::push_frame(frame);
  }
  void report(const DeviceStatus& reported) override {
    const std::scoped_lock lock(mutex_);
    status = reported;
  }
  template <class Part>
  Part read(Part KeepingSink::*part) {
    const std::scoped_lock lock(mutex_);
    return this->*part;
  }

 private:
  std::mutex mutex_;
};

/// The board runs on a Bench, whose made-up time is kept level with the host's clock.
class StereoRig {
 public:
  /// `keys` are added to each camera's driver, and `emulated_keys` to its emulator.
  explicit StereoRig(const std::string& keys = "", const std::string& emulated_keys = "", int width = 62)
      : board(board_setup_) {
    for (std::size_t k = 0; k < 2; ++k) {
      ports[k].path = folder_ / std::to_string(k);
      const DeviceSetup emulated = camera_setup(k, emulated_keys, 62);
      ports[k].emulator = checked_driver(emulated).make_emulator(emulated);
      ports[k].plug(host_now_ns());
      devices_[k] = open_device(camera_setup(k, keys, width), sinks[k]);
    }
    board.now_ns = host_now_ns() - to_ns(1.4);  // Most of the bootloader's time.
    board.power_cycle();
    board.reopen();
    for (std::size_t k = 0; k < 2; ++k)
      threads_[k] =
          std::jthread([this, k](const std::stop_token& stop) { devices_[k]->run(stop, sinks[k]); });
  }

  /// False if it has not come true after far longer than it should take.
  bool run_until(const std::function<bool()>& done) {
    for (const TimeNs end_ns = host_now_ns() + to_ns(30); !done();) {
      if (host_now_ns() > end_ns) return false;
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      board.run(to_seconds(host_now_ns() - board.now_ns) - 0.001);
      for (CameraPort& port : ports) port.step(host_now_ns());
    }
    return true;
  }
  bool run_for_frames(std::uint64_t count) {
    const std::array goals = {status(0).good_frames + count, status(1).good_frames + count};
    return run_until([&] { return status(0).good_frames >= goals[0] && status(1).good_frames >= goals[1]; });
  }
  bool run_until_problem(std::string_view part) {
    return run_until([&] { return status(0).problem.view().find(part) != std::string_view::npos; });
  }
  DeviceStatus status(std::size_t camera) { return sinks[camera].read(&KeepingSink::status); }
  trigger::EmulatedWire& wire() { return *board_setup_.shared->get<trigger::EmulatedWire>("device"); }

 private:
  [[nodiscard]] DeviceSetup camera_setup(std::size_t k, const std::string& keys, int width) const {
    const bool names_library = keys.find("library") != std::string::npos;
    DeviceSetup setup = setup_of(
        "{driver: ueye, trigger: device, " + std::string(k == 0 ? "serial: '4102'" : "camera_id: 2") +
            ", link: 'unix://" + ports[k].path + "', " +
            (names_library ? "" : "library: '" RECKON_BINARY_DIR "/libueye_emulated.so', ") + keys + "}",
        {SensorType::camera});
    setup.sensors[0].width = width;  // At 62, the library's rows are padded.
    setup.all_devices = {board_setup_.keys};
    setup.shared = board_setup_.shared;
    return setup;
  }

  TempDir folder_;
  DeviceSetup board_setup_ = setup_of("{driver: trigger, rate_hz: 25}", {});

 public:
  Bench board;
  std::array<CameraPort, 2> ports;
  std::array<GuardedSink, 2> sinks;

 private:
  std::array<std::unique_ptr<Device>, 2> devices_;
  std::array<std::jthread, 2> threads_;
};

}  // namespace reckon::test
