#include "ipc/telemetry/ledger.hpp"

namespace reckon::telemetry {

Ledger::Ruling Ledger::enter(const Order& order, TimeNs now_ns) {
  constexpr std::size_t kMostEntries = 1024;
  std::erase_if(entries_, [now_ns](const auto& entry) {
    return entry.second.answer && now_ns - entry.second.entered_ns > 3 * kCommandLifeNs;
  });
  const Key key(order.station, order.id);
  if (const auto known = entries_.find(key); known != entries_.end()) return {false, known->second.answer};

  const auto refuse = [&order](const char* reason) {
    return Ruling{false, Acknowledgement{order.id, Outcome::refused, reason}};
  };
  if (!accepts_commands_) return refuse("this vehicle takes no commands");
  if (order.run != run_) return refuse("the vehicle has restarted since it was given");
  const auto now_ms = static_cast<std::uint64_t>(now_ns / 1'000'000);
  if (order.clock_ms > now_ms || now_ms - order.clock_ms > kCommandLifeNs / 1'000'000)
    return refuse("it was too long on its way");
  // No answer, since a later copy may yet find room.
  if (entries_.size() == kMostEntries) return {};
  entries_[key] = {now_ns};
  return {true};
}

Acknowledgement Ledger::settle(const Key& key, const std::string& refusal) {
  Acknowledgement answer{key.second, refusal.empty() ? Outcome::applied : Outcome::refused, refusal};
  entries_.at(key).answer = answer;
  return answer;
}

}  // namespace reckon::telemetry
