#pragma once

#include "common/bytes.hpp"
#include "ipc/telemetry/reports.hpp"

namespace reckon::telemetry {

inline constexpr std::size_t kAcousticBytes = 32;

/// All that fits through an acoustic modem. docs/telemetry.md gives the layout and each field's step.
struct AcousticStatus {
  /// The vehicle's `acoustic.id`.
  std::uint8_t vehicle = 0;
  std::uint8_t sequence = 0;
  std::uint32_t uptime_s = 0;
  /// A msg::Validity of pose.fbs; 0 is valid.
  std::uint8_t validity = 1;
  /// False before the first pose, and when poses have stopped.
  bool has_pose = false;
  bool heading_is_true = false;
  bool recording = false;
  /// If this is present, north and east are not sent, and are 0.
  std::optional<LatLon> geodetic;
  double north_m = 0;
  double east_m = 0;
  double depth_m = 0;
  std::optional<double> altitude_m;
  double heading_rad = 0;
  double speed_m_s = 0;
  /// The larger of north's and east's, rounded up.
  double sigma_m = 0;
  /// Bit k: sensor k is waiting, rejected, unusable or silent. Bit 15 stands for all from 15 on.
  std::uint16_t troubled_sensors = 0;
};

std::array<std::uint8_t, kAcousticBytes> encode(const AcousticStatus& status);

/// Finds statuses in a serial stream or in datagrams, whatever else is between them.
class AcousticDecoder {
 public:
  std::vector<AcousticStatus> feed(Bytes bytes);
  /// Bytes that were part of no status with a right checksum and a known version.
  [[nodiscard]] std::uint64_t skipped_bytes() const { return skipped_bytes_; }

 private:
  std::vector<std::uint8_t> pending_;
  std::uint64_t skipped_bytes_ = 0;
};

}  // namespace reckon::telemetry
