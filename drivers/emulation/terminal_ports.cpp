#include <fcntl.h>
#include <termios.h>

#include "common/input_error.hpp"
#include "drivers/emulation/device_port.hpp"
#include "drivers/link/descriptor.hpp"
#include "drivers/link/serial_port.hpp"

namespace reckon {
namespace {

class PtyPort : public DevicePort {
 public:
  explicit PtyPort(std::string path) : path_(std::move(path)) {}
  PtyPort(const PtyPort&) = delete;
  PtyPort& operator=(const PtyPort&) = delete;
  ~PtyPort() override { close(); }

  void plug() override {
    master_ = Descriptor(::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    std::array<char, 64> name{};
    if (::unlockpt(master_.get()) != 0 || ::ptsname_r(master_.get(), name.data(), name.size()) != 0) fail();
    // Held open, or the pty would hang up each time that the host closes it.
    slave_ = Descriptor(::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    termios mode{};
    if (::tcgetattr(slave_.get(), &mode) != 0) fail();
    ::cfmakeraw(&mode);
    ::unlink(path_.c_str());
    if (::tcsetattr(slave_.get(), TCSANOW, &mode) != 0 || ::symlink(name.data(), path_.c_str()) != 0) fail();
  }
  void unplug() override { close(); }
  void watch(std::vector<pollfd>& watched) const override { watched.push_back({master_.get(), POLLIN, 0}); }
  Input exchange(std::span<std::uint8_t> buffer) override {
    return {false, static_cast<std::size_t>(
                       std::max<ssize_t>(::read(master_.get(), buffer.data(), buffer.size()), 0))};
  }
  void send(Bytes bytes) override {
    [[maybe_unused]] const ssize_t taken = ::write(master_.get(), bytes.data(), bytes.size());
  }
  [[nodiscard]] int host_baud() const override { return terminal_baud(slave_.get()); }

 private:
  void close() {
    if (master_.is_open()) ::unlink(path_.c_str());
    master_ = Descriptor();
    slave_ = Descriptor();
  }
  [[noreturn]] void fail() const {
    throw InputError(path_, 0, system_problem("cannot make a pty here").view());
  }

  std::string path_;
  Descriptor master_;
  Descriptor slave_;
};

class WiredPort : public DevicePort {
 public:
  WiredPort(std::string path, int baud) : path_(std::move(path)), baud_(baud) {}

  void plug() override {
    ShortText problem;
    stream_ = open_serial(path_, baud_, problem);
    if (!stream_) throw InputError(path_, 0, problem.view());
  }
  void unplug() override { stream_.reset(); }
  void watch(std::vector<pollfd>& watched) const override {
    watched.push_back({stream_->descriptor(), POLLIN, 0});
  }
  Input exchange(std::span<std::uint8_t> buffer) override {
    const auto count = stream_->read(buffer);
    if (!count) throw std::runtime_error(located(path_, 0, "the serial port has gone"));
    return {false, *count};
  }
  void send(Bytes bytes) override { stream_->write(bytes); }
  void set_baud(int baud) override {
    ::tcdrain(stream_->descriptor());  // The reply to the command still goes at the old rate.
    stream_->set_baud(baud);
  }
  [[nodiscard]] bool is_real_wire() const override { return true; }

 private:
  std::string path_;
  int baud_;
  std::unique_ptr<ByteStream> stream_;
};

}  // namespace

std::unique_ptr<DevicePort> make_pty_port(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code none;
  if (fs::weakly_canonical(fs::absolute(path).parent_path() / "", none).string().starts_with("/dev")) {
    throw InputError(path, 0,
                     "this is a real device; give --real-ports to play on it, or --rewire for a stand-in");
  }
  if (fs::exists(fs::symlink_status(path, none)) &&
      fs::read_symlink(path, none).parent_path() != "/dev/pts") {
    throw InputError(path, 0, "a file is in the way of the link to the pty");
  }
  return std::make_unique<PtyPort>(path);
}

std::unique_ptr<DevicePort> make_wired_port(const std::string& path, int baud) {
  return std::make_unique<WiredPort>(path, baud);
}

}  // namespace reckon
