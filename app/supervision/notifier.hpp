#pragma once

#include "app/service/output.hpp"
#include "app/supervision/progress.hpp"
#include "common/input_error.hpp"

namespace reckon {

/// Whether a service manager listens for notifications.
[[nodiscard]] bool is_managed();
void notify_stopping();

/// Tells the service manager of readiness and status, and feeds its watchdog, once for each of the filter's
/// reports. It has no timer, so whatever stops the reports starves the watchdog.
class Notifier : public Output {
 public:
  Notifier(const Rig& rig, WarningHandler warn);

  void on_pose(const NumberedPose& /*pose*/) override {}
  void on_health(const FilterHealth& health, Bytes encoded) override;
  void run(const std::stop_token& stop) override;

 private:
  void tell(const FilterHealth& health);

  Progress progress_;
  WarningHandler warn_;
  SpscRing<FilterHealth> reports_{4};
  Doorbell bell_;
  bool is_ready_ = false;
  std::string status_;
};

}  // namespace reckon
