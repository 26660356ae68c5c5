#pragma once

#include "drivers/teledyne/encoder.hpp"
#include "drivers/teledyne/settings.hpp"

namespace reckon::teledyne {

/// The commands of an emulated unit, and the settings that they change.
class EmulatedConsole {
 public:
  /// The keys say what the unit has in its memory.
  explicit EmulatedConsole(const Settings& settings);

  /// Back to what is in its memory.
  void power_on() { active_ = stored_; }
  [[nodiscard]] std::string banner() const;
  /// Obeys a line, and returns what the unit prints before its next prompt.
  std::string obey(std::string_view line);

  [[nodiscard]] const OutputSetup& output() const { return active_.output; }
  [[nodiscard]] int baud() const { return active_.baud; }

 private:
  struct Memory {
    OutputSetup output;
    int baud = kDefaultBaud;
  };

  [[nodiscard]] bool knows(const std::string& name, bool as_expert) const;
  /// False if the argument is wrong.
  bool set(const std::string& name, const std::string& argument);

  Model model_;
  Memory stored_;
  Memory active_;
};

}  // namespace reckon::teledyne
