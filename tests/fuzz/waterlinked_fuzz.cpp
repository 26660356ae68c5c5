// The first byte picks the protocol, and whether lines are given their CRC. The rest comes from the unit, or
// goes to the emulator.
#include <cstdlib>

#include "drivers/waterlinked/serial_codec.hpp"
#include "support/bench.hpp"

namespace {

using namespace reckon;

std::string with_crcs(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    const auto suffix = waterlinked::crc_suffix(line);
    result.append(line).append(suffix.begin(), suffix.end()).append("\n");
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return result;
}

DeviceSetup setup_for(const std::string& protocol) {
  return test::setup_of(
      "{driver: waterlinked_a50, link: /dev/null, sound_speed_m_s: 1500, protocol: " + protocol + "}",
      {SensorType::dvl});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::array setups = {setup_for("json"), setup_for("serial")};
  if (size == 0) return 0;
  const unsigned mode = data[0];
  const std::string_view given = text_of({data + 1, size - 1});
  const std::string text = mode % 4 == 3 ? with_crcs(given) : std::string(given);

  test::Bench bench(setups[mode % 2], (mode & 4U) != 0);
  const bool to_emulator = (mode & 8U) != 0;
  bench.cut = !to_emulator;
  test::in_pieces(bytes_of(text), 20 + 20 * (mode >> 4U), mode, [&bench, to_emulator](Bytes piece) {
    std::vector<std::uint8_t>& line = to_emulator ? bench.link.sent : bench.to_host;
    line.insert(line.end(), piece.begin(), piece.end());
    bench.run(0.001);
  });

  TimeNs last_ns = kNever;
  for (const Measurement& measurement : bench.sink.measurements) {
    const auto& dvl = std::get<DvlSample>(measurement.sample);
    const bool is_finite = std::ranges::all_of(dvl.velocity_m_s, [](double v) { return std::isfinite(v); });
    if (dvl.valid != is_finite || std::exchange(last_ns, measurement.time_ns) >= measurement.time_ns)
      std::abort();
  }
  return 0;
}
