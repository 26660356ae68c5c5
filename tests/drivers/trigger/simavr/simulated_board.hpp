#pragma once

#include <deque>
#include <vector>

#include "common/bytes.hpp"
#include "common/time.hpp"

struct avr_t;
struct avr_irq_t;

namespace reckon::test {

/// The firmware's .hex file, as it would be flashed, in simavr's ATmega328P.
class SimulatedBoard {
 public:
  struct Pin {
    std::vector<TimeNs> rises_ns;
    std::vector<TimeNs> falls_ns;
    bool high = false;
  };

  /// `clock_error` is the share by which its resonator runs fast.
  explicit SimulatedBoard(double clock_error = 0);
  SimulatedBoard(const SimulatedBoard&) = delete;
  SimulatedBoard& operator=(const SimulatedBoard&) = delete;
  ~SimulatedBoard();

  [[nodiscard]] TimeNs now_ns() const;
  /// Runs for about a millisecond, and returns the bytes that have crossed the line meanwhile.
  std::vector<std::uint8_t> step();
  void write(Bytes bytes) { to_board_.insert(to_board_.end(), bytes.begin(), bytes.end()); }
  void reset();
  /// Sends the program into an endless loop.
  void hang();
  /// The baud rate that the firmware has set, at 16 MHz.
  [[nodiscard]] double baud() const;

  /// D9 and D10.
  std::array<Pin, 2> pins;

 private:
  void set_level(Pin& pin, bool high) const;

  avr_t* avr_;
  double clock_hz_;
  std::deque<std::uint8_t> to_board_;
  /// With the time at which each one's stop bit ends.
  std::deque<std::pair<TimeNs, std::uint8_t>> from_board_;
};

}  // namespace reckon::test
