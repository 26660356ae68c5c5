#include "drivers/zeromq/message.hpp"

#include "common/sample_table.hpp"

namespace reckon::zeromq {
namespace {

// The union lists the types in SensorType's order, after its NONE, but has no camera.
static_assert(static_cast<int>(msg::InputSample::InputProfiler) ==
              static_cast<int>(SensorType::profiler) + 1);
static_assert(msg::InputSample::MAX == msg::InputSample::InputSidescan);

Triple triple_of(const msg::InputVector* vector) {
  return {vector->x(), vector->y(), vector->z()};
}

struct SampleWriter {
  using Table = flatbuffers::Offset<void>;

  static msg::InputVector vector_of(const Triple& triple) { return {triple[0], triple[1], triple[2]}; }

  Table operator()(const ImuSample& imu) const {
    const auto rate = vector_of(imu.rate_rad_s);
    const auto force = vector_of(imu.force_m_s2);
    return msg::CreateInputImu(builder, &rate, &force).Union();
  }
  Table operator()(const GyroSample& gyro) const {
    const auto rate = vector_of(gyro.rate_rad_s);
    return msg::CreateInputGyro(builder, &rate).Union();
  }
  Table operator()(const AttitudeSample& ahrs) const {
    return msg::CreateInputAhrs(builder, ahrs.rpy_rad[0], ahrs.rpy_rad[1], ahrs.rpy_rad[2]).Union();
  }
  Table operator()(const DvlSample& dvl) const {
    const auto velocity = vector_of(dvl.velocity_m_s);
    return msg::CreateInputDvl(builder, &velocity, dvl.valid, dvl.altitude_m).Union();
  }
  Table operator()(const DepthSample& depth) const {
    return msg::CreateInputDepth(builder, depth.depth_m).Union();
  }
  Table operator()(const FixSample& fix) const {
    return msg::CreateInputFix(builder, fix.latitude_deg, fix.longitude_deg, fix.sigma_m).Union();
  }
  Table operator()(const LandmarkSample& seen) const {
    const std::int64_t id = std::abs(seen.id) < 1e18 ? std::llround(seen.id) : -1;
    const auto stated = [&seen](std::size_t k) {
      return std::isnan(seen.sigma.at(k)) ? 0 : seen.sigma.at(k);
    };
    const auto landmark = msg::CreateInputLandmark(builder, seen.range_m, seen.bearing_rad,
                                                   seen.elevation_rad, id, stated(0), stated(1), stated(2));
    return msg::CreateInputLandmarks(builder, builder.CreateVector(&landmark, 1)).Union();
  }
  Table operator()(const ProfilerSample& ping) const {
    return msg::CreateInputProfiler(builder, ping.angle_rad, ping.range_m).Union();
  }
  Table operator()(const CameraSample& /*camera*/) const { return {}; }
  Table operator()(const SidescanSample& /*ping*/) const { return {}; }

  flatbuffers::FlatBufferBuilder& builder;
};

std::vector<std::uint8_t> finish_input(flatbuffers::FlatBufferBuilder& builder, std::string_view sensor,
                                       const Stamp& stamp, msg::InputSample kind,
                                       flatbuffers::Offset<void> table) {
  const auto name = builder.CreateString(sensor.data(), sensor.size());
  msg::FinishInputBuffer(builder, msg::CreateInput(builder, kInputVersion, name, stamp.clock, stamp.time_ns,
                                                   stamp.age_ns, kind, table));
  return {builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize()};
}

bool read_echoes(const msg::InputEchoes* table, EchoLine& line) {
  line.samples.clear();
  line.range_m = table != nullptr ? table->range_m() : 0;
  line.scale = table != nullptr ? table->scale() : 1;
  if (table == nullptr) return true;
  if (table->samples()->size() > kMaxEchoSamples) return false;
  for (const std::uint16_t sample : *table->samples()) line.samples.push_back(sample);
  return line.is_sound();
}

}  // namespace

std::vector<std::uint8_t> encode(std::string_view sensor, const Stamp& stamp, const Sample& sample) {
  flatbuffers::FlatBufferBuilder builder;
  const auto table = std::visit(SampleWriter{builder}, sample);
  return finish_input(builder, sensor, stamp, static_cast<msg::InputSample>(sample.index() + 1), table);
}

std::vector<std::uint8_t> encode_ping(std::string_view sensor, const Stamp& stamp, const Ping& ping) {
  flatbuffers::FlatBufferBuilder builder;
  const auto add_side = [&builder](const EchoLine& line) {
    return msg::CreateInputEchoesDirect(builder, line.range_m, &line.samples, line.scale);
  };
  const auto port = add_side(ping.port);
  const auto starboard = add_side(ping.starboard);
  const auto table = msg::CreateInputSidescan(builder, port, starboard, ping.altitude_m);
  return finish_input(builder, sensor, stamp, msg::InputSample::InputSidescan, table.Union());
}

std::optional<SensorType> type_of(const msg::Input& input) {
  const msg::InputSample kind = input.sample_type();
  if (kind == msg::InputSample::NONE || kind > msg::InputSample::MAX || input.sample() == nullptr)
    return std::nullopt;
  if (kind == msg::InputSample::InputSidescan) return SensorType::sidescan;
  return static_cast<SensorType>(static_cast<int>(kind) - 1);
}

std::size_t sample_count(const msg::Input& input) {
  const auto* scan = input.sample_as_InputLandmarks();
  return scan != nullptr ? scan->landmarks()->size() : 1;
}

Sample sample_at(const msg::Input& input, std::size_t index) {
  if (const auto* imu = input.sample_as_InputImu())
    return ImuSample{triple_of(imu->rate_rad_s()), triple_of(imu->force_m_s2())};
  if (const auto* gyro = input.sample_as_InputGyro()) return GyroSample{triple_of(gyro->rate_rad_s())};
  if (const auto* ahrs = input.sample_as_InputAhrs())
    return AttitudeSample{{ahrs->roll_rad(), ahrs->pitch_rad(), ahrs->yaw_rad()}};
  if (const auto* dvl = input.sample_as_InputDvl())
    return DvlSample{triple_of(dvl->velocity_m_s()), dvl->valid(),
                     dvl->altitude_m() < 0 ? NAN : dvl->altitude_m()};
  if (const auto* depth = input.sample_as_InputDepth()) return DepthSample{depth->depth_m()};
  if (const auto* fix = input.sample_as_InputFix())
    return FixSample{fix->latitude_deg(), fix->longitude_deg(), fix->sigma_m()};
  if (const auto* ping = input.sample_as_InputProfiler())
    return ProfilerSample{ping->angle_rad(), ping->range_m()};
  if (input.sample_as_InputSidescan() != nullptr) return SidescanSample{};
  const auto* seen = input.sample_as_InputLandmarks()->landmarks()->Get(index);
  return from_row(SensorType::landmarks, {seen->range_m(), seen->bearing_rad(), seen->elevation_rad(),
                                          static_cast<double>(seen->id()), seen->range_sigma_m(),
                                          seen->bearing_sigma_rad(), seen->elevation_sigma_rad()});
}

bool read_ping(const msg::Input& input, Ping& ping) {
  const auto* table = input.sample_as_InputSidescan();
  if (table == nullptr || !read_echoes(table->port(), ping.port) ||
      !read_echoes(table->starboard(), ping.starboard))
    return false;
  ping.altitude_m = table->altitude_m() < 0 || std::isinf(table->altitude_m()) ? NAN : table->altitude_m();
  return !ping.port.samples.empty() || !ping.starboard.samples.empty();
}

}  // namespace reckon::zeromq
