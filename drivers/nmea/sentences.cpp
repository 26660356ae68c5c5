#include "drivers/nmea/sentences.hpp"

#include <charconv>

#include "common/number_text.hpp"

namespace reckon::nmea {
namespace {

/// The first nine, which is all that is read. Those that are missing are empty.
std::array<std::string_view, 9> fields_of(std::string_view body) {
  std::array<std::string_view, 9> fields;
  for (std::string_view& field : fields) {
    const std::size_t comma = std::min(body.find(','), body.size());
    field = trimmed(body.substr(0, comma));
    body.remove_prefix(std::min(comma + 1, body.size()));
  }
  return fields;
}

/// Digits and a point: no sign, exponent or NaN.
std::optional<double> plain_number(std::string_view field) {
  if (field.find_first_not_of("0123456789.") != std::string_view::npos) return std::nullopt;
  return parse_double(field);
}

/// Senders write 0 for what they do not know.
std::optional<double> positive_number(std::string_view field) {
  const auto value = plain_number(field);
  return value && *value > 0 && *value < 1e5 ? value : std::nullopt;
}

/// From hhmmss.ss. A leap second is second 60.
std::optional<TimeNs> time_of_day(std::string_view field) {
  const auto value = plain_number(field);
  if (!value || std::min(field.find('.'), field.size()) != 6) return std::nullopt;
  const auto whole = static_cast<int>(*value);
  const int hours = whole / 10000;
  const int minutes = whole / 100 % 100;
  if (hours > 23 || minutes > 59 || whole % 100 > 60) return std::nullopt;
  return to_ns(3600 * hours + 60 * minutes + std::fmod(*value, 100));
}

/// From degrees and minutes run together. `sides` holds the positive hemisphere's letter, and then the other.
std::optional<double> angle_deg(std::string_view field, std::string_view side, std::string_view sides,
                                double most_deg) {
  const auto value = plain_number(field);
  if (!value || side.size() != 1 || sides.find(side) == std::string_view::npos) return std::nullopt;
  const double minutes = std::fmod(*value, 100);
  const double degrees = (*value - minutes) / 100 + minutes / 60;
  // Careless rounding gives 60 minutes.
  if (minutes > 60 || degrees > most_deg) return std::nullopt;
  return side[0] == sides[0] ? degrees : -degrees;
}

}  // namespace

std::uint8_t checksum(std::string_view body) {
  std::uint8_t sum = 0;
  for (const std::uint8_t byte : bytes_of(body)) sum ^= byte;
  return sum;
}

SentenceScanner::Event SentenceScanner::take(char letter, TimeNs now_ns) {
  if (letter == '$') {
    const Event event = inside_ ? Event::damaged : Event::none;
    inside_ = true;
    size_ = 0;
    begun_ns_ = now_ns;
    return event;
  }
  if (!inside_) return Event::none;
  inside_ = letter >= ' ' && letter <= '~' && size_ < text_.size();
  if (!inside_) return Event::damaged;
  text_[size_++] = letter;
  if (size_ < kChecksumBytes || text_[size_ - kChecksumBytes] != '*') return Event::none;
  inside_ = false;
  const char* end = text_.data() + size_;
  std::uint8_t stated = 0;
  const bool is_hex = std::from_chars(end - 2, end, stated, 16).ptr == end;
  return is_hex && stated == checksum(body()) ? Event::sentence : Event::damaged;
}

std::string_view type_of(std::string_view body) {
  const std::string_view address = body.substr(0, body.find(','));
  return address.size() == 5 && address[0] != 'P' ? address.substr(2) : std::string_view();
}

std::optional<Gga> read_gga(std::string_view body) {
  if (std::ranges::count(body, ',') < 6) return std::nullopt;
  const auto fields = fields_of(body);
  const auto quality = fields[6].empty() ? 0 : parse_integer(fields[6]);
  if (!quality || *quality < 0 || *quality > 99) return std::nullopt;
  Gga gga{
      {body[0], body[1]}, time_of_day(fields[1]), {}, static_cast<int>(*quality), positive_number(fields[8])};
  if (gga.quality == 0 || (fields[2].empty() && fields[4].empty())) return gga;
  const auto latitude_deg = angle_deg(fields[2], fields[3], "NS", 90);
  const auto longitude_deg = angle_deg(fields[4], fields[5], "EW", 180);
  if (!latitude_deg || !longitude_deg) return std::nullopt;
  // Exact zeros are a sender that has no position yet.
  if (*latitude_deg != 0 || *longitude_deg != 0) gga.position = Position{*latitude_deg, *longitude_deg};
  return gga;
}

Gst read_gst(std::string_view body) {
  const auto fields = fields_of(body);
  const auto north_m = positive_number(fields[6]);
  const auto east_m = positive_number(fields[7]);
  return {time_of_day(fields[1]), north_m && east_m ? std::max(north_m, east_m) : std::nullopt};
}

}  // namespace reckon::nmea
