#include "drivers/bar30/gauge.hpp"

#include "drivers/link/back_off.hpp"

namespace reckon::bar30 {
namespace {

constexpr TimeNs kResetWaitNs = 10'000'000;
constexpr TimeNs kRetryWaitNs = 20'000'000;
/// The watchdog's: how long a depth may be overdue.
constexpr TimeNs kOverdueLimitNs = 1'000'000'000;
constexpr std::string_view kOtherModel = "its calibration is not like this model's: check 'model'";

}  // namespace

void Gauge::run() {
  BackOff back_off;
  while (!host_.stopping()) {
    bus_ = host_.open(cause_);
    if (bus_ && status_.state == DeviceState::connecting) status_.problem = {};
    status_.state = bus_ ? DeviceState::starting : DeviceState::connecting;
    if (bus_) sink_.report(status_);
    if (bus_ && start_chip()) sample_while_sound();
    bus_.reset();
    if (host_.stopping()) return;
    if (status_.state == DeviceState::streaming) {
      ++status_.interruptions;
      status_.state = DeviceState::starting;
      back_off.reset();
    }
    status_.problem = cause_;
    sink_.report(status_);
    host_.sleep_until(host_.now_ns() + to_ns(back_off.next_s()));
  }
}

bool Gauge::start_chip() {
  if (!ask(kReset, 0)) return false;
  host_.sleep_until(host_.now_ns() + kResetWaitNs);
  // Twice, since one damaged reading in sixteen passes a CRC of four bits.
  const auto first = read_prom();
  const auto second = first ? read_prom() : std::nullopt;
  if (!first || !second) return false;
  if (*first != *second || !is_sound(*first)) {
    ++status_.bad_frames;
    cause_ =
        "its calibration memory reads blank or damaged; check the wiring, and that the chip is an MS5837";
    return false;
  }
  prom_ = *first;
  status_.identity = ShortText("MS5837-") += kModelNames[static_cast<std::size_t>(settings_.model)];
  return true;
}

std::optional<Prom> Gauge::read_prom() {
  Prom prom{};
  for (std::size_t k = 0; k < prom.size(); ++k) {
    const auto word = ask(static_cast<std::uint8_t>(kReadProm + 2 * k), 2);
    if (!word) return std::nullopt;
    prom[k] = static_cast<std::uint16_t>(*word);
  }
  return prom;
}

void Gauge::sample_while_sound() {
  ReadingCheck check(settings_.model);
  for (TimeNs due_ns = host_.now_ns(); bus_ && !host_.stopping();) {
    const TimeNs begun_ns = host_.now_ns();
    const bool sent = sample(check);
    sink_.report(status_);
    if (sent) {
      // It keeps its beat through a small delay, and does not make up for a long one.
      due_ns = (begun_ns - due_ns < settings_.period_ns / 2 ? due_ns : begun_ns) + settings_.period_ns;
    } else if (begun_ns - due_ns > kOverdueLimitNs) {
      return;
    }
    host_.sleep_until(sent ? due_ns : host_.now_ns() + kRetryWaitNs);
  }
}

bool Gauge::sample(ReadingCheck& check) {
  const auto pressure = convert(kConvertPressure);
  const auto temperature = pressure ? convert(kConvertTemperature) : std::nullopt;
  if (!pressure || !temperature) {
    if (bus_ && !host_.stopping()) count_bad_reading();
    return false;
  }
  const Compensated reading = compensate(settings_.model, prom_, pressure->count, temperature->count);
  const ReadingCheck::Verdict verdict = check.judge(reading, pressure->middle_ns);
  if (verdict == ReadingCheck::Verdict::impossible) {
    cause_ = "its readings are impossible; ";
    cause_ += looks_like(prom_, settings_.model) ? "check the wiring, and that nothing else reads the chip"
                                                 : kOtherModel;
    count_bad_reading();
    return false;
  }
  ++status_.good_frames;
  if (verdict == ReadingCheck::Verdict::unconfirmed) return false;
  const auto surface_pa = surface_.pressure_pa(reading.pressure_pa);
  if (!surface_pa) return false;
  sink_.push({pressure->middle_ns - settings_.delay_ns, settings_.sensor,
              DepthSample{settings_.depth_m(reading.pressure_pa - *surface_pa)}});
  status_.state = DeviceState::streaming;
  status_.problem = remark_on(reading);
  return true;
}

void Gauge::count_bad_reading() {
  ++status_.bad_frames;
  if (status_.state == DeviceState::streaming) sink_.lose(settings_.sensor);
}

std::optional<Gauge::Conversion> Gauge::convert(std::uint8_t command) {
  const TimeNs asked_ns = host_.now_ns();
  if (!ask(static_cast<std::uint8_t>(command + 2 * settings_.level), 0)) return std::nullopt;
  const TimeNs begun_ns = host_.now_ns();
  host_.sleep_until(begun_ns + kConversionWaitNs[settings_.level]);
  const auto count = ask(kReadResult, 3);
  if (!count) return std::nullopt;
  if (*count == 0 || *count == kFullScaleCount) {
    cause_ = "its conversions give no result; check its power, and that nothing else reads the chip";
    return std::nullopt;
  }
  return Conversion{*count, asked_ns + (begun_ns - asked_ns + conversion_ns(settings_.level)) / 2};
}

std::optional<std::uint32_t> Gauge::ask(std::uint8_t command, std::size_t reply_bytes) {
  std::array<std::uint8_t, 4> number{};
  const auto reply = std::span(number).last(reply_bytes);
  sink_.trace(Direction::to_device, host_.now_ns(), {&command, 1});
  const Transfer outcome = bus_->transfer(command, reply, cause_);
  if (outcome == Transfer::broken) bus_.reset();
  if (outcome != Transfer::done) return std::nullopt;
  status_.bytes += reply.size();
  if (!reply.empty()) sink_.trace(Direction::from_device, host_.now_ns(), reply);
  return load<std::uint32_t, std::endian::big>(number, 0);
}

ShortText Gauge::remark_on(const Compensated& reading) const {
  if (!looks_like(prom_, settings_.model)) return kOtherModel;
  if (reading.pressure_pa > (settings_.model == Model::ms5837_30ba ? 30e5 : 2e5))
    return "the pressure is beyond the chip's rated range";
  return surface_.remark();
}

}  // namespace reckon::bar30
