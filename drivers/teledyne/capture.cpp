#include "drivers/teledyne/capture.hpp"

#include <fmt/format.h>

#include "drivers/teledyne/binary_formats.hpp"
#include "drivers/teledyne/framing.hpp"
#include "drivers/teledyne/solution.hpp"

namespace reckon::teledyne {
namespace {

/// Follows the unit's clock, but always rises.
class RisingClock {
 public:
  TimeNs next(std::optional<TimeNs> clock_ns) {
    constexpr TimeNs kLeastStepNs = 1'000'000;
    constexpr TimeNs kSecondNs = 1'000'000'000;
    if (clock_ns && *clock_ns + shift_ns_ > kMaxTimeNs - kMaxTimeNs / 100) clock_ns.reset();
    if (!clock_ns || *clock_ns + shift_ns_ <= last_ns_) ++repairs_;
    // A clock that was set back runs on from where it was, so that later intervals stay true.
    if (clock_ns && *clock_ns + shift_ns_ < last_ns_ - kSecondNs)
      shift_ns_ = last_ns_ + kSecondNs - *clock_ns;
    return last_ns_ = std::max(clock_ns ? *clock_ns + shift_ns_ : 0, last_ns_ + kLeastStepNs);
  }
  [[nodiscard]] std::size_t repairs() const { return repairs_; }

 private:
  TimeNs last_ns_ = 0;
  TimeNs shift_ns_ = 0;
  std::size_t repairs_ = 0;
};

}  // namespace

std::optional<Capture> read_pd0_capture(Bytes file) {
  std::vector<Ensemble> ensembles;
  std::size_t skipped = 0;
  for (Bytes rest = file; !rest.empty();) {
    const auto [kind, size] = scan(rest);
    const auto ensemble = kind == Scan::Kind::pd0 ? decode_pd0(rest.first(size), {}) : std::nullopt;
    if (ensemble) ensembles.push_back(*ensemble);
    skipped += ensemble ? 0 : 1;
    rest = rest.subspan(ensemble ? size : 1);
  }
  // A recording of a whole vehicle holds some ensembles too.
  if (ensembles.empty() || skipped > file.size() / 4 * 3 || text_of(file).starts_with("\x89MCAP"))
    return std::nullopt;

  Capture capture{{SensorType::dvl}};
  RisingClock clock;
  std::size_t locked = 0;
  for (std::size_t k = 0; k < ensembles.size(); ++k) {
    Ensemble ensemble = ensembles[k];
    // A unit with two heads says up in every other ensemble, while it tracks the bottom below.
    ensemble.head.looks_up &= ensembles[k > 0 ? k - 1 : 1 % ensembles.size()].head.looks_up;
    const TimeNs time_ns = clock.next(ensemble.clock_ns);
    if (const auto attitude = solve_attitude(ensemble, {})) {
      capture.sensors = {SensorType::dvl, SensorType::ahrs};
      capture.measurements.push_back({time_ns, 1, *attitude});
    }
    const DvlSample velocity = solve_velocity(ensemble, {});
    capture.measurements.push_back({time_ns, 0, velocity});
    locked += velocity.valid ? 1 : 0;
  }
  if (skipped > 0)
    capture.warnings.push_back(fmt::format("skipped {} bytes that are no PD0 ensemble", skipped));
  if (locked == 0) capture.warnings.emplace_back("no ensemble has a velocity over the bottom");
  if (clock.repairs() > 0) {
    capture.warnings.push_back(fmt::format(
        "the unit's clock is unset or fails to rise in {} ensembles; times were moved on", clock.repairs()));
  }
  return capture;
}

}  // namespace reckon::teledyne
