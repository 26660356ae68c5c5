#pragma once

#include <string_view>

#include "drivers/teledyne/ensemble.hpp"

namespace reckon::teledyne {

/// Gathers the lines of PD6 into ensembles. The format has no checksum, so each line is read strictly, and
/// the speed in one frame is checked against that in another.
class Pd6Reader {
 public:
  enum class Outcome : std::uint8_t { taken, bad, complete };

  explicit Pd6Reader(const Head& head) : head_(head) {}

  /// Takes a line that scan() has found.
  Outcome read(std::string_view line, TimeNs first_byte_ns, int baud);
  void clear() { is_open_ = false; }

  // Both hold from an outcome of `complete` until the next line.
  [[nodiscard]] const Ensemble& ensemble() const { return ensemble_; }
  [[nodiscard]] TimeNs first_byte_ns() const { return first_byte_ns_; }

 private:
  struct Fields;

  bool read_attitude(const Fields& fields);
  bool read_time(const Fields& fields);
  bool read_instrument_velocity(const Fields& fields);
  bool read_ship_velocity(const Fields& fields);
  bool finish(const Fields& fields);

  Head head_;
  Ensemble ensemble_;
  TimeNs first_byte_ns_ = 0;
  std::size_t byte_count_ = 0;
  bool is_open_ = false;
  bool has_velocity_line_ = false;
  double ship_speed_m_s_ = NAN;
};

}  // namespace reckon::teledyne
