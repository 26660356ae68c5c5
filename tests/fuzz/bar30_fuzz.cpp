// The input is a PROM, whose CRC is repaired if the first byte is odd, and then what happens to each
// transfer.
#include <cstdlib>

#include "../drivers/bar30/desk.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace reckon;
  using namespace reckon::bar30;
  Prom prom{};
  if (size <= sizeof(prom)) return 0;
  static const std::array setups = {gauge_setup("", 50), gauge_setup("model: 02BA, water: fresh", 50)};
  Bytes rest(data + 1, size - 1);
  for (std::size_t k = 0; k < prom.size(); ++k) prom[k] = load<std::uint16_t>(rest, 2 * k);
  if ((data[0] & 1) != 0) prom[0] = static_cast<std::uint16_t>((prom[0] & 0x0FFF) | crc_of(prom) << 12);
  rest = rest.subspan(sizeof(prom));

  Desk desk(setups[data[0] >> 1 & 1]);
  if ((data[0] & 4) != 0) desk.chip->receive(rest, 0, desk.port);
  desk.chip->connected(0, desk.port);
  desk.port.answer.clear();
  const auto next = [&rest]() -> std::uint8_t {
    return rest.empty() ? 0 : std::exchange(rest, rest.subspan(1))[0];
  };
  desk.meddle = [&](std::uint8_t command, std::span<std::uint8_t> reply) {
    if (command >= kReadProm)
      store<std::uint16_t, std::endian::big>(reply, 0, prom.at((command - kReadProm) / 2));
    const std::uint8_t fate = next();
    for (std::uint8_t& byte : reply) byte ^= fate >= 0x80 ? next() : 0;
    return fate == 1 ? Transfer::refused : (fate == 2 ? Transfer::broken : Transfer::done);
  };
  desk.run(1.5);
  for (const Measurement& measurement : desk.sink.measurements) {
    if (!(depth_of(measurement) > -10 && depth_of(measurement) < 500)) std::abort();
  }
  return 0;
}
