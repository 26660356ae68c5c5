#include "drivers/teledyne/encoder.hpp"

#include <fmt/format.h>

#include <limits>

#include "drivers/teledyne/wire.hpp"

namespace reckon::teledyne {
namespace {

using Block = std::vector<std::uint8_t>;
constexpr double kAssumedSoundMS = 1500;

/// Rounded and held within the type. NaN becomes its lowest value, which is what marks "none" on the wire.
template <class Number>
Number rounded(double value) {
  using Limits = std::numeric_limits<Number>;
  if (std::isnan(value)) return Limits::min();
  return static_cast<Number>(std::clamp<double>(std::round(value), Limits::min(), Limits::max()));
}

template <class Number>
void put(Block& block, std::size_t offset, std::initializer_list<double> values, double scale = 1) {
  for (const double value : values) {
    store(block, offset, rounded<Number>(scale * value));
    offset += sizeof(Number);
  }
}

template <class Number>
void put_four(Block& block, std::size_t offset, const Quad& values, double scale = 1) {
  put<Number>(block, offset, {values[0], values[1], values[2], values[3]}, scale);
}

Quad four_times(double value) {
  return {value, value, value, value};
}

/// Roll, pitch and heading in degrees, as the unit would report them.
Triple reported_attitude_deg(const Ping& ping, const Head& head, const SolutionSettings& water) {
  if (!ping.rpy_rad) return {};
  Triple rpy = *ping.rpy_rad;
  for (double& angle : rpy) angle = std::isfinite(angle) ? angle : 0;
  const double flip = head.looks_up ? std::numbers::pi : 0;
  const bool own_tilts = water.tilts_of_instrument;
  rpy = (Rotation::from_rpy(rpy[0], rpy[1], rpy[2] - (own_tilts ? head.alignment_rad : 0)) *
         Rotation::from_rpy(flip, 0, own_tilts ? 0 : head.alignment_rad).inverse())
            .rpy();
  return {rpy[0] / kDegreeRad, rpy[1] / kDegreeRad, std::fmod(rpy[2] / kDegreeRad + 360, 360)};
}

/// A ping as the unit sees it.
struct View {
  View(const Ping& seen, const OutputSetup& setup, const SolutionSettings& truth)
      : ping(seen),
        output(setup),
        water(truth),
        attitude_deg(reported_attitude_deg(ping, output.head, water)) {
    const Ensemble assumed{.head = output.head, .sound_speed_m_s = kAssumedSoundMS};
    const SoundScale scale = sound_scale(assumed, water).value_or(SoundScale{});
    const auto [x, y, z] = ping.dvl.velocity_m_s;
    sensor_m_s = {x / scale.across, y / scale.across, z / scale.along};
    locked = ping.dvl.valid && std::hypot(x, y, z) < 20;
    altitude_m = ping.dvl.altitude_m > 0 ? ping.dvl.altitude_m / scale.range : 0;

    const std::chrono::year_month_day day(std::chrono::sys_days(std::chrono::days(ping.clock_ns / kDayNs)));
    const TimeNs ticks = ping.clock_ns % kDayNs / kClockTickNs;
    const std::array<TimeNs, 7> parts = {
        int{day.year()} % 100, unsigned{day.month()}, unsigned{day.day()}, ticks / 360'000,
        ticks / 6000 % 60,     ticks / 100 % 60,      ticks % 100};
    std::ranges::transform(parts, date.begin(), [](TimeNs part) { return static_cast<std::uint8_t>(part); });
  }

  /// Of the instrument.
  [[nodiscard]] Quad velocity_m_s(Coordinates coordinates) const {
    if (!locked) return kNoQuad;
    const Ensemble frame{.coordinates = coordinates,
                         .levelled = output.levelled,
                         .head = output.head,
                         .attitude_rad = Triple{attitude_deg[0] * kDegreeRad, attitude_deg[1] * kDegreeRad,
                                                attitude_deg[2] * kDegreeRad}};
    const auto [forward, right, down] =
        coordinates_from_sensor(frame, water).value_or(Rotation{}) * sensor_m_s;
    if (coordinates != Coordinates::beam) return {right, forward, -down, 0};
    const double across = (output.head.concave ? -1 : 1) * std::sin(output.head.beam_angle_rad);
    const double along = -down * std::cos(output.head.beam_angle_rad);
    return {along + across * right, along - across * right, along - across * forward,
            along + across * forward};
  }
  /// The frame, tilt and three-beam digits of EX.
  [[nodiscard]] int transform_bits() const {
    return 4 * static_cast<int>(output.coordinates) + (output.levelled ? 2 : 0) +
           (output.three_beams ? 1 : 0);
  }

  const Ping& ping;
  const OutputSetup& output;
  const SolutionSettings& water;
  Triple attitude_deg;
  Triple sensor_m_s{};
  bool locked = false;
  double altitude_m = 0;
  std::array<std::uint8_t, 7> date{};
};

Block sealed(Block frame) {
  const std::size_t summed = frame.size();
  store(frame, 2, static_cast<std::uint16_t>(summed));
  frame.resize(summed + 2);
  store(frame, summed, byte_sum(frame));
  return frame;
}

Block empty_block(std::uint16_t id, std::size_t size) {
  Block block(size);
  store(block, 0, id);
  return block;
}

std::vector<Block> leaders(const View& view) {
  const Head& head = view.output.head;
  Block fixed = empty_block(kFixedLeaderId, 58);
  const long angle_deg = std::lround(head.beam_angle_rad / kDegreeRad);
  fixed[2] = 67;
  fixed[4] = 0x43 | (head.concave ? 0 : 0x08) | (head.looks_up ? 0x80 : 0);
  fixed[5] = 0x40 | (angle_deg == 15 ? 0 : angle_deg == 20 ? 1 : angle_deg == 30 ? 2 : 3);
  fixed[8] = 4;
  fixed[25] = static_cast<std::uint8_t>(2 * view.transform_bits());
  put<std::int16_t>(fixed, 26, {head.alignment_rad / kDegreeRad}, 100);
  fixed[30] = fixed[31] = view.ping.rpy_rad ? 0x7D : 0x61;

  Block variable = empty_block(kVariableLeaderId, 60);
  store(variable, 2, static_cast<std::uint16_t>(view.ping.number));
  std::ranges::copy(view.date, variable.begin() + 4);
  variable[11] = static_cast<std::uint8_t>(view.ping.number >> 16U);
  put<std::uint16_t>(variable, 14, {kAssumedSoundMS, 10 * view.ping.depth_m, 100 * view.attitude_deg[2]});
  put<std::int16_t>(variable, 20, {100 * view.attitude_deg[1], 100 * view.attitude_deg[0], 35, 1200});
  put<std::int32_t>(variable, 48, {view.ping.depth_m * view.water.water_pa_per_m / 10});
  return {fixed, variable};
}

Block encode_pd0(const View& view) {
  std::vector<Block> blocks = leaders(view);
  const Quad velocity_m_s = view.velocity_m_s(view.output.coordinates);
  if (view.output.bottom_track) {
    Block& block = blocks.emplace_back(empty_block(kBottomTrackId, 81));
    put<std::uint16_t>(block, 2, {1});
    put_four<std::uint16_t>(block, 16, four_times(view.altitude_m), 100);
    put_four<std::int16_t>(block, 24, velocity_m_s, -1000);
    put_four<std::uint8_t>(block, 32, four_times(view.locked ? 255 : 0));
    put_four<std::int16_t>(block, 50, kNoQuad);
  }
  if (view.output.high_resolution) {
    Block& block = blocks.emplace_back(empty_block(kHighResolutionId, 70));
    const Quad none = four_times(-32.76801);
    put_four<std::int32_t>(block, 2, view.locked ? velocity_m_s : none, 1e5);
    put_four<std::int32_t>(block, 34, none, 1e5);
    put<std::uint32_t>(block, 66, {kAssumedSoundMS}, 1e6);
  }
  if (view.output.range) {
    Block& block = blocks.emplace_back(empty_block(kRangeId, 41));
    put<std::int32_t>(block, 2, {view.altitude_m, 0, view.altitude_m}, 1e4);
    put_four<std::uint32_t>(block, 17, four_times(view.altitude_m), 1e4);
  }
  if (view.output.navigation) {
    Block& block = blocks.emplace_back(empty_block(kNavigationId, 85));
    if (view.locked)
      put_four<std::uint32_t>(block, 53, four_times(std::max(1.0, 1e6 * to_seconds(view.ping.age_ns))));
  }

  Block frame(6 + 2 * blocks.size());
  frame[0] = frame[1] = kPd0Sync;
  frame[5] = static_cast<std::uint8_t>(blocks.size());
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    store(frame, 6 + 2 * k, static_cast<std::uint16_t>(frame.size()));
    frame.insert(frame.end(), blocks[k].begin(), blocks[k].end());
  }
  frame.resize(frame.size() + 2);  // Reserved.
  return sealed(std::move(frame));
}

Block encode_pd4_or_pd5(const View& view) {
  const bool is_pd5 = view.output.format == Format::pd5;
  Block frame((is_pd5 ? kPd5Bytes : kPd4Bytes) - 2);
  frame[0] = kPd4Sync;
  frame[1] = is_pd5 ? 1 : 0;
  frame[4] = static_cast<std::uint8_t>(16 * view.transform_bits() + 3);
  put_four<std::int16_t>(frame, 5, view.velocity_m_s(view.output.coordinates), 1000);
  put_four<std::uint16_t>(frame, 13, four_times(view.altitude_m), 100);
  frame[21] = view.locked ? 0 : 0xFF;
  put_four<std::int16_t>(frame, 22, kNoQuad);
  std::copy_n(view.date.begin() + 3, 4, frame.begin() + 35);
  put<std::uint16_t>(frame, 41, {kAssumedSoundMS, 1200});
  if (is_pd5) {
    frame[45] = 35;
    put<std::uint16_t>(frame, 46, {view.ping.depth_m}, 10);
    put<std::int16_t>(frame, 48, {view.attitude_deg[1], view.attitude_deg[0]}, 100);
    put<std::uint16_t>(frame, 52, {view.attitude_deg[2]}, 100);
  }
  return sealed(std::move(frame));
}

Block encode_pd6(const View& view) {
  const auto [roll, pitch, heading] = view.attitude_deg;
  std::string text =
      fmt::format(":SA,{:+6.2f},{:+6.2f},{:6.2f}\r\n:TS,{:02},35.0,+12.0,{:6.1f},{:6.1f},  0\r\n", pitch,
                  roll, heading, fmt::join(view.date, ""), view.ping.depth_m, kAssumedSoundMS);
  const auto add_line = [&text](std::string_view tag, const Quad& velocity_m_s, std::size_t count) {
    text += tag;
    for (std::size_t k = 0; k < count; ++k)
      text += fmt::format(",{:+6}", rounded<std::int16_t>(1000 * velocity_m_s[k]));
    text += std::isnan(velocity_m_s[0]) ? ",V\r\n" : ",A\r\n";
  };
  add_line(":WI", kNoQuad, 4);
  add_line(":BI", view.velocity_m_s(Coordinates::instrument), 4);
  add_line(":BS", view.velocity_m_s(Coordinates::ship), 3);
  add_line(":BE", view.velocity_m_s(Coordinates::earth), 3);
  text += fmt::format(":BD,{0:+12.2f},{0:+12.2f},{0:+12.2f},{1:7.2f},{0:6.2f}\r\n", 0.0, view.altitude_m);
  return {text.begin(), text.end()};
}

}  // namespace

std::vector<std::uint8_t> encode(const Ping& ping, const OutputSetup& output, const SolutionSettings& water) {
  const View view(ping, output, water);
  if (output.format == Format::pd0) return encode_pd0(view);
  return output.format == Format::pd6 ? encode_pd6(view) : encode_pd4_or_pd5(view);
}

}  // namespace reckon::teledyne
