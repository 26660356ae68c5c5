// The parts of Triton's eXtended Triton Format that a side-scan needs, from bytes in memory.
#pragma once

#include <optional>

#include "common/bytes.hpp"
#include "common/ping.hpp"
#include "common/time.hpp"

namespace reckon::xtf {

inline constexpr std::uint8_t kFileMark = 0x7B;
inline constexpr std::uint16_t kPacketMark = 0xFACE;
inline constexpr std::size_t kHeaderBlockBytes = 1024;
/// What every packet begins with.
inline constexpr std::size_t kPacketStartBytes = 14;
inline constexpr std::size_t kMaxPacketBytes = 4 << 20;
inline constexpr std::size_t kMaxChannels = 64;

struct ChannelInfo {
  enum class Kind : std::uint8_t { other, port, starboard };

  Kind kind = Kind::other;
  std::size_t sample_bytes = 0;
  std::uint8_t sample_format = 0;

  /// Unsigned integers of 1, 2 or 4 bytes, and IEEE floats.
  [[nodiscard]] bool is_readable() const;
};

struct FileHeader {
  /// If not, positions are northings and eastings in metres.
  bool has_degrees = false;
  std::vector<ChannelInfo> channels;
};

/// As the file has it: what is missing reads as 0.
struct Navigation {
  /// Latitude or northing, and longitude or easting.
  std::array<double, 2> sensor{};
  std::array<double, 2> ship{};
  double speed_knots = 0;
  double depth_m = 0;
  double altitude_m = 0;
  double pitch_deg = 0;
  double roll_deg = 0;
  double heading_deg = 0;
};

struct SonarPacket {
  struct Channel {
    /// In the file header's list.
    std::size_t index = 0;
    EchoLine echoes;
  };

  std::uint64_t offset = 0;
  std::size_t length = 0;
  std::uint32_t number = 0;
  /// Since 1970, with the file's time taken as UTC.
  TimeNs time_ns = 0;
  Navigation navigation;
  /// Those to port and starboard. Port's samples have been reversed, so that all run outward.
  std::vector<Channel> channels;
};

/// The size of the file header, from its first block. Nothing if that is none.
[[nodiscard]] std::optional<std::size_t> header_bytes(Bytes block);
[[nodiscard]] FileHeader parse_header(Bytes header);

/// How much of a sonar packet its channels fill, the rest being padding. Nothing if it makes no sense.
[[nodiscard]] std::optional<std::size_t> filled_bytes(Bytes packet, const FileHeader& header);
/// Of a packet that filled_bytes() has passed.
[[nodiscard]] SonarPacket parse_sonar(Bytes packet, const FileHeader& header);

}  // namespace reckon::xtf
