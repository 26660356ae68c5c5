#include "app/supervision/warning_limiter.hpp"

#include <algorithm>
#include <utility>

namespace reckon {
namespace {

constexpr TimeNs kWarningBurst = 10;
constexpr TimeNs kWarningPeriodNs = 60'000'000'000;
/// Any further kinds share one allowance.
constexpr std::size_t kMaxWarningKinds = 64;

std::string kind_of_warning(const std::string& message) {
  std::string kind;
  bool is_quoted = false;
  for (const char c : message) {
    if (c == '\'') is_quoted = !is_quoted;
    if (is_quoted || c < '0' || c > '9') kind += c;
  }
  return kind;
}

}  // namespace

std::string WarningLimiter::Kind::take(TimeNs now_ns) {
  if (held == 0 || rested_ns > now_ns + (kWarningBurst - 1) * kWarningPeriodNs) return {};
  rested_ns = std::max(rested_ns, now_ns) + kWarningPeriodNs;
  const std::uint64_t others = std::exchange(held, 0) - 1;
  return others == 0 ? last : last + " (and " + std::to_string(others) + " more like it)";
}

void WarningLimiter::warn(const std::string& message, TimeNs now_ns) {
  std::string key = kind_of_warning(message);
  std::string line;
  {
    const std::scoped_lock lock(mutex_);
    if (kinds_.size() >= kMaxWarningKinds && !kinds_.contains(key)) key.clear();
    Kind& kind = kinds_[key];
    ++kind.held;
    kind.last = message;
    kind.last_ns = now_ns;
    line = kind.take(now_ns);
  }
  if (!line.empty()) print_(line);
}

void WarningLimiter::release(TimeNs now_ns) {
  // In the order in which they happened, so that the last word on a device is its present state.
  std::multimap<TimeNs, std::string> lines;
  {
    const std::scoped_lock lock(mutex_);
    for (auto& [key, kind] : kinds_) {
      if (std::string line = kind.take(now_ns); !line.empty()) lines.emplace(kind.last_ns, std::move(line));
    }
    std::erase_if(kinds_, [now_ns](const auto& entry) { return entry.second.rested_ns <= now_ns; });
  }
  for (const auto& entry : lines) print_(entry.second);
}

}  // namespace reckon
