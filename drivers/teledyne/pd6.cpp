#include "drivers/teledyne/pd6.hpp"

#include "common/number_text.hpp"
#include "drivers/protocol.hpp"
#include "drivers/teledyne/wire.hpp"

namespace reckon::teledyne {

/// What follows a line's tag.
struct Pd6Reader::Fields {
  explicit Fields(std::string_view line) {
    numbers.fill(NAN);
    for (auto comma = line.find(','); comma != std::string_view::npos && count < texts.size(); ++count) {
      line.remove_prefix(comma + 1);
      comma = line.find(',');
      texts[count] = trimmed(line.substr(0, comma));
      numbers[count] = parse_double(texts[count]).value_or(NAN);
    }
  }

  [[nodiscard]] bool within(std::size_t first, std::size_t end, double limit) const {
    return std::all_of(numbers.begin() + first, numbers.begin() + end,
                       [limit](double number) { return std::abs(number) <= limit; });
  }
  /// Whether they are that many velocities and a status.
  [[nodiscard]] bool are_velocities(std::size_t components) const {
    return count == components + 1 && within(0, components, 32768) &&
           (texts[components] == "A" || texts[components] == "V");
  }
  [[nodiscard]] double velocity_m_s(std::size_t k) const {
    return texts[count - 1] == "A" && numbers[k] != kNoVelocity ? 1e-3 * numbers[k] : NAN;
  }

  std::array<std::string_view, 8> texts;
  std::array<double, 8> numbers{};
  std::size_t count = 0;
};

Pd6Reader::Outcome Pd6Reader::read(std::string_view line, TimeNs first_byte_ns, int baud) {
  const std::string_view tag = line.substr(1, 2);
  if (tag != "SA" && tag != "TS" && tag != "BI" && tag != "BS" && tag != "BD") {
    byte_count_ += line.size() + 2;
    return Outcome::taken;
  }
  // A line that is out of order starts the next ensemble: the end of the last one was lost.
  const bool starts = tag == "SA" || (tag == "TS" && ensemble_.clock_ns) ||
                      ((tag == "TS" || tag == "BI") && has_velocity_line_);
  if (!is_open_ || starts || to_seconds(first_byte_ns - first_byte_ns_) > 3) {
    ensemble_ = {.format = Format::pd6, .head = head_};
    first_byte_ns_ = first_byte_ns;
    byte_count_ = 0;
    is_open_ = true;
    has_velocity_line_ = false;
    ship_speed_m_s_ = NAN;
  }
  first_byte_ns_ = std::min(first_byte_ns_, first_byte_ns - wire_time_ns(byte_count_, baud));
  byte_count_ += line.size() + 2;

  const Fields fields(line);
  if (tag == "BD") return finish(fields) ? Outcome::complete : Outcome::bad;
  const bool good = tag == "SA"   ? read_attitude(fields)
                    : tag == "TS" ? read_time(fields)
                    : tag == "BI" ? read_instrument_velocity(fields)
                                  : read_ship_velocity(fields);
  return good ? Outcome::taken : Outcome::bad;
}

bool Pd6Reader::read_attitude(const Fields& fields) {
  if (fields.count != 3 || !fields.within(0, 3, 360)) return false;
  ensemble_.attitude_rad = {kDegreeRad * fields.numbers[1], kDegreeRad * fields.numbers[0],
                            kDegreeRad * fields.numbers[2]};
  return true;
}

bool Pd6Reader::read_time(const Fields& fields) {
  const std::string_view digits = fields.texts[0];
  if (fields.count != 6 || digits.size() != 14 || !fields.within(1, 5, 12'000) ||
      digits.find_first_not_of("0123456789") != std::string_view::npos) {
    return false;
  }
  std::array<std::uint8_t, 7> date{};
  for (std::size_t k = 0; k < date.size(); ++k)
    date[k] = static_cast<std::uint8_t>(10 * (digits[2 * k] - '0') + digits[2 * k + 1] - '0');
  ensemble_.clock_ns = date_and_time_ns(date);
  ensemble_.depth_m = fields.numbers[3];
  ensemble_.sound_speed_m_s = fields.numbers[4];
  ensemble_.failed_self_test = fields.numbers[5] != 0;
  return true;
}

bool Pd6Reader::read_instrument_velocity(const Fields& fields) {
  if (!fields.are_velocities(4)) return false;
  for (std::size_t k = 0; k < 4; ++k) ensemble_.velocity_m_s[k] = fields.velocity_m_s(k);
  has_velocity_line_ = true;
  return true;
}

bool Pd6Reader::read_ship_velocity(const Fields& fields) {
  if (!fields.are_velocities(3)) return false;
  ship_speed_m_s_ = std::hypot(fields.velocity_m_s(0), fields.velocity_m_s(1), fields.velocity_m_s(2));
  return true;
}

bool Pd6Reader::finish(const Fields& fields) {
  is_open_ = false;
  if (fields.count != 5 || !fields.within(3, 4, 12'000) || !has_velocity_line_) return false;
  const Quad& v = ensemble_.velocity_m_s;
  const double speed_m_s = std::hypot(v[0], v[1], v[2]);
  // Without lock the unit may repeat its last altitude.
  if (!std::isnan(speed_m_s) && fields.numbers[3] > 0) ensemble_.altitude_m = fields.numbers[3];
  return !(std::abs(speed_m_s - ship_speed_m_s_) > 0.005 + 0.01 * speed_m_s);
}

}  // namespace reckon::teledyne
