#pragma once

#include <deque>

#include "app/service/station_links.hpp"
#include "estimator/rig.hpp"
#include "ipc/telemetry/server.hpp"

namespace reckon {

/// Checks the stations' commands, hands the sound ones to the filter's thread, and answers each.
class CommandDesk {
 public:
  /// All must outlive it. `tell` hears of each command that is applied.
  CommandDesk(const Rig& rig, StationLinks& links, telemetry::Server& server, WarningHandler tell)
      : rig_(rig), links_(links), server_(server), tell_(std::move(tell)) {}

  void take(const telemetry::Server::Given& given);
  /// Passes on the filter's answers.
  void answer();

 private:
  /// Empty if nothing is wrong, and `command` is then filled in.
  [[nodiscard]] std::string translate(const telemetry::Command& given, OperatorCommand& command) const;

  const Rig& rig_;
  StationLinks& links_;
  telemetry::Server& server_;
  WarningHandler tell_;
  std::deque<telemetry::Server::Given> under_way_;
};

}  // namespace reckon
