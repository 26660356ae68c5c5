#include "drivers/v4l2/emulated_node.hpp"

#include <poll.h>

#include "common/host_clock.hpp"
#include "drivers/link/byte_stream.hpp"
#include "drivers/v4l2/packets.hpp"

namespace reckon::v4l2 {
namespace {

/// The request may have been lost, or the emulator restarted.
constexpr TimeNs kAskAgainNs = 250'000'000;
constexpr double kUnstatedRateHz = 30;

class SocketImager : public Imager {
 public:
  SocketImager(std::unique_ptr<ByteStream> stream, std::size_t max_picture_bytes)
      : stream_(std::move(stream)), framer_(kPictureHeadBytes + max_picture_bytes) {}

  std::optional<Picture> next(const Mode& mode, int timeout_ms) override {
    if (const TimeNs now_ns = host_now_ns(); now_ns - asked_ns_ > kAskAgainNs) {
      if (request_.empty()) request_ = encode(mode);
      if (!stream_->write(request_)) unplugged_ = true;
      asked_ns_ = now_ns;
    }
    auto body = framer_.next();
    pollfd watched{stream_->descriptor(), POLLIN, 0};
    if (!body && ::poll(&watched, 1, timeout_ms) > 0) {
      const auto count = stream_->read(framer_.room());
      if (!count) unplugged_ = true;
      framer_.added(count.value_or(0));
      body = framer_.next();
    }
    return body ? std::optional(decode_picture(*body)) : std::nullopt;
  }

  [[nodiscard]] bool is_unplugged() const override { return unplugged_; }

 private:
  std::unique_ptr<ByteStream> stream_;
  PacketFramer framer_;
  std::vector<std::uint8_t> request_;
  TimeNs asked_ns_ = kNever;
  bool unplugged_ = false;
};

}  // namespace

std::unique_ptr<VideoNode> open_emulated_node(const LinkAddress& address, Mode wanted, ShortText& problem) {
  auto stream = open_stream(address, 0, problem);
  if (!stream) return nullptr;
  // As most USB cameras have.
  if (wanted.fourcc == 0) wanted.fourcc = V4L2_PIX_FMT_MJPEG;
  if (wanted.rate_hz == 0) wanted.rate_hz = kUnstatedRateHz;
  return make_stand_in({{wanted}}, std::make_unique<SocketImager>(std::move(stream), wanted.max_bytes()));
}

}  // namespace reckon::v4l2
