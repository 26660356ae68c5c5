// The first byte picks: raw bytes, or chunks that are framed as packets with right checksums; and how far the
// dialogue has got when they come.
#include <cstdlib>

#include "drivers/microstrain/packet.hpp"
#include "drivers/microstrain/parts.hpp"
#include "support/bench.hpp"

namespace {

using namespace reckon;

/// Each chunk is a set, a length, and that much payload.
std::vector<std::uint8_t> framed_as_mip(Bytes input) {
  std::vector<std::uint8_t> stream;
  while (input.size() >= 2) {
    const auto length = static_cast<std::uint8_t>(std::min<std::size_t>(input[1], input.size() - 2));
    std::vector<std::uint8_t> packet = {0x75, 0x65, input[0], length};
    packet.insert(packet.end(), input.begin() + 2, input.begin() + 2 + length);
    const std::uint16_t sum = microstrain::checksum(packet);
    stream.insert(stream.end(), packet.begin(), packet.end());
    stream.insert(stream.end(), {static_cast<std::uint8_t>(sum >> 8), static_cast<std::uint8_t>(sum)});
    input = input.subspan(2U + length);
  }
  return stream;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  static const DeviceSetup setup =
      test::setup_of("{driver: microstrain}", {SensorType::imu, SensorType::ahrs}, 50);
  const Bytes input(data + 1, size - 1);
  const auto stream = (data[0] & 1) != 0 ? framed_as_mip(input) : std::vector(input.begin(), input.end());

  if (const auto capture = microstrain::read_capture(stream)) {
    if (!std::ranges::is_sorted(capture->measurements, {}, &Measurement::time_ns)) std::abort();
  }
  test::Bench bench(setup, (data[0] & 2) != 0);
  bench.run(0.001 * (data[0] >> 2));
  test::in_pieces(stream, 64, data[0], [&bench](Bytes piece) {
    bench.protocol->receive(piece, bench.now_ns, bench.link);
    bench.link.send(piece);  // The emulator hears it too.
    bench.measure(0, ImuSample{});
    bench.run(0.002);
  });
  for (const Measurement& measurement : bench.sink.measurements) {
    const auto* imu = std::get_if<ImuSample>(&measurement.sample);
    if (measurement.time_ns > bench.now_ns || (imu != nullptr && !std::isfinite(imu->force_m_s2[0])))
      std::abort();
  }
  return 0;
}
