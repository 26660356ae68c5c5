#include <cstdlib>

#include "drivers/v4l2/frame_reader.hpp"
#include "drivers/v4l2/packets.hpp"
#include "support/bench.hpp"

namespace reckon::v4l2 {
namespace {

class FramedBytes : public Imager {
 public:
  explicit FramedBytes(Bytes bytes) : rest_(bytes) {}

  std::optional<Picture> next(const Mode& /*mode*/, int /*timeout_ms*/) override {
    if (const auto body = framer_.next()) {
      std::ignore = decode_mode(*body);
      return decode_picture(*body);
    }
    const auto room = framer_.room();
    if (room.empty()) std::abort();
    const std::size_t count = std::min({room.size(), rest_.size(), 1 + rest_.size() % 64});
    std::copy_n(rest_.begin(), count, room.begin());
    framer_.added(count);
    rest_ = rest_.subspan(count);
    ended_ = count == 0;
    return std::nullopt;
  }
  [[nodiscard]] bool is_unplugged() const override { return ended_; }

 private:
  Bytes rest_;
  PacketFramer framer_{200};
  bool ended_ = false;
};

void fuzz_stream(std::uint8_t choice, Bytes bytes) {
  const Settings settings{.mode = {kFormats[choice % kFormats.size()].fourcc, 4, 3, 30},
                          .exposure_steps = choice};
  const auto node = make_stand_in({.modes = {settings.mode}, .row_padding = choice / 32U},
                                  std::make_unique<FramedBytes>(bytes));
  Stream stream;
  if (!start_stream(*node, settings, stream).empty()) std::abort();
  std::uint64_t number = 0;
  FrameReader reader(settings, stream, number);
  test::KeepingSink sink;
  sink.frame_bytes = settings.mode.max_bytes();
  while (true) {
    node->wait(0);
    if (v4l2_buffer buffer = capture_buffer(); node->control(VIDIOC_DQBUF, &buffer)) {
      reader.read(buffer, 1'000'000'000, sink);
      node->control(VIDIOC_QBUF, &buffer);
    } else if (errno != EAGAIN) {
      return;
    }
  }
}

void fuzz(std::uint8_t choice, Bytes bytes) {
  fuzz_stream(choice, bytes);
  // The same bytes as bodies with right checksums, each after its length.
  std::vector<std::uint8_t> sound;
  while (!bytes.empty()) {
    const Bytes body = bytes.subspan(1, std::min<std::size_t>(bytes[0], bytes.size() - 1));
    const auto packet = encode(decode_picture(body));
    sound.insert(sound.end(), packet.begin(), packet.end());
    bytes = bytes.subspan(1 + body.size());
  }
  fuzz_stream(choice, sound);
}

}  // namespace
}  // namespace reckon::v4l2

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) reckon::v4l2::fuzz(data[0], {data + 1, size - 1});
  return 0;
}
