#include "drivers/link/serial_port.hpp"

#include <fcntl.h>
#include <libserialport.h>
#include <sys/file.h>
#include <termios.h>

#include <climits>
#include <cstdlib>

#include "drivers/link/descriptor_stream.hpp"

namespace reckon {
namespace {

struct NamedBaud {
  int baud;
  speed_t name;
};
constexpr auto kNamedBauds = std::to_array<NamedBaud>({{300, B300},
                                                       {1200, B1200},
                                                       {2400, B2400},
                                                       {4800, B4800},
                                                       {9600, B9600},
                                                       {19200, B19200},
                                                       {38400, B38400},
                                                       {57600, B57600},
                                                       {115200, B115200},
                                                       {230400, B230400},
                                                       {460800, B460800},
                                                       {500000, B500000},
                                                       {921600, B921600},
                                                       {1000000, B1000000}});

class PtyStream : public DescriptorStream {
 public:
  explicit PtyStream(Descriptor descriptor) : DescriptorStream(std::move(descriptor), Kind::terminal) {}

  [[nodiscard]] int baud() const override { return baud_; }
  bool set_baud(int baud) override {
    const auto* named = std::ranges::find(kNamedBauds, baud, &NamedBaud::baud);
    termios mode{};
    if (named == kNamedBauds.end() || ::tcgetattr(descriptor(), &mode) != 0) return false;
    ::cfmakeraw(&mode);
    ::cfsetspeed(&mode, named->name);
    baud_ = baud;
    return ::tcsetattr(descriptor(), TCSANOW, &mode) == 0;
  }

 private:
  int baud_ = 0;
};

class SerialStream : public ByteStream {
 public:
  explicit SerialStream(sp_port* port) : port_(port, sp_free_port) {}
  SerialStream(const SerialStream&) = delete;
  SerialStream& operator=(const SerialStream&) = delete;
  ~SerialStream() override {
    if (descriptor_ < 0) return;
    sp_flush(port_.get(), SP_BUF_OUTPUT);  // Or closing waits for a stalled line to drain.
    sp_close(port_.get());
  }

  bool open() {
    sp_port* port = port_.get();
    return sp_open(port, SP_MODE_READ_WRITE) == SP_OK && sp_get_port_handle(port, &descriptor_) == SP_OK;
  }
  [[nodiscard]] int descriptor() const override { return descriptor_; }
  std::optional<std::size_t> read(std::span<std::uint8_t> buffer) override {
    const int count = sp_nonblocking_read(port_.get(), buffer.data(), buffer.size());
    if (count < 0) return std::nullopt;
    return count;
  }
  bool write(Bytes bytes) override {
    return std::cmp_equal(static_cast<int>(sp_nonblocking_write(port_.get(), bytes.data(), bytes.size())),
                          bytes.size());
  }
  [[nodiscard]] int baud() const override { return baud_; }
  bool set_baud(int baud) override {
    sp_port* port = port_.get();
    const bool framed =
        baud_ != 0 ||
        (sp_set_bits(port, 8) == SP_OK && sp_set_parity(port, SP_PARITY_NONE) == SP_OK &&
         sp_set_stopbits(port, 1) == SP_OK && sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) == SP_OK);
    baud_ = baud;
    return framed && sp_set_baudrate(port, baud) == SP_OK;
  }
  void set_break(bool on) override { on ? sp_start_break(port_.get()) : sp_end_break(port_.get()); }

 private:
  std::unique_ptr<sp_port, void (*)(sp_port*)> port_;
  int descriptor_ = -1;
  int baud_ = 0;
};

std::unique_ptr<ByteStream> open_terminal(const char* path) {
  if (sp_port* port = nullptr; sp_get_port_by_name(path, &port) == SP_OK) {
    auto stream = std::make_unique<SerialStream>(port);
    return stream->open() ? std::move(stream) : nullptr;
  }
  Descriptor descriptor(::open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!descriptor.is_open() || ::isatty(descriptor.get()) == 0) return nullptr;
  return std::make_unique<PtyStream>(std::move(descriptor));
}

}  // namespace

std::unique_ptr<ByteStream> open_serial(const std::string& path, int baud, ShortText& problem) {
  // libserialport finds a port by its own name, and not by a link such as udev makes.
  std::array<char, PATH_MAX> real_path{};
  std::unique_ptr<ByteStream> stream;
  if (::realpath(path.c_str(), real_path.data()) != nullptr) {
    // Before anything is set: a probe must not change the port under a running service.
    const Descriptor peek(::open(real_path.data(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    if (peek.is_open() && ::flock(peek.get(), LOCK_EX | LOCK_NB) != 0) {
      problem = "another program has the port; is the service running?";
      return nullptr;
    }
    // Newer versions of libserialport take the lock themselves.
    if (peek.is_open() && ::flock(peek.get(), LOCK_UN) == 0) stream = open_terminal(real_path.data());
  }
  if (!stream) {
    const bool forbidden = errno == EACCES;
    problem = system_problem("cannot open the serial port");
    if (forbidden) problem += "; add the user to the group dialout";
    return nullptr;
  }
  ::flock(stream->descriptor(), LOCK_EX | LOCK_NB);
  if (!stream->set_baud(baud)) {
    problem = system_problem("cannot set the baud rate");
    return nullptr;
  }
  ::tcflush(stream->descriptor(), TCIFLUSH);  // What waited there would be stamped too late.
  return stream;
}

int terminal_baud(int descriptor) {
  termios mode{};
  if (::tcgetattr(descriptor, &mode) != 0) return 0;
  const auto* named = std::ranges::find(kNamedBauds, ::cfgetospeed(&mode), &NamedBaud::name);
  return named == kNamedBauds.end() ? 0 : named->baud;
}

bool is_standard_baud(int baud) {
  return std::ranges::count(kNamedBauds, baud, &NamedBaud::baud) > 0;
}

}  // namespace reckon
