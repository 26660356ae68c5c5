#pragma once

#include <chrono>

namespace reckon {

/// Wakes a ring's consumer. Ringing never blocks and takes no lock, which a condition variable cannot
/// promise. A ring before the wait is not lost.
class Doorbell {
 public:
  Doorbell();
  Doorbell(const Doorbell&) = delete;
  Doorbell& operator=(const Doorbell&) = delete;
  ~Doorbell();

  void ring() const;
  /// Returns whether it rang.
  bool wait(std::chrono::nanoseconds timeout) const;

 private:
  int descriptor_;
};

}  // namespace reckon
