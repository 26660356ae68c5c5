#include "drivers/bar30/bus.hpp"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include <cerrno>

#include "drivers/bar30/chip.hpp"
#include "drivers/link/byte_stream.hpp"
#include "drivers/link/descriptor.hpp"

namespace reckon::bar30 {
namespace {

constexpr int kStandInLimitMs = 500;
constexpr std::string_view kNoChip = "no chip answers at I2C address 0x76";

class LinuxBus : public Bus {
 public:
  explicit LinuxBus(Descriptor descriptor) : descriptor_(std::move(descriptor)) {}

  Transfer transfer(std::uint8_t command, std::span<std::uint8_t> reply, ShortText& problem) override {
    std::array<i2c_msg, 2> messages = {
        {{kAddress, 0, 1, &command},
         {kAddress, I2C_M_RD, static_cast<std::uint16_t>(reply.size()), reply.data()}}};
    i2c_rdwr_ioctl_data request{messages.data(), reply.empty() ? 1U : 2U};
    const int count = ::ioctl(descriptor_.get(), I2C_RDWR, &request);
    if (std::cmp_equal(count, request.nmsgs)) return Transfer::done;
    // Adapters differ in how they tell of a missing acknowledgement. EAGAIN is a lost arbitration.
    const bool refused =
        count >= 0 || errno == ENXIO || errno == EREMOTEIO || errno == EIO || errno == EAGAIN;
    problem = refused ? ShortText(kNoChip) : system_problem("the I2C transfer failed");
    return refused ? Transfer::refused : Transfer::broken;
  }

 private:
  Descriptor descriptor_;
};

class StandInBus : public Bus {
 public:
  explicit StandInBus(std::unique_ptr<ByteStream> stream) : stream_(std::move(stream)) {}

  Transfer transfer(std::uint8_t command, std::span<std::uint8_t> reply, ShortText& problem) override {
    const std::array<std::uint8_t, kRequestBytes> request = {kAddress, command,
                                                             static_cast<std::uint8_t>(reply.size())};
    std::uint8_t verdict = 0;
    if (stream_->write(request) && fill({&verdict, 1})) {
      if (verdict == kAcknowledged && fill(reply)) return Transfer::done;
      if (verdict == kNotAcknowledged) {
        problem = kNoChip;
        return Transfer::refused;
      }
    }
    problem = "the emulated bus is closed, silent or garbled";
    return Transfer::broken;
  }

 private:
  bool fill(std::span<std::uint8_t> rest) {
    while (!rest.empty()) {
      pollfd watched{stream_->descriptor(), POLLIN, 0};
      const int ready = ::poll(&watched, 1, kStandInLimitMs);
      if (ready < 0 && errno == EINTR) continue;
      const auto count = ready > 0 ? stream_->read(rest) : std::nullopt;
      if (!count) return false;
      rest = rest.subspan(*count);
    }
    return true;
  }

  std::unique_ptr<ByteStream> stream_;
};

std::unique_ptr<Bus> open_linux_bus(const std::string& path, ShortText& problem) {
  Descriptor descriptor(::open(path.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  unsigned long abilities = 0;
  if (!descriptor.is_open()) {
    const bool forbidden = errno == EACCES;
    problem = system_problem("cannot open the I2C bus");
    if (forbidden) problem += "; add the user to the group i2c";
  } else if (::ioctl(descriptor.get(), I2C_FUNCS, &abilities) != 0 || (abilities & I2C_FUNC_I2C) == 0) {
    problem = "this is no I2C bus, or one that does only SMBus";
  } else if (::flock(descriptor.get(), LOCK_EX | LOCK_NB) != 0) {
    // Two readers would take each other's results.
    problem = "another program has the bus; is the service running?";
  } else {
    return std::make_unique<LinuxBus>(std::move(descriptor));
  }
  return nullptr;
}

}  // namespace

std::unique_ptr<Bus> open_bus(const LinkAddress& address, ShortText& problem) {
  if (address.kind == LinkAddress::Kind::path) return open_linux_bus(address.place, problem);
  auto stream = open_stream(address, 0, problem);
  return stream ? std::make_unique<StandInBus>(std::move(stream)) : nullptr;
}

}  // namespace reckon::bar30
