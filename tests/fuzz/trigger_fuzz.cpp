// The trigger board's protocol down to the pairing of frames, and what an emulated camera decodes. The first
// byte chooses which.

#include "drivers/trigger/frame_pairer.hpp"
#include "drivers/ueye/emulated_stream.hpp"
#include "drivers/ueye/picture.hpp"
#include "firmware_bridge/messages.hpp"
#include "support/bench.hpp"

namespace reckon {
namespace {

/// Deals the input out. Past its end, all is zero.
struct Choices {
  std::vector<std::uint8_t> bytes(std::size_t count) {
    const Bytes taken = rest.first(std::min(count, rest.size()));
    rest = rest.subspan(taken.size());
    return {taken.begin(), taken.end()};
  }
  template <class Number = std::uint8_t>
  Number number() {
    auto raw = bytes(sizeof(Number));
    raw.resize(sizeof(Number));
    return load<Number>(raw, 0);
  }
  std::vector<std::uint8_t> up_to(std::size_t most) { return bytes(number() % (most + 1)); }

  Bytes rest;
};

/// Noise, any frame with a good checksum, or a report that nearly follows the last.
std::vector<std::uint8_t> line_bytes(Choices& input, bridge::Report& report) {
  const int kind = input.number() % 4;
  if (kind == 0) return input.up_to(40);
  auto packet = bridge::Packet::of_type(input.number());
  if (kind == 1) {
    for (const std::uint8_t byte : input.up_to(25)) packet.put(byte);
    packet.seal();
  } else {
    const std::uint32_t step = kind == 2 ? 1 : input.number<std::uint32_t>();
    report.count += step;
    report.time_us += step * report.period_us;
    packet = report.packet();
  }
  return {packet.bytes, packet.bytes + packet.size};
}

void fuzz_board(Choices& input) {
  static const DeviceSetup kSetup = test::setup_of("{driver: trigger, rate_hz: 20}", {});
  DeviceSetup setup = kSetup;
  setup.shared = std::make_shared<SharedParts>();
  auto& ring = setup.shared->get<trigger::PulseFeed>(setup.name())->subscribe(0);
  test::Bench bench(setup);
  bench.now_ns += to_ns(2);
  trigger::FramePairer pairer;
  bridge::Report report{0, 0, 0, 50'000};
  trigger::Pulse last{0, kNever};
  std::uint64_t count = 0;
  std::uint64_t last_paired = 0;
  while (!input.rest.empty()) {
    bench.now_ns += TimeNs{input.number()} * 1'000'000;
    const auto bytes = line_bytes(input, report);
    const auto choices = input.number();
    if ((choices & 1) != 0) bench.link.send(bytes);
    if ((choices & 2) != 0) bench.run(0.001);
    bench.protocol->receive(bytes, bench.now_ns, bench.link);
    if (bench.link.sent.size() == 15)
      report.session = load<std::uint16_t>(bench.link.sent, bridge::kHeaderSize);

    for (; ring.front() != nullptr; ring.pop()) {
      if (ring.front()->time_ns <= last.time_ns || ring.front()->number < last.number) std::abort();
      last = *ring.front();
      pairer.add_pulse(last);
    }
    count += (choices & 4) != 0 ? input.number<std::uint64_t>() : 1;
    if ((choices & 8) == 0) pairer.add_frame(0, count, bench.now_ns);
    while (const auto verdict = pairer.next(bench.now_ns)) {
      if (verdict->pulse && std::exchange(last_paired, verdict->pulse->number) >= verdict->pulse->number)
        std::abort();
    }
  }
}

void fuzz_camera_stream(Choices& input) {
  ueye::StreamDecoder decoder;
  while (!input.rest.empty()) {
    auto bytes = input.up_to(100);
    if (input.number() % 2 == 0) {
      bytes = ueye::encode(
          {input.number<std::uint16_t>(), input.number<std::uint16_t>(), input.number(), 0, 0, bytes});
    }
    decoder.add(bytes);
    while (const auto m = decoder.next()) {
      if (!m->pixels.empty() && m->pixels.size() != std::size_t{m->width} * m->height * m->channels)
        std::abort();
    }
  }
}

void fuzz_picture(Choices& input) {
  const ueye::PictureShape shape{5, 3, input.number() % 2 == 0 ? 1U : 3U};
  const ImageFile file{std::array{"pgm", "png", "jpg"}[input.number() % 3], input.bytes(input.rest.size())};
  const auto pixels = ueye::decode_picture(file, shape);
  if (!pixels.empty() && pixels.size() != shape.size()) std::abort();
}

}  // namespace
}  // namespace reckon

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  reckon::Choices input{{data, size}};
  constexpr std::array kTargets = {reckon::fuzz_board, reckon::fuzz_camera_stream, reckon::fuzz_picture};
  kTargets[input.number() % kTargets.size()](input);
  return 0;
}
