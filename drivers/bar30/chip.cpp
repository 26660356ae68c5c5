#include "drivers/bar30/chip.hpp"

#include <algorithm>

namespace reckon::bar30 {

int crc_of(Prom prom) {
  prom[0] &= 0x0FFF;
  std::uint16_t rest = 0;
  const auto take = [&rest](int byte) {
    rest ^= byte;
    for (int bit = 0; bit < 8; ++bit)
      rest = static_cast<std::uint16_t>((rest << 1) ^ (rest >= 0x8000 ? 0x3000 : 0));
  };
  for (const std::uint16_t word : prom) {
    take(word >> 8);
    take(word & 0xFF);
  }
  take(0);  // An eighth word, which the chip lacks.
  take(0);
  return rest >> 12;
}

bool is_sound(const Prom& prom) {
  const auto is_blank = [](std::uint16_t word) { return word == 0 || word == 0xFFFF; };
  return crc_of(prom) == prom[0] >> 12 && std::none_of(prom.begin() + 1, prom.end(), is_blank);
}

bool looks_like(const Prom& prom, Model model) {
  return model == Model::ms5837_30ba ? prom[1] >= 26000 && prom[1] <= 37000
                                     : prom[1] > 37000 && prom[1] <= 49000;
}

// Shifts round down, as the data sheet's example needs; a division would round toward zero.
Compensated compensate(Model model, const Prom& prom, std::uint32_t pressure_count,
                       std::uint32_t temperature_count) {
  const auto c = [&prom](std::size_t word) { return std::int64_t{prom[word]}; };
  const bool low_range = model == Model::ms5837_02ba;
  const int extra = low_range ? 1 : 0;
  const std::int64_t dt = temperature_count - (c(5) << 8);
  const std::int64_t first_temperature = 2000 + ((dt * c(6)) >> 23);
  std::int64_t temperature = first_temperature;
  std::int64_t offset = (c(2) << (16 + extra)) + ((c(4) * dt) >> (7 - extra));
  std::int64_t sensitivity = (c(1) << (15 + extra)) + ((c(3) * dt) >> (8 - extra));

  const std::int64_t from_warm = (first_temperature - 2000) * (first_temperature - 2000);
  if (first_temperature < 2000) {
    temperature -= low_range ? (11 * dt * dt) >> 35 : (3 * dt * dt) >> 33;
    offset -= low_range ? 31 * from_warm / 8 : 3 * from_warm / 2;
    sensitivity -= low_range ? 63 * from_warm / 32 : 5 * from_warm / 8;
  } else if (!low_range) {
    temperature -= (2 * dt * dt) >> 37;
    offset -= from_warm / 16;
  }
  if (!low_range && first_temperature < -1500) {
    const std::int64_t from_cold = (first_temperature + 1500) * (first_temperature + 1500);
    offset -= 7 * from_cold;
    sensitivity -= 4 * from_cold;
  }
  const std::int64_t pressure = (((pressure_count * sensitivity) >> 21) - offset) >> (low_range ? 15 : 13);
  return {static_cast<double>(low_range ? pressure : 10 * pressure), static_cast<double>(temperature) / 100};
}

}  // namespace reckon::bar30
