#include "drivers/microstrain/emulated_line.hpp"
#include "drivers/microstrain/packet.hpp"
#include "drivers/microstrain/parts.hpp"
#include "drivers/microstrain/settings.hpp"

namespace reckon::microstrain {
namespace {

constexpr std::array<std::uint16_t, kStreams.size()> kBaseRatesHz = {1000, 500};
/// The start of a command is forgotten after this long without the rest.
constexpr TimeNs kCommandGapNs = 100'000'000;

std::string_view emulated_model(const DeviceSetup& setup) {
  const std::vector<std::string_view> models = {"3DM-GX4-25", "3DM-GX4-15", "3DM-GX5-25", "3DM-GX5-15",
                                                "3DM-CV7-AHRS"};
  const auto value = setup.keys.find("emulated_model");
  return models[value ? value->one_of(models) : 0];
}

class MipEmulator : public Emulator {
 public:
  explicit MipEmulator(const DeviceSetup& setup)
      : wake_baud_(Settings(setup).baud),
        model_(emulated_model(setup)),
        time_kind_(model_.starts_with("3DM-CV7") ? Clock::since_start : Clock::week) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    clock_.power_on(now_ns);
    line_.reset(wake_baud_, port);
    splitter_.clear();
    outputs_ = {};
    idle_ = false;
  }

  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) override {
    if (!line_.in_step(port)) return;
    if (now_ns - heard_ns_ > kCommandGapNs) splitter_.clear();
    heard_ns_ = now_ns;
    const auto on_packet = [&](const Packet& packet, std::size_t /*bytes_after*/) {
      packet.each_field([&](std::uint8_t descriptor, Bytes data) {
        const Command command = command_of(packet.set(), descriptor);
        const Answer answer = obey(command, data);
        PacketBuilder reply(packet.set());
        reply.field(kAnswerField).byte(descriptor).add(answer);
        add_returned_data(command, reply);
        line_.send(reply.finish(), now_ns, port);
      });
    };
    splitter_.feed(bytes, on_packet, [] {});
  }

  void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& port) override {
    const auto* imu = std::get_if<ImuSample>(&arrival.measurement.sample);
    const auto* attitude = std::get_if<AttitudeSample>(&arrival.measurement.sample);
    const std::size_t stream = imu != nullptr ? kImu : kFilter;
    Output& output = outputs_[stream];
    const TimeNs time_ns = arrival.measurement.time_ns;
    const TimeNs device_ns = clock_.since_power_on_ns(time_ns);
    if ((imu == nullptr && attitude == nullptr) || idle_ || !output.on || output.fields.empty()) return;
    // A faster dive is thinned to the rate that was set, with room for its jitter.
    if (device_ns < 0 || time_ns < output.due_ns - 2 * output.period_ns) return;
    output.due_ns = std::max(output.due_ns, time_ns) + output.period_ns;

    PacketBuilder packet(kStreams[stream].set);
    const auto add = [&packet](const Triple& values, double unit) {
      for (const double value : values) packet.add(static_cast<float>(std::clamp(value / unit, -1e30, 1e30)));
    };
    for (const std::uint8_t field : output.fields) {
      packet.field(field);
      if (field == kStreams[stream].time_field(time_kind_)) {
        add_time(device_ns, stream, packet);
      } else if (imu != nullptr) {
        field == kForceField ? add(imu->force_m_s2, kStandardGravityMS2) : add(imu->rate_rad_s, 1);
      } else {
        add(attitude->rpy_rad, 1);
        packet.add(static_cast<std::uint16_t>(!std::isnan(attitude->rpy_rad[0])));
      }
    }
    line_.send(packet.finish(), now_ns, port);
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override { return line_.tick(now_ns, port); }

 private:
  struct Output {
    bool on = false;
    std::vector<std::uint8_t> fields;
    TimeNs period_ns = 0;
    TimeNs due_ns = kNever;
  };

  Answer obey(Command command, Bytes data) {
    const bool applies = data.size() >= 2 && data[0] == kApply;
    switch (command) {
      case Command::idle:
      case Command::resume:
        idle_ = command == Command::idle;
        return Answer::ok;
      case Command::ping:
      case Command::identity:
      case Command::imu_base_rate:
      case Command::filter_base_rate:
        return Answer::ok;
      case Command::imu_format:
      case Command::filter_format:
        return applies ? set_format(command == Command::imu_format ? kImu : kFilter, data)
                       : Answer::bad_parameter;
      case Command::stream:
        return applies && data.size() == 3 ? switch_stream(data[1], data[2] != 0) : Answer::bad_parameter;
      case Command::baud:
        return applies && data.size() == 5 ? set_baud(load_big<std::int32_t>(data, 1))
                                           : Answer::bad_parameter;
      case Command::auto_initialise:
        return applies ? Answer::ok : Answer::bad_parameter;
    }
    return Answer::unknown_command;
  }

  /// It has only the fields that a dive can fill, and sends all of them at the fastest one's rate.
  Answer set_format(std::size_t stream, Bytes data) {
    if (data[1] > 3 || data.size() != 2 + std::size_t{3} * data[1]) return Answer::bad_parameter;
    Output output{outputs_[stream].on};
    for (std::size_t at = 2; at < data.size(); at += 3) {
      const std::uint8_t field = data[at];
      const bool is_value =
          stream == kImu ? field == kForceField || field == kRateField : field == kAnglesField;
      const TimeNs period_ns =
          TimeNs{1'000'000'000} * load_big<std::uint16_t>(data, at + 1) / kBaseRatesHz[stream];
      if (period_ns == 0 || (!is_value && field != kStreams[stream].time_field(time_kind_)))
        return Answer::bad_parameter;
      output.period_ns = output.fields.empty() ? period_ns : std::min(output.period_ns, period_ns);
      output.fields.push_back(field);
    }
    outputs_[stream] = output;
    return Answer::ok;
  }

  Answer switch_stream(std::uint8_t number, bool on) {
    const auto* stream = std::ranges::find(kStreams, number, &Stream::number);
    if (stream == kStreams.end()) return Answer::bad_parameter;
    outputs_[static_cast<std::size_t>(stream - kStreams.begin())].on = on;
    return Answer::ok;
  }

  Answer set_baud(int baud) {
    if (std::ranges::count(kBauds, baud) == 0) return Answer::bad_parameter;
    line_.change_baud(baud);
    return Answer::ok;
  }

  void add_returned_data(Command command, PacketBuilder& reply) const {
    for (const std::size_t stream : {kImu, kFilter}) {
      if (command == kStreams[stream].base_rate)
        reply.field(kStreams[stream].base_rate_field).add(kBaseRatesHz[stream]);
    }
    if (command != Command::identity) return;
    reply.field(kIdentityField).add(std::uint16_t{1000});
    for (const std::string_view text : std::array<std::string_view, 5>{model_, "0", "emulated", "", ""}) {
      for (std::size_t k = text.size(); k < kIdentityTextBytes; ++k) reply.add(' ');
      for (const char letter : text) reply.add(letter);
    }
  }

  void add_time(TimeNs device_ns, std::size_t stream, PacketBuilder& packet) const {
    if (time_kind_ == Clock::since_start) {
      packet.add(device_ns);
    } else {
      packet.add(to_seconds(device_ns % kWeekNs)).add(static_cast<std::uint16_t>(device_ns / kWeekNs));
      packet.add(
          static_cast<std::uint16_t>(stream == kFilter));  // The filter's is valid; the IMU has no PPS.
    }
  }

  int wake_baud_;
  std::string_view model_;
  Clock time_kind_;
  EmulatedClock clock_;
  EmulatedLine line_;
  PacketSplitter splitter_;
  std::array<Output, kStreams.size()> outputs_;
  TimeNs heard_ns_ = 0;
  bool idle_ = false;
};

}  // namespace

std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup) {
  return std::make_unique<MipEmulator>(setup);
}

}  // namespace reckon::microstrain
