#pragma once

#include "drivers/protocol.hpp"
#include "drivers/teledyne/script.hpp"

namespace reckon::teledyne {

/// Finds the unit's baud rate, stops it, sets it up and starts it.
///
/// One search takes under three seconds, and then gives up: a unit that a break has woken too late is at its
/// prompt for the next. That keeps the way back short, whenever the unit returns.
class Dialogue {
 public:
  Dialogue(const Settings& settings, ProtocolStatus& status);

  void begin(TimeNs now_ns, LinkControl& link);
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link);
  /// An ensemble has come: the rate is right, and the unit is pinging.
  void hear_ensemble(TimeNs now_ns, LinkControl& link);
  TimeNs tick(TimeNs now_ns, LinkControl& link);

  [[nodiscard]] bool is_over() const { return phase_ == Phase::over; }
  /// The unit pings on through every break, with settings of its own.
  [[nodiscard]] bool was_ignored() const { return was_ignored_; }

 private:
  enum class Phase : std::uint8_t {
    asking,    ///< a bare line end has been sent, for a prompt
    breaking,  ///< the line is held
    waking,    ///< after a break
    leaving,   ///< a soft break is on the wire, before the next rate
    pausing,   ///< before a command
    awaiting,  ///< a command's reply
    starting,  ///< the first ensemble is awaited
    failed,
    over,
  };

  void enter(Phase phase, TimeNs now_ns, double duration_s);
  void ask(std::size_t rate_index, TimeNs now_ns, LinkControl& link);
  void start_break(TimeNs now_ns, LinkControl& link);
  void time_out(TimeNs now_ns, LinkControl& link);
  void start_script_here(TimeNs now_ns, LinkControl& link);
  void send_command(TimeNs now_ns, LinkControl& link);
  void read_reply(TimeNs now_ns, LinkControl& link);
  void prefer_rate(int baud);
  void give_up(std::string_view what, std::string_view detail = {});
  [[nodiscard]] std::string_view heard() const { return {heard_.data(), heard_size_}; }
  [[nodiscard]] std::string_view command() const { return script_[step_].spellings[spelling_]; }

  std::vector<Command> script_;
  ProtocolStatus& status_;
  int wanted_baud_;
  double reply_s_;
  double silence_s_;
  /// The likeliest first.
  std::array<int, 9> rates_ = {115200, 9600, 57600, 38400, 19200, 4800, 2400, 1200, 300};
  std::size_t rate_index_ = 0;

  Phase phase_ = Phase::over;
  TimeNs due_ns_ = 0;
  TimeNs next_poll_ns_ = 0;
  TimeNs last_byte_ns_ = 0;
  /// Breaks sent because an ensemble was heard.
  int stop_attempts_ = 0;
  bool pings_on_ = false;
  bool was_ignored_ = false;
  bool has_stored_ = false;
  std::size_t step_ = 0;
  std::size_t spelling_ = 0;
  /// The end of what has come since the last break or command.
  std::array<char, 4096> heard_{};
  std::size_t heard_size_ = 0;
};

}  // namespace reckon::teledyne
