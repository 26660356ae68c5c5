#pragma once

#include "app/supervision/realtime.hpp"
#include "app/supervision/resumption.hpp"

namespace reckon {

class Service;

/// All that lets the service run unattended: the service manager, real-time rights and the checkpoint.
class Supervisor {
 public:
  /// Before the service is made, and must outlive it. After a crash it gives `vehicle` its origin and start.
  Supervisor(Vehicle& vehicle, WarningHandler warn);

  /// Before the service starts.
  void attach(Service& service);
  /// After a stop that no failure caused. The next run then begins afresh.
  void discard_checkpoint() const;

 private:
  void resume(Vehicle& vehicle);

  WarningHandler warn_;
  Rig rig_;
  Realtime realtime_;
  CheckpointSettings checkpoint_;
  std::optional<Resumption> resumption_;
};

}  // namespace reckon
