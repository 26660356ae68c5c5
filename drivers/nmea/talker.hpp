#pragma once

#include <memory>
#include <string>

#include "drivers/nmea/sentences.hpp"
#include "drivers/protocol.hpp"
#include "ipc/latest.hpp"

namespace reckon::nmea {

/// What is known of the vehicle at one instant.
struct Report {
  /// On the host's clock, as is `expires_ns`.
  TimeNs time_ns = kNever;
  TimeNs expires_ns = kNever;
  /// Added to the host's clock, it gives Unix time.
  TimeNs utc_offset_ns = 0;
  std::optional<Position> position;
  double depth_m = 0;
  double sigma_m = 0;
  std::optional<double> true_heading_deg;
};

struct TalkerSettings {
  std::string talker = "GP";
  /// Of a GGA that has a position. 6 is dead reckoning.
  int quality = 6;
  double rate_hz = 1;
};

/// Sends GGA and HDT at a steady rate. What is not known, or no longer, goes as empty fields. Unlike a
/// driver's protocol it allocates, and expects nothing back.
class Talker : public Protocol {
 public:
  /// The most that one GGA and one HDT take.
  static constexpr std::size_t kBytesPerReport = 82 + 21;

  Talker(TalkerSettings settings, std::shared_ptr<Latest<Report>> reports)
      : settings_(std::move(settings)), reports_(std::move(reports)) {}

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes /*bytes*/, TimeNs /*now_ns*/, LinkControl& /*link*/) override {}
  TimeNs tick(TimeNs now_ns, LinkControl& link) override;
  [[nodiscard]] double silence_limit_s() const override { return INFINITY; }
  [[nodiscard]] double start_limit_s() const override { return INFINITY; }

 private:
  [[nodiscard]] std::string gga(const Report& report) const;
  [[nodiscard]] std::string hdt(const Report& report) const;

  TalkerSettings settings_;
  std::shared_ptr<Latest<Report>> reports_;
  TimeNs due_ns_ = 0;
  /// Of the last report that went over this connection.
  std::optional<TimeNs> sent_ns_;
};

}  // namespace reckon::nmea
