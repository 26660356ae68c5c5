#pragma once

#include <map>

#include "ipc/telemetry/protocol.hpp"

namespace reckon::telemetry {

/// Remembers each command for as long as a copy of it could still be accepted, so that none is applied twice.
class Ledger {
 public:
  /// A station's number, and its own for the command.
  using Key = std::pair<std::uint64_t, std::uint64_t>;
  struct Ruling {
    bool is_new = false;
    /// Nothing for one that is new, or that is still being applied.
    std::optional<Acknowledgement> answer;
  };

  explicit Ledger(const Hello& hello) : run_(hello.run), accepts_commands_(hello.accepts_commands) {}

  /// `now_ns` is the age of the run.
  Ruling enter(const Order& order, TimeNs now_ns);
  /// For one that was new. `refusal` is empty if it was applied.
  Acknowledgement settle(const Key& key, const std::string& refusal);

 private:
  struct Entry {
    TimeNs entered_ns = 0;
    std::optional<Acknowledgement> answer;
  };

  std::uint64_t run_;
  bool accepts_commands_;
  std::map<Key, Entry> entries_;
};

}  // namespace reckon::telemetry
