#pragma once

#include "drivers/teledyne/settings.hpp"

namespace reckon::teledyne {

struct Command {
  enum class Role : std::uint8_t {
    needed,
    optional,  ///< some models lack it
    baud,      ///< sent only if the unit was found at another rate
    store,     ///< sent only once, to spare the unit's memory
    start,     ///< answered by data, and not by a prompt
  };

  Role role = Role::needed;
  /// Tried in turn, until the unit takes one.
  std::vector<std::string> spellings;
};

/// What to tell a unit that is at its prompt. The last command starts it.
[[nodiscard]] std::vector<Command> start_script(const Settings& settings);

}  // namespace reckon::teledyne
