#include "drivers/zeromq/message.hpp"

namespace reckon::zeromq {
namespace {

// The union lists the types in SensorType's order, after its NONE.
static_assert(static_cast<int>(msg::InputSample::MAX) == static_cast<int>(SensorType::profiler) + 1);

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
    const auto landmark =
        msg::CreateInputLandmark(builder, seen.range_m, seen.bearing_rad, seen.elevation_rad, id);
    return msg::CreateInputLandmarks(builder, builder.CreateVector(&landmark, 1)).Union();
  }
  Table operator()(const ProfilerSample& ping) const {
    return msg::CreateInputProfiler(builder, ping.angle_rad, ping.range_m).Union();
  }
  Table operator()(const CameraSample& /*camera*/) const { return {}; }
  Table operator()(const SidescanSample& /*ping*/) const { return {}; }

  flatbuffers::FlatBufferBuilder& builder;
};

}  // namespace

std::vector<std::uint8_t> encode(std::string_view sensor, const Stamp& stamp, const Sample& sample) {
  flatbuffers::FlatBufferBuilder builder;
  const auto name = builder.CreateString(sensor.data(), sensor.size());
  const auto table = std::visit(SampleWriter{builder}, sample);
  msg::FinishInputBuffer(
      builder, msg::CreateInput(builder, kInputVersion, name, stamp.clock, stamp.time_ns, stamp.age_ns,
                                static_cast<msg::InputSample>(sample.index() + 1), table));
  return {builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize()};
}

std::optional<SensorType> type_of(const msg::Input& input) {
  const msg::InputSample kind = input.sample_type();
  if (kind == msg::InputSample::NONE || kind > msg::InputSample::MAX || input.sample() == nullptr)
    return std::nullopt;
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
  const auto* seen = input.sample_as_InputLandmarks()->landmarks()->Get(index);
  return LandmarkSample{seen->range_m(), seen->bearing_rad(), seen->elevation_rad(),
                        static_cast<double>(seen->id())};
}

}  // namespace reckon::zeromq
