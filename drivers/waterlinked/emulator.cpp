#include "drivers/waterlinked/emulator.hpp"

#include <fmt/format.h>

#include <deque>
#include <nlohmann/json.hpp>
#include <numbers>

#include "drivers/link/line_splitter.hpp"
#include "drivers/protocol.hpp"
#include "drivers/waterlinked/serial_codec.hpp"

namespace reckon::waterlinked {
namespace {

using Json = nlohmann::json;

/// A unit that finds no bottom reports that, and does not fall silent as a dive does.
constexpr double kNoLockIntervalS = 1.25;
/// Its clock at power-on, in November 2021.
constexpr TimeNs kBootClockNs = 1'638'000'000'000'000'000;

std::string serial_line(const std::string& text) {
  return fmt::format("{}{}\r\n", text, fmt::join(crc_suffix(text), ""));
}

class A50Emulator : public Emulator {
 public:
  explicit A50Emulator(const Settings& settings) : settings_(settings) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    port.set_baud(settings_.baud);
    clock_.power_on(now_ns);
    last_report_ns_ = now_ns;
    connected(now_ns, port);
  }

  void connected(TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    lines_.clear();
    outgoing_.clear();
  }

  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) override {
    if (settings_.emulates_old_firmware || !has_same_baud(port)) return;
    lines_.feed(bytes, [&](std::string_view line, std::size_t /*bytes_after*/) {
      queue(settings_.is_serial ? serial_line(obey_serial(line)) : obey_json(line).dump() + "\n", now_ns,
            port);
    });
  }

  void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& port) override {
    latency_ns_ = now_ns - arrival.measurement.time_ns;
    if (const auto* sample = std::get_if<DvlSample>(&arrival.measurement.sample))
      report(*sample, now_ns, port);
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    if (to_seconds(now_ns - last_report_ns_) > kNoLockIntervalS) report({}, now_ns, port);
    for (; !outgoing_.empty() && outgoing_.front().first <= now_ns; outgoing_.pop_front()) {
      std::string& text = outgoing_.front().second;
      if (!has_same_baud(port)) std::ranges::fill(text, '\xF8');
      port.send(bytes_of(text));
    }
    return outgoing_.empty() ? kMaxTimeNs : outgoing_.front().first;
  }

 private:
  [[nodiscard]] bool has_same_baud(const EmulatedPort& port) const {
    return port.host_baud() == 0 || port.host_baud() == settings_.baud;
  }

  /// On a pty a line comes when its last byte would have.
  void queue(const std::string& text, TimeNs now_ns, const EmulatedPort& port) {
    const TimeNs start_ns = outgoing_.empty() ? now_ns : std::max(now_ns, outgoing_.back().first);
    if (outgoing_.size() < 100)
      outgoing_.emplace_back(start_ns + wire_time_ns(text.size(), port.is_real_wire() ? 0 : port.host_baud()),
                             text);
  }

  void report(const DvlSample& sample, TimeNs now_ns, const EmulatedPort& port) {
    const double interval_ms = 1e3 * to_seconds(now_ns - last_report_ns_);
    last_report_ns_ = now_ns;
    if (!config_.acoustics_on) return;
    const auto [x, y, z] = sample.velocity_m_s;
    const bool valid = sample.valid && std::hypot(x, y, z) < 50;
    const double turn_rad = config_.rotation_offset_deg * std::numbers::pi / 180;
    const double c = std::cos(turn_rad), s = std::sin(turn_rad);
    const Triple v = valid ? Triple{c * x - s * y, s * x + c * y, z} : Triple{};
    const double altitude_m = valid && std::isfinite(sample.altitude_m) ? sample.altitude_m : -1;
    const double fom = valid ? 0.002 : 2.707;
    const auto stamp_us = [this](TimeNs time_ns) {
      return (kBootClockNs + clock_.since_power_on_ns(time_ns)) / 1000;
    };
    const TimeNs validity_us = stamp_us(now_ns - latency_ns_);
    const TimeNs transmission_us = std::max(validity_us, stamp_us(now_ns - kSendingNs));

    if (settings_.is_serial) {
      const char flag = valid ? 'y' : 'n';
      if (!settings_.emulates_old_firmware) {
        queue(serial_line(fmt::format(
                  "wrz,{0:.3f},{1},{2:.2f},{3:.3f},{4:g};0;0;0;{4:g};0;0;0;{4:g},{5},{6},{7:.2f},0",
                  fmt::join(v, ","), flag, altitude_m, fom, fom * fom, validity_us, transmission_us,
                  interval_ms)),
              now_ns, port);
      }
      queue(serial_line(fmt::format("wrx,{:.2f},{:.3f},{:.3f},{:.2f},{},0", interval_ms, fmt::join(v, ","),
                                    fom, altitude_m, flag)),
            now_ns, port);
      return;
    }
    Json json = {{"time", interval_ms},
                 {"vx", v[0]},
                 {"vy", v[1]},
                 {"vz", v[2]},
                 {"fom", fom},
                 {"altitude", altitude_m},
                 {"velocity_valid", valid},
                 {"status", 0},
                 {"format", "json_v1"}};
    for (int id = 0; id < 4; ++id) {
      json["transducers"].push_back({{"id", id},
                                     {"velocity", 0},
                                     {"distance", valid ? 1.08 * altitude_m : -1},
                                     {"rssi", -30},
                                     {"nsd", -90},
                                     {"beam_valid", valid}});
    }
    if (!settings_.emulates_old_firmware) {
      json.update({{"type", "velocity"},
                   {"format", "json_v3.3"},
                   {"time_of_validity", validity_us},
                   {"time_of_transmission", transmission_us},
                   {"covariance", {{fom * fom, 0, 0}, {0, fom * fom, 0}, {0, 0, fom * fom}}}});
    }
    queue(json.dump() + "\n", now_ns, port);
  }

  /// All of it or nothing. The configuration outlasts a power cycle.
  bool change(const ConfigReply& config) {
    const bool fits = config.sound_speed_m_s >= 1000 && config.sound_speed_m_s <= 2000 &&
                      config.rotation_offset_deg >= 0 && config.rotation_offset_deg <= 360;
    if (fits) config_ = config;
    return fits;
  }

  Json obey_json(std::string_view line) {
    Json reply = {{"type", "response"}, {"format", "json_v3.3"}, {"response_to", ""}, {"result", nullptr}};
    std::string error;
    try {
      const Json request = Json::parse(line);
      const std::string name = request.at("command");
      reply["response_to"] = name;
      if (name == "get_config") {
        reply["result"] = {{"speed_of_sound", config_.sound_speed_m_s},
                           {"acoustic_enabled", config_.acoustics_on},
                           {"mounting_rotation_offset", config_.rotation_offset_deg},
                           {"range_mode", "auto"}};
      } else if (name == "set_config") {
        const Json& wanted = request.at("parameters");
        if (!change({wanted.value("speed_of_sound", config_.sound_speed_m_s),
                     wanted.value("mounting_rotation_offset", config_.rotation_offset_deg),
                     wanted.value("acoustic_enabled", config_.acoustics_on)})) {
          error = "Value out of range";
        }
      } else if (name == "get_version_info") {
        reply["result"] = {{"product_name", "DVL A50 (emulated)"}, {"version_short", "2.7.2"}};
      } else if (name != "reset_dead_reckoning" && name != "calibrate_gyro") {
        error = "Unknown command";
      }
    } catch (const Json::exception&) {
      error = "Malformed request";
    }
    reply.update({{"success", error.empty()}, {"error_message", error}});
    return reply;
  }

  std::string obey_serial(std::string_view line) {
    const std::string_view text = line.substr(0, line.find('*'));
    if (text != line && !std::ranges::equal(crc_suffix(text), line.substr(text.size()))) return "wr!";
    if (text == "wcv") return "wrv,2.7.0";
    if (text == "wcw") return "wrw,dvl-a50 (emulated),2.7.2,0x0";
    if (text == "wcr" || text == "wcg") return "wra";
    if (text == "wcc") {
      return fmt::format("wrc,{:.2f},{:.2f},{},n,auto,y", config_.sound_speed_m_s,
                         config_.rotation_offset_deg, config_.acoustics_on ? 'y' : 'n');
    }
    const SerialFields fields(text);
    if (fields.texts[0] != "wcs" || fields.count < 5) return "wr?";
    const bool taken = change({fields.texts[1].empty() ? config_.sound_speed_m_s : fields.number(1),
                               fields.texts[2].empty() ? config_.rotation_offset_deg : fields.number(2),
                               fields.flag(3).value_or(config_.acoustics_on)});
    return taken ? "wra" : "wrn";
  }

  Settings settings_;
  ConfigReply config_{1475};
  EmulatedClock clock_;
  LineSplitter<kMaxLineBytes> lines_;
  /// Each with the time at which it is due.
  std::deque<std::pair<TimeNs, std::string>> outgoing_;
  TimeNs last_report_ns_ = 0;
  TimeNs latency_ns_ = 0;
};

}  // namespace

std::unique_ptr<Emulator> make_emulator(const Settings& settings) {
  return std::make_unique<A50Emulator>(settings);
}

}  // namespace reckon::waterlinked
