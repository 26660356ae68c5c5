// With an odd first byte, each line is made a sentence with a right checksum.
#include <cstdlib>

#include "drivers/nmea/receiver.hpp"
#include "support/bench.hpp"

namespace {

using namespace reckon;

std::string framed_as_nmea(std::string_view lines) {
  constexpr std::string_view kHex = "0123456789ABCDEF";
  std::string stream;
  while (!lines.empty()) {
    const std::string_view body = lines.substr(0, lines.find('\n'));
    const std::uint8_t sum = nmea::checksum(body);
    stream.append("$").append(body).append({'*', kHex[sum >> 4], kHex[sum & 15]});
    lines.remove_prefix(std::min(body.size() + 1, lines.size()));
  }
  return stream;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  static const DeviceSetup setup = test::setup_of("{driver: nmea}", {SensorType::fix});
  const std::string_view input = text_of({data + 1, size - 1});
  const std::string stream = (data[0] & 1) != 0 ? framed_as_nmea(input) : std::string(input);

  test::KeepingSink sink;
  test::KeepingLink link;
  nmea::Receiver receiver(setup, sink);
  TimeNs now_ns = 0;
  receiver.restart(now_ns, link);
  test::in_pieces(bytes_of(stream), 100, data[0], [&](Bytes piece) {
    now_ns += TimeNs{1'000'000} << data[0] / 8;
    receiver.receive(piece, now_ns = std::min(now_ns, kMaxTimeNs / 4), link);
  });
  TimeNs last_ns = kNever;
  for (const Measurement& measurement : sink.measurements) {
    const auto& fix = std::get<FixSample>(measurement.sample);
    const bool sound = std::abs(fix.latitude_deg) <= 90 && std::abs(fix.longitude_deg) <= 180 &&
                       fix.sigma_m > 0 && std::isfinite(fix.sigma_m) && measurement.time_ns > last_ns;
    if (!sound) std::abort();
    last_ns = measurement.time_ns;
  }
  return 0;
}
