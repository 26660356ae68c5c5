// The first byte picks the settings, and whether checksums are repaired. The rest comes from the unit, or
// goes to the emulator.
#include <cstdlib>

#include "drivers/teledyne/wire.hpp"
#include "support/bench.hpp"

namespace {

using namespace reckon;

void repair_checksums(std::vector<std::uint8_t>& bytes) {
  for (std::size_t first = 0; first + 8 < bytes.size(); ++first) {
    const bool starts = (bytes[first] == teledyne::kPd0Sync && bytes[first + 1] == teledyne::kPd0Sync) ||
                        (bytes[first] == teledyne::kPd4Sync && bytes[first + 1] <= 1);
    const std::size_t summed = load<std::uint16_t>(bytes, first + 2);
    if (!starts || summed < 8 || first + summed + 2 > bytes.size()) continue;
    store(bytes, first + summed, teledyne::byte_sum(Bytes(bytes).subspan(first, summed)));
    first += summed + 1;
  }
}

void check_measurements(const std::vector<Measurement>& measurements) {
  TimeNs last_ns = kNever;
  for (const Measurement& measurement : measurements) {
    const auto* dvl = std::get_if<DvlSample>(&measurement.sample);
    if (dvl == nullptr) continue;
    const auto [x, y, z] = dvl->velocity_m_s;
    if ((dvl->valid && !std::isfinite(x + y + z)) || measurement.time_ns <= last_ns) std::abort();
    last_ns = measurement.time_ns;
  }
}

DeviceSetup setup_with(const std::string& keys) {
  return test::setup_of("{driver: teledyne, link: /dev/null, " + keys + "}",
                        {SensorType::dvl, SensorType::ahrs, SensorType::depth});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::array setups = {
      setup_with("listen_only: true"),
      setup_with("listen_only: true, sound_speed_m_s: 1700, transducer: phased_array, beam_angle_deg: 45"),
      setup_with("store: true"), setup_with("baud: 9600, tilts_of: instrument, looking: up")};
  if (size == 0) return 0;
  const unsigned mode = data[0];
  std::vector<std::uint8_t> bytes(data + 1, data + size);
  if ((mode & 4U) != 0) repair_checksums(bytes);

  test::Bench bench(setups[mode % 4], (mode & 8U) != 0);
  // Into the middle of the dialogue, or past it.
  if (mode % 4 >= 2) bench.run((mode & 16U) != 0 ? 0.275 : 0.005);
  test::in_pieces(bytes, 16 + 200 * (mode >> 6U), mode, [&bench, mode](Bytes piece) {
    std::vector<std::uint8_t>& line = (mode & 32U) != 0 ? bench.link.sent : bench.to_host;
    line.insert(line.end(), piece.begin(), piece.end());
    bench.run(0.001);
  });
  bench.measure(0, DvlSample{{1, 2, 3}, true, 4});
  bench.run(0.04);
  check_measurements(bench.sink.measurements);
  if (const auto capture = bench.driver.read_capture(bytes)) check_measurements(capture->measurements);
  return 0;
}
