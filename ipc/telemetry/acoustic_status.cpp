#include "ipc/telemetry/acoustic_status.hpp"

#include <zlib.h>

#include <numbers>

namespace reckon::telemetry {
namespace {

constexpr std::uint8_t kAcousticMark = 'R';
constexpr std::uint8_t kAcousticVersion = 1;
constexpr std::size_t kChecksumAt = kAcousticBytes - 4;
constexpr double kHeadingStepRad = 2 * std::numbers::pi / 65536;
constexpr std::uint16_t kNoAltitude = 0xFFFF;
/// So that 24 bits without a sign also hold a vehicle on deck.
constexpr double kShallowestM = -1000;
enum AcousticFlag : std::uint8_t { kHasPose = 1, kHeadingIsTrue = 2, kRecording = 4, kGeodetic = 8 };

/// The nearest that the field can hold. What is unknown becomes the largest.
std::int64_t field_of(double steps, double least, double most) {
  return std::llround(std::isnan(steps) ? most : std::clamp(steps, least, most));
}

std::uint32_t checksum_of(Bytes status) {
  return static_cast<std::uint32_t>(::crc32(0, status.data(), kChecksumAt));
}

AcousticStatus decode_status(Bytes bytes) {
  const auto three_bytes = [bytes](std::size_t at) { return load<std::uint32_t>(bytes, at) & 0xFFFFFFU; };
  const std::uint8_t flags = bytes[4];
  AcousticStatus status{.vehicle = bytes[2],
                        .sequence = bytes[3],
                        .uptime_s = three_bytes(5),
                        .validity = static_cast<std::uint8_t>(flags >> 4),
                        .has_pose = (flags & kHasPose) != 0,
                        .heading_is_true = (flags & kHeadingIsTrue) != 0,
                        .recording = (flags & kRecording) != 0};
  const double north = load<std::int32_t>(bytes, 8);
  const double east = load<std::int32_t>(bytes, 12);
  if ((flags & kGeodetic) != 0) {
    status.geodetic = LatLon{north / 1e7, east / 1e7};
  } else {
    status.north_m = north / 100;
    status.east_m = east / 100;
  }
  status.depth_m = three_bytes(16) / 100.0 + kShallowestM;
  if (const auto altitude = load<std::uint16_t>(bytes, 19); altitude != kNoAltitude)
    status.altitude_m = altitude / 100.0;
  status.heading_rad = load<std::uint16_t>(bytes, 21) * kHeadingStepRad;
  status.speed_m_s = bytes[23] / 50.0;
  status.sigma_m = load<std::uint16_t>(bytes, 24) / 10.0;
  status.troubled_sensors = load<std::uint16_t>(bytes, 26);
  return status;
}

}  // namespace

std::array<std::uint8_t, kAcousticBytes> encode(const AcousticStatus& status) {
  const int flags = (status.has_pose ? kHasPose : 0) | (status.heading_is_true ? kHeadingIsTrue : 0) |
                    (status.recording ? kRecording : 0) | (status.geodetic ? kGeodetic : 0) |
                    status.validity << 4;
  std::array<std::uint8_t, kAcousticBytes> bytes = {kAcousticMark, kAcousticVersion, status.vehicle,
                                                    status.sequence, static_cast<std::uint8_t>(flags)};
  std::size_t at = 5;
  const auto put = [&](std::size_t size, std::int64_t value) {
    for (std::size_t k = 0; k < size; ++k) bytes.at(at++) = static_cast<std::uint8_t>(value >> (8 * k));
  };
  put(3, std::min(status.uptime_s, 0xFFFFFFU));
  put(4, field_of(status.geodetic ? status.geodetic->latitude_deg * 1e7 : status.north_m * 100, -INT32_MAX,
                  INT32_MAX));
  put(4, field_of(status.geodetic ? status.geodetic->longitude_deg * 1e7 : status.east_m * 100, -INT32_MAX,
                  INT32_MAX));
  put(3, field_of((status.depth_m - kShallowestM) * 100, 0, 0xFFFFFF));
  put(2, status.altitude_m ? field_of(*status.altitude_m * 100, 0, kNoAltitude - 1) : kNoAltitude);
  put(2, field_of(status.heading_rad / kHeadingStepRad, -1e9, 1e9));
  put(1, field_of(status.speed_m_s * 50, 0, UINT8_MAX));
  put(2, field_of(std::ceil(status.sigma_m * 10), 0, UINT16_MAX));
  put(2, status.troubled_sensors);
  put(4, checksum_of(bytes));
  return bytes;
}

std::vector<AcousticStatus> AcousticDecoder::feed(Bytes bytes) {
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  std::vector<AcousticStatus> found;
  Bytes rest = pending_;
  while (rest.size() >= kAcousticBytes) {
    const bool is_status = rest[0] == kAcousticMark && rest[1] == kAcousticVersion &&
                           load<std::uint32_t>(rest, kChecksumAt) == checksum_of(rest);
    if (is_status) found.push_back(decode_status(rest));
    skipped_bytes_ += is_status ? 0 : 1;
    rest = rest.subspan(is_status ? kAcousticBytes : 1);
  }
  pending_.erase(pending_.begin(), pending_.end() - std::ssize(rest));
  return found;
}

}  // namespace reckon::telemetry
