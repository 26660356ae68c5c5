#include "drivers/mavlink/sensors.hpp"

namespace reckon::mavlink {
namespace {

// Well beyond what any autopilot's sensors can show.
constexpr double kMostForceMS2 = 1000;
constexpr double kMostRateRadS = 100;
constexpr double kMostAngleRad = 6.3;
constexpr double kLeastPa = 30e3;
constexpr double kMostPa = 1.2e8;
/// A stamp that is back by less than this is a router's repeat, or a datagram out of order, and no restart.
constexpr TimeNs kLongestRepeatNs = 500'000'000;

bool is_within(const Floats3& values, double limit) {
  return std::ranges::all_of(values, [limit](float value) { return std::abs(value) <= limit; });
}

Triple widened(const Floats3& values) {
  return {values[0], values[1], values[2]};
}

/// ArduPilot cuts toward zero, so the middle of a step lies half a step further out.
Triple from_steps(const std::array<std::int16_t, 3>& steps, double step) {
  Triple values{};
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = steps[k] == 0 ? 0 : step * (steps[k] + std::copysign(0.5, steps[k]));
  return values;
}

}  // namespace

Sensors::Sensors(const DeviceSetup& setup, DeviceSink& sink)
    : sink_(sink),
      delay_ns_(setup.delay_ns()),
      barometer_(Barometer::of(setup)),
      surface_(barometer_ ? barometer_->water.surface_pa : std::nullopt) {
  if (const auto value = setup.keys.find("imu_message")) {
    constexpr std::array kIds = {MessageId::raw_imu, MessageId::highres_imu};
    stated_imu_message_ = kIds.at(value->one_of({name_of(kIds[0]), name_of(kIds[1])}));
  }
  for (const AttachedSensor& sensor : setup.sensors) {
    Stream stream{sensor.id, sensor.type, sensor.rate_hz, MessageId::attitude};
    if (sensor.type == SensorType::imu) stream.message = stated_imu_message_;
    if (sensor.type == SensorType::depth && barometer_) stream.message = barometer_->message;
    if (stream.rate_hz <= 0) stream.rate_hz = sensor.type == SensorType::imu ? 50 : 10;
    streams_.push_back(stream);
  }
}

void Sensors::restart() {
  for (Stream& stream : streams_) {
    stream.clock.forget();
    stream.last_device_ns = kNever;
    stream.heard = stream.slow_checks = 0;
  }
}

void Sensors::learn_autopilot(std::uint8_t autopilot) {
  // Only ArduPilot gives RAW_IMU units, and its older releases have nothing finer.
  const MessageId usual = autopilot == Heartbeat::ardupilot ? MessageId::raw_imu : MessageId::highres_imu;
  for (Stream& stream : streams_) {
    if (stream.type == SensorType::imu) stream.message = stated_imu_message_.value_or(usual);
  }
}

bool Sensors::take(MessageId id, const Message& message, TimeNs arrival_ns, TimeNs link_delay_ns) {
  const auto stream = std::ranges::find(streams_, id, &Stream::message);
  const auto* raw = std::get_if<RawImu>(&message);
  if (stream == streams_.end() || (raw != nullptr && raw->instance != 0)) return false;
  ++stream->heard;
  const Reading reading = read(message);
  if (!reading.is_possible || reading.time_us > kMaxTimeNs / 1000) {
    sink_.lose(stream->sensor);
    return true;
  }
  const TimeNs device_ns = static_cast<TimeNs>(reading.time_us) * 1000;
  if (device_ns <= stream->last_device_ns && device_ns > stream->last_device_ns - kLongestRepeatNs)
    return true;
  stream->last_device_ns = device_ns;
  const TimeNs stamp_ns = stream->clock.map(device_ns, arrival_ns) - link_delay_ns - delay_ns_;
  stream->last_stamp_ns = std::max(stamp_ns, stream->last_stamp_ns + 1);
  if (reading.sample) sink_.push({stream->last_stamp_ns, stream->sensor, *reading.sample});
  return true;
}

Sensors::Reading Sensors::read(const Message& message) {
  if (const auto* raw = std::get_if<RawImu>(&message)) {
    return {raw->time_us, true,
            ImuSample{from_steps(raw->rate, RawImu::kRateStepRadS),
                      from_steps(raw->force, RawImu::kForceStepMS2)}};
  }
  if (const auto* imu = std::get_if<HighresImu>(&message)) {
    return {imu->time_us,
            is_within(imu->rate_rad_s, kMostRateRadS) && is_within(imu->force_m_s2, kMostForceMS2),
            ImuSample{widened(imu->rate_rad_s), widened(imu->force_m_s2)}};
  }
  if (const auto* attitude = std::get_if<Attitude>(&message)) {
    return {attitude->time_ms * std::uint64_t{1000}, is_within(attitude->rpy_rad, kMostAngleRad),
            AttitudeSample{widened(attitude->rpy_rad)}};
  }
  return read_pressure(std::get<ScaledPressure>(message));
}

Sensors::Reading Sensors::read_pressure(const ScaledPressure& pressure) {
  const double pressure_pa = 100.0 * pressure.absolute_hpa;
  Reading reading{pressure.time_ms * std::uint64_t{1000}, pressure_pa >= kLeastPa && pressure_pa <= kMostPa};
  if (!reading.is_possible || !barometer_) return reading;
  if (const auto surface_pa = surface_.pressure_pa(pressure_pa))
    reading.sample = DepthSample{barometer_->water.depth_m(pressure_pa - *surface_pa)};
  return reading;
}

}  // namespace reckon::mavlink
