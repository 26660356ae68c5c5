#pragma once

#include <cstdint>
#include <span>

namespace reckon {

/// Where the smoother keeps what grows with the dive: an array of doubles, which may live on a disk.
class Spool {
 public:
  virtual ~Spool() = default;
  /// Overwrites, or extends at the end.
  virtual void write(std::uint64_t offset, std::span<const double> values) = 0;
  virtual void read(std::uint64_t offset, std::span<double> values) = 0;
};

}  // namespace reckon
