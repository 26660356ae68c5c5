// With an odd first byte, the input is pieces of an id, a length and a payload, and each is made a sound
// frame.
#include <cstdlib>

#include "drivers/mavlink/companion.hpp"
#include "support/bench.hpp"

namespace {

using namespace reckon;

std::vector<std::uint8_t> framed_as_mavlink(Bytes pieces) {
  mavlink::Framer framer(1, mavlink::kAutopilotComponent);
  std::vector<std::uint8_t> stream;
  while (pieces.size() >= 2) {
    mavlink::Payload payload{static_cast<mavlink::MessageId>(pieces[0])};
    const Bytes given = pieces.subspan(2, std::min<std::size_t>(pieces[1] % 40, pieces.size() - 2));
    std::ranges::copy(given, payload.bytes.begin());
    if (const auto message = mavlink::decode(payload))
      std::ranges::copy(framer.frame(*message), std::back_inserter(stream));
    pieces = pieces.subspan(2 + given.size());
  }
  return stream;
}

std::uint64_t count_mavlink_frames(Bytes stream) {
  mavlink::Parser parser;
  std::uint64_t count = 0;
  while (parser.next(stream)) ++count;
  return count;
}

bool is_finite_sample(const Sample& sample) {
  const auto sum = [](const Triple& values) { return values[0] + values[1] + values[2]; };
  if (const auto* imu = std::get_if<ImuSample>(&sample))
    return std::isfinite(sum(imu->rate_rad_s) + sum(imu->force_m_s2));
  if (const auto* attitude = std::get_if<AttitudeSample>(&sample))
    return std::isfinite(sum(attitude->rpy_rad));
  return std::isfinite(std::get<DepthSample>(sample).depth_m);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  static const DeviceSetup setup =
      test::setup_of("{driver: mavlink}", {SensorType::imu, SensorType::ahrs, SensorType::depth});
  const Bytes input(data + 1, size - 1);
  const std::vector<std::uint8_t> stream =
      (data[0] & 1) != 0 ? framed_as_mavlink(input) : std::vector(input.begin(), input.end());

  test::KeepingSink sink;
  test::KeepingLink link((data[0] & 2) != 0 ? 57600 : 0);
  mavlink::Companion companion(setup, sink);
  TimeNs now_ns = 0;
  companion.restart(now_ns, link);
  test::in_pieces(stream, 100, data[0], [&](Bytes piece) {
    now_ns += TimeNs{1'000'000} << data[0] / 16;
    companion.receive(piece, now_ns, link);
    companion.tick(now_ns, link);
  });
  // How the stream was split must not matter.
  if (companion.status().good_frames != count_mavlink_frames(stream)) std::abort();
  std::array<TimeNs, 3> last_ns{kNever, kNever, kNever};
  for (const Measurement& measurement : sink.measurements) {
    const TimeNs before_ns = std::exchange(last_ns.at(measurement.sensor), measurement.time_ns);
    if (!is_finite_sample(measurement.sample) || measurement.time_ns <= before_ns) std::abort();
  }
  return 0;
}
