#include "app/supervision/realtime.hpp"

#include <fmt/format.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace reckon {
namespace {

/// Below the kernel's interrupt threads, which bring the measurements.
constexpr int kDefaultPriority = 40;
constexpr std::string_view kFilterThread = "reckon-filter";

std::vector<int> read_cpus(const std::optional<YamlValue>& value) {
  if (!value) return {};
  std::vector<int> cpus;
  for (const YamlValue& item : value->is_list() ? value->items() : std::vector{*value})
    cpus.push_back(static_cast<int>(item.integer({0, CPU_SETSIZE - 1})));
  return cpus;
}

/// The complaint, if this thread cannot be kept to those CPUs.
std::optional<std::string> keep_to(const std::vector<int>& cpus, std::string_view key) {
  if (cpus.empty()) return std::nullopt;
  cpu_set_t set;
  CPU_ZERO(&set);
  for (const int cpu : cpus) CPU_SET(cpu, &set);
  if (::sched_setaffinity(0, sizeof(set), &set) == 0) return std::nullopt;
  return fmt::format("realtime.{} is ignored: this process may use none of the CPUs {}", key,
                     fmt::join(cpus, ", "));
}

}  // namespace

Realtime::Realtime(const Vehicle& vehicle, bool by_default, WarningHandler warn)
    : warn_(std::move(warn)), urgent_threads_{std::string(kFilterThread), "reckon-publish"} {
  const YamlValue* section = vehicle.part("realtime");
  if (section != nullptr || by_default) {
    priority_ = kDefaultPriority;
    locks_memory_ = true;
  }
  if (section != nullptr) {
    section->allow_keys({"priority", "cpus", "other_cpus", "lock_memory"});
    if (const auto priority = section->find("priority"))
      priority_ = static_cast<int>(priority->integer({0, 99}));
    if (const auto lock = section->find("lock_memory")) locks_memory_ = lock->flag();
    cpus_ = read_cpus(section->find("cpus"));
    other_cpus_ = read_cpus(section->find("other_cpus"));
  }
  // Decoding images and pings takes long enough to delay the rest.
  const auto is_bulky = [&vehicle](SensorId id) {
    const SensorType type = vehicle.rig.sensors[id].type;
    return type == SensorType::camera || type == SensorType::sidescan;
  };
  for (std::size_t k = 0; k < vehicle.devices.size(); ++k) {
    if (std::ranges::none_of(vehicle.devices[k].sensors, is_bulky))
      urgent_threads_.insert("reckon-device" + std::to_string(k));
  }
}

void Realtime::prepare_process() const {
  if (const auto complaint = keep_to(other_cpus_, "other_cpus")) warn_(*complaint);
  if (locks_memory_) lock_memory();
}

void Realtime::lock_memory() const {
  // Under a limit the lock might succeed now, and make an allocation fail in mid-dive.
  const rlimit unlimited{RLIM_INFINITY, RLIM_INFINITY};
  if (::setrlimit(RLIMIT_MEMLOCK, &unlimited) != 0) {
    warn_(
        "memory is not locked, so paging may delay poses: it needs LimitMEMLOCK=infinity or ulimit -l "
        "unlimited");
    return;
  }
  // As each page is first used, or every thread's whole stack would take up memory.
  if (::mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0)
    warn_("memory is not locked, so paging may delay poses: " + std::generic_category().message(errno));
}

void Realtime::prepare_thread(const std::string& name) {
  if (!urgent_threads_.contains(name)) return;
  if (const auto complaint = keep_to(cpus_, "cpus"); complaint && !told_of_cpus_.exchange(true))
    warn_(*complaint);
  if (priority_ == 0) return;
  // The filter comes first, so that a device which floods cannot starve it.
  sched_param parameters{};
  parameters.sched_priority = name == kFilterThread ? priority_ : std::max(priority_ - 1, 1);
  // Threads that a driver's library makes do not inherit it.
  const int error = ::pthread_setschedparam(::pthread_self(), SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters);
  if (error != 0 && !told_of_priority_.exchange(true)) {
    warn_(fmt::format(
        "no real-time priority, so other programs may delay poses: {}; it needs LimitRTPRIO={} or "
        "ulimit -r {}",
        std::generic_category().message(error), priority_, priority_));
  }
}

}  // namespace reckon
