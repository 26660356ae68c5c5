#pragma once

#include <atomic>
#include <set>

#include "common/input_error.hpp"
#include "config/vehicle.hpp"

namespace reckon {

/// The section `realtime`. What the system refuses is a warning, given once.
class Realtime {
 public:
  /// Without the section it asks for nothing, unless `by_default`.
  Realtime(const Vehicle& vehicle, bool by_default, WarningHandler warn);

  /// Before any thread is made, since they inherit its CPUs.
  void prepare_process() const;
  /// On a new thread of the service, with its name. Only those on the way from a sensor to a pose are raised.
  void prepare_thread(const std::string& name);

 private:
  void lock_memory() const;

  WarningHandler warn_;
  int priority_ = 0;
  bool locks_memory_ = false;
  std::vector<int> cpus_;
  std::vector<int> other_cpus_;
  std::set<std::string> urgent_threads_;
  std::atomic<bool> told_of_priority_ = false;
  std::atomic<bool> told_of_cpus_ = false;
};

}  // namespace reckon
