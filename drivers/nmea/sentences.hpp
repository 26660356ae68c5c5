// NMEA 0183: finding sentences in a stream, and reading GGA and GST.
#pragma once

#include <optional>

#include "common/bytes.hpp"
#include "common/time.hpp"

namespace reckon::nmea {

/// Between '$' and '*'. The standard allows 76, which precise receivers exceed.
inline constexpr std::size_t kMaxBodyBytes = 200;
inline constexpr TimeNs kDayNs = 86'400'000'000'000;

[[nodiscard]] std::uint8_t checksum(std::string_view body);

/// A sentence ends with its checksum, and not with its line, since a datagram may have no line end.
class SentenceScanner {
 public:
  enum class Event : std::uint8_t { none, sentence, damaged };

  Event take(char letter, TimeNs now_ns);
  void clear() { inside_ = false; }

  // Both hold from Event::sentence until the next letter.
  [[nodiscard]] std::string_view body() const { return {text_.data(), size_ - kChecksumBytes}; }
  /// When its '$' came.
  [[nodiscard]] TimeNs begun_ns() const { return begun_ns_; }

 private:
  static constexpr std::size_t kChecksumBytes = 3;

  std::array<char, kMaxBodyBytes + kChecksumBytes> text_{};
  std::size_t size_ = 0;
  bool inside_ = false;
  TimeNs begun_ns_ = 0;
};

/// "GGA" of "GNGGA,...". Empty for a maker's own sentence.
[[nodiscard]] std::string_view type_of(std::string_view body);

struct Position {
  double latitude_deg = 0;
  double longitude_deg = 0;
  bool operator==(const Position&) const = default;
};

struct Gga {
  std::array<char, 2> talker{};
  /// Since midnight, UTC.
  std::optional<TimeNs> time_ns;
  std::optional<Position> position;
  int quality = 0;
  std::optional<double> hdop;
};

struct Gst {
  std::optional<TimeNs> time_ns;
  /// The larger of north's and east's.
  std::optional<double> sigma_m;
};

/// Nothing if it is cut short, or if its position or quality is there but makes no sense.
[[nodiscard]] std::optional<Gga> read_gga(std::string_view body);
[[nodiscard]] Gst read_gst(std::string_view body);

}  // namespace reckon::nmea
