#pragma once

#include "app/service/output.hpp"
#include "app/telemetry/settings.hpp"
#include "drivers/link/byte_stream.hpp"
#include "ipc/latest.hpp"
#include "ipc/telemetry/acoustic_status.hpp"

namespace reckon {

/// Hands a modem one status in each period. A link that is gone is opened anew for the next.
class AcousticOutput : public Output {
 public:
  AcousticOutput(AcousticSettings settings, WarningHandler warn)
      : settings_(std::move(settings)), warn_(std::move(warn)) {}

  void on_pose(const NumberedPose& pose) override;
  void on_health(const FilterHealth& health, Bytes encoded) override;
  void run(const std::stop_token& stop) override;

 private:
  struct Known {
    telemetry::AcousticStatus status;
    /// When the last pose came, on the host's clock.
    TimeNs posed_ns = kNever;
  };

  /// Returns what went wrong, if anything did.
  std::string send(const telemetry::AcousticStatus& status);

  AcousticSettings settings_;
  WarningHandler warn_;
  /// The publisher's thread's, and its way to the output's own.
  Known known_;
  Latest<Known> latest_;
  std::unique_ptr<ByteStream> stream_;
};

}  // namespace reckon
