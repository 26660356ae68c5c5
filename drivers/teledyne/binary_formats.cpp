#include "drivers/teledyne/binary_formats.hpp"

#include "drivers/teledyne/wire.hpp"

namespace reckon::teledyne {
namespace {

/// Empty if there is none, or if it is too short to be of use. Lengths differ from firmware to firmware.
Bytes find_block(Bytes frame, std::uint16_t id, std::size_t least_size) {
  const auto offset_of = [frame](std::size_t k) -> std::size_t {
    return load<std::uint16_t>(frame, 6 + 2 * k);
  };
  for (std::size_t k = 0; k < frame[5]; ++k) {
    const std::size_t first = offset_of(k);
    if (load<std::uint16_t>(frame, first) != id) continue;
    std::size_t end = frame.size() - 2;
    for (std::size_t other = 0; other < frame[5]; ++other) {
      if (offset_of(other) > first) end = std::min(end, offset_of(other));
    }
    return end - first >= least_size ? frame.subspan(first, end - first) : Bytes();
  }
  return {};
}

void read_fixed_leader(Bytes block, Ensemble& ensemble) {
  constexpr std::array<double, 3> kAnglesDeg = {15, 20, 30};
  const std::size_t angle_code = block[5] & 3U;
  if (angle_code < kAnglesDeg.size()) ensemble.head.beam_angle_rad = kAnglesDeg[angle_code] * kDegreeRad;
  ensemble.head.concave = (block[4] & 0x08U) == 0;
  ensemble.head.looks_up = (block[4] & 0x80U) != 0;
  ensemble.head.alignment_rad = 0.01 * kDegreeRad * load<std::int16_t>(block, 26);
  ensemble.coordinates = static_cast<Coordinates>((block[25] >> 3U) & 3U);
  // With no tilt sensor selected, a real unit's ship frame was not levelled, whatever EX and its leader said.
  // This bit is pitch in one layout of the byte, and roll in the other.
  const bool senses_tilts = (block[30] & 0x08U) != 0;
  ensemble.levelled =
      (block[25] & 0x04U) != 0 && (senses_tilts || ensemble.coordinates == Coordinates::earth);
}

void read_variable_leader(Bytes block, Ensemble& ensemble) {
  ensemble.clock_ns = date_and_time_ns(block.subspan(4));
  ensemble.failed_self_test = load<std::uint16_t>(block, 12) != 0;
  ensemble.sound_speed_m_s = load<std::uint16_t>(block, 14);
  ensemble.depth_m = 0.1 * load<std::uint16_t>(block, 16);
  ensemble.attitude_rad = attitude_at(block, 20, 18);
  // It goes below zero at the surface, and is exactly zero without a pressure sensor.
  if (block.size() >= 52 && load<std::int32_t>(block, 48) != 0)
    ensemble.pressure_pa = 10.0 * load<std::int32_t>(block, 48);
  // A Workhorse's leader has 65 bytes, and may seem to have two more.
  ensemble.leaks = block.size() > 67 && (block[66] & 0x05U) != 0;
}

void read_bottom_track(Bytes block, Ensemble& ensemble) {
  const Quad bottom_m_s = velocities_at(block, 24);
  for (std::size_t k = 0; k < 4; ++k) {
    ensemble.velocity_m_s[k] = -bottom_m_s[k];  // This block alone gives the motion of the bottom.
    const int range_cm =
        load<std::uint16_t>(block, 16 + 2 * k) + (block.size() > 80 ? 65536 * block[77 + k] : 0);
    if (range_cm > 0) ensemble.range_m[k] = 0.01 * range_cm;
  }
}

/// With the plain block beside it, it may only add digits: no recording confirms its sign or its sentinel.
void read_high_resolution(Bytes block, bool stands_alone, Ensemble& ensemble) {
  for (std::size_t k = 0; k < 4; ++k) {
    const auto raw = load<std::int32_t>(block, 2 + 4 * k);
    if (raw <= -3'276'800 || raw >= 3'276'800) continue;
    if (stands_alone || std::abs(1e-5 * raw - ensemble.velocity_m_s[k]) < 0.002)
      ensemble.velocity_m_s[k] = 1e-5 * raw;
  }
}

std::optional<TimeNs> echo_age_ns(Bytes block) {
  constexpr std::uint32_t kOldestUs = 10'000'000;
  TimeNs sum_us = 0;
  int count = 0;
  for (std::size_t k = 0; k < 4; ++k) {
    const auto age_us = load<std::uint32_t>(block, 53 + 4 * k);
    if (age_us == 0 || age_us > kOldestUs) continue;
    sum_us += age_us;
    ++count;
  }
  return count > 0 ? std::optional(1000 * sum_us / count) : std::nullopt;
}

}  // namespace

std::optional<Ensemble> decode_pd0(Bytes frame, const Head& head) {
  const Bytes fixed = find_block(frame, kFixedLeaderId, 32);
  const Bytes variable = find_block(frame, kVariableLeaderId, 24);
  if (fixed.empty() || variable.empty()) return std::nullopt;
  Ensemble ensemble{.format = Format::pd0, .head = head};
  read_fixed_leader(fixed, ensemble);
  read_variable_leader(variable, ensemble);

  const Bytes bottom = find_block(frame, kBottomTrackId, 32);
  if (!bottom.empty()) read_bottom_track(bottom, ensemble);
  if (const Bytes block = find_block(frame, kHighResolutionId, 18); !block.empty())
    read_high_resolution(block, bottom.empty(), ensemble);
  if (const Bytes block = find_block(frame, kRangeId, 6); !block.empty() && load<std::int32_t>(block, 2) > 0)
    ensemble.altitude_m = 1e-4 * load<std::int32_t>(block, 2);
  if (const Bytes block = find_block(frame, kNavigationId, 69); !block.empty())
    ensemble.age_ns = echo_age_ns(block);
  return ensemble;
}

Ensemble decode_pd4_or_pd5(Bytes frame, const Head& head) {
  Ensemble ensemble{.format = frame[1] == 0 ? Format::pd4 : Format::pd5,
                    .coordinates = static_cast<Coordinates>(frame[4] >> 6U),
                    .levelled = (frame[4] & 0x20U) != 0,
                    .head = head,
                    .velocity_m_s = velocities_at(frame, 5)};
  for (std::size_t k = 0; k < 4; ++k) {
    const auto range_cm = load<std::uint16_t>(frame, 13 + 2 * k);
    if (range_cm > 0) ensemble.range_m[k] = 0.01 * range_cm;
  }
  ensemble.clock_ns = time_of_day_ns(frame.subspan(35));
  ensemble.failed_self_test = load<std::uint16_t>(frame, 39) != 0;
  ensemble.sound_speed_m_s = load<std::uint16_t>(frame, 41);
  if (ensemble.format == Format::pd5) {
    ensemble.depth_m = 0.1 * load<std::uint16_t>(frame, 46);
    ensemble.attitude_rad = attitude_at(frame, 48, 52);
  }
  return ensemble;
}

}  // namespace reckon::teledyne
