#include "drivers/bar30/emulator.hpp"

#include <deque>
#include <utility>

#include "drivers/bar30/bus.hpp"
#include "drivers/bar30/settings.hpp"

namespace reckon::bar30 {
namespace {

constexpr TimeNs kResetTimeNs = 3'000'000;
/// About 10 °C, so that the second-order terms matter.
constexpr std::int64_t kBelowReferenceCount = 320'000;

/// The data sheets' examples.
Prom example_prom(Model model) {
  Prom prom = model == Model::ms5837_30ba ? Prom{0x0340, 34982, 36352, 20328, 22354, 26646, 26146}
                                          : Prom{0, 46372, 43981, 29059, 27842, 31553, 28165};
  prom[0] |= crc_of(prom) << 12;
  return prom;
}

class ChipEmulator : public Emulator {
 public:
  explicit ChipEmulator(const DeviceSetup& setup)
      : settings_(setup),
        prom_(example_prom(settings_.model)),
        temperature_count_(static_cast<std::uint32_t>((std::int64_t{prom_[5]} << 8) - kBelowReferenceCount)),
        longest_hold_ns_(std::max<TimeNs>(2'000'000'000, 3 * settings_.period_ns)) {}

  void power_on(TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    request_.clear();
    conversion_ = {};
    was_reset_ = false;
  }
  void connected(TimeNs /*now_ns*/, EmulatedPort& /*port*/) override { request_.clear(); }

  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) override {
    for (const std::uint8_t byte : bytes) {
      request_.push_back(byte);
      if (request_.size() < kRequestBytes) continue;
      const std::size_t count = request_[2];
      const bool heard = request_[0] == kAddress && count <= kMaxReplyBytes && now_ns >= awake_ns_;
      const auto result = heard ? obey(request_[1], now_ns) : std::nullopt;
      std::array<std::uint8_t, 1 + kMaxReplyBytes> answer{};
      store<std::uint32_t, std::endian::big>(answer, 0, result.value_or(0));
      answer[0] = result ? kAcknowledged : kNotAcknowledged;
      port.send(Bytes(answer).first(result ? 1 + count : 1));
      request_.clear();
    }
  }

  void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& /*port*/) override {
    const auto* sample = std::get_if<DepthSample>(&arrival.measurement.sample);
    const TimeNs time_ns = arrival.measurement.time_ns;
    if (sample == nullptr || !std::isfinite(sample->depth_m)) return;
    if (depths_.empty() || time_ns > depths_.back().time_ns) depths_.push_back({time_ns, sample->depth_m});
    while (depths_.size() > 2 && depths_[1].time_ns < now_ns - settings_.delay_ns - longest_hold_ns_)
      depths_.pop_front();
  }

 private:
  struct Depth {
    TimeNs time_ns;
    double depth_m;
  };
  struct Running {
    bool of_pressure = false;
    TimeNs middle_ns = 0;
    TimeNs end_ns = kMaxTimeNs;
  };

  /// The 24 bits that a read would clock out; nothing for no acknowledgement.
  std::optional<std::uint32_t> obey(std::uint8_t command, TimeNs now_ns) {
    const std::size_t index = (command & 0x0F) / 2;
    const int kind = command & 0xF1;
    if (command == kReset) {
      conversion_ = {};
      was_reset_ = true;
      awake_ns_ = now_ns + kResetTimeNs;
      return 0;
    }
    if (kind == kReadProm && index < prom_.size()) return was_reset_ ? prom_[index] << 8 : 0;
    if ((kind == kConvertPressure || kind == kConvertTemperature) && index < kConversionWaitNs.size()) {
      conversion_ = {kind == kConvertPressure, now_ns + conversion_ns(index) / 2,
                     now_ns + conversion_ns(index)};
      return 0;
    }
    if (command != kReadResult) return std::nullopt;
    const Running ended = std::exchange(conversion_, {});
    if (now_ns < ended.end_ns) return 0;
    if (!ended.of_pressure) return temperature_count_;
    // Where the dive has no depth there is no result: any depth that it made up would be believed.
    const auto depth_m = depth_at(ended.middle_ns - settings_.delay_ns);
    return depth_m ? pressure_count(*depth_m) : 0;
  }

  [[nodiscard]] std::optional<double> depth_at(TimeNs time_ns) const {
    const auto after = std::ranges::upper_bound(depths_, time_ns, {}, &Depth::time_ns);
    if (after == depths_.begin() || time_ns - after[-1].time_ns > longest_hold_ns_) return std::nullopt;
    const Depth& before = after[-1];
    if (after == depths_.end()) return before.depth_m;
    return std::lerp(before.depth_m, after->depth_m,
                     to_seconds(time_ns - before.time_ns) / to_seconds(after->time_ns - before.time_ns));
  }

  /// The largest count that does not read deeper.
  [[nodiscard]] std::uint32_t pressure_count(double depth_m) const {
    std::uint32_t count = 0;
    for (std::uint32_t bit = 1U << 23; bit != 0; bit >>= 1) {
      const double pressure_pa =
          compensate(settings_.model, prom_, count | bit, temperature_count_).pressure_pa;
      if (settings_.depth_m(pressure_pa - settings_.surface_pa.value_or(kStandardAirPa)) <= depth_m)
        count |= bit;
    }
    return count;
  }

  Settings settings_;
  Prom prom_;
  std::uint32_t temperature_count_;
  TimeNs longest_hold_ns_;
  std::deque<Depth> depths_;
  std::vector<std::uint8_t> request_;
  Running conversion_{};
  TimeNs awake_ns_ = kNever;
  bool was_reset_ = false;
};

}  // namespace

std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup) {
  return std::make_unique<ChipEmulator>(setup);
}

}  // namespace reckon::bar30
