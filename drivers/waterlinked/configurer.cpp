#include "drivers/waterlinked/configurer.hpp"

#include <fmt/format.h>

#include "drivers/waterlinked/serial_codec.hpp"

namespace reckon::waterlinked {
namespace {

constexpr int kQuickQueries = 3;
/// The unit keeps each change in its flash memory.
constexpr int kMostChanges = 2;

std::string serial_command(const std::string& text) {
  return fmt::format("{}{}\n", text, fmt::join(crc_suffix(text), ""));
}

std::string change_command(bool is_serial, std::optional<int> speed_m_s, bool acoustics) {
  const std::string speed = speed_m_s ? std::to_string(*speed_m_s) : "";
  // Four fields suit all firmware. An empty one stays as it is.
  if (is_serial) return serial_command(fmt::format("wcs,{},,{},", speed, acoustics ? "y" : ""));
  std::vector<std::string> parameters;
  if (speed_m_s) parameters.push_back(R"("speed_of_sound":)" + speed);
  if (acoustics) parameters.emplace_back(R"("acoustic_enabled":true)");
  return fmt::format(R"({{"command":"set_config","parameters":{{{}}}}})", fmt::join(parameters, ",")) + "\n";
}

}  // namespace

Configurer::Configurer(const Settings& settings)
    : settings_(settings),
      config_query_(settings.is_serial ? serial_command("wcc") : "{\"command\":\"get_config\"}\n"),
      product_query_(settings.is_serial ? serial_command("wcw") : "{\"command\":\"get_version_info\"}\n"),
      changes_{change_command(settings.is_serial, settings.sound_speed_m_s, false),
               change_command(settings.is_serial, std::nullopt, true),
               change_command(settings.is_serial, settings.sound_speed_m_s, true)} {}

void Configurer::begin(TimeNs now_ns, LinkControl& link) {
  config_.reset();
  unanswered_ = change_count_ = 0;
  refusal_ = {};
  ask(now_ns, link);
}

void Configurer::ask(TimeNs now_ns, LinkControl& link) {
  awaits_change_ = false;
  link.send(bytes_of(config_query_));
  unanswered_ = std::min(unanswered_ + 1, kQuickQueries + 1);
  next_query_ns_ = now_ns + to_ns(unanswered_ > kQuickQueries ? 30 : 0.7);
}

void Configurer::tick(TimeNs now_ns, LinkControl& link) {
  if (now_ns >= next_query_ns_) ask(now_ns, link);
}

void Configurer::hear(const ConfigReply& config, TimeNs now_ns, LinkControl& link) {
  if (unanswered_ == 0) return;
  config_ = config;
  unanswered_ = 0;
  const bool needs_acoustics = settings_.enable_acoustics && !config.acoustics_on;
  const std::size_t needs = (has_wrong_speed() ? 1 : 0) + (needs_acoustics ? 2 : 0);
  awaits_change_ = needs > 0 && change_count_ < kMostChanges;
  change_count_ += awaits_change_ ? 1 : 0;
  link.send(bytes_of(awaits_change_ ? changes_.at(needs - 1) : product_query_));
  next_query_ns_ = awaits_change_ ? now_ns + to_ns(1) : kMaxTimeNs;
}

void Configurer::hear(const ChangeReply& reply, TimeNs now_ns, LinkControl& link) {
  if (!awaits_change_) return;
  refusal_ = reply.error;
  ask(now_ns, link);
}

bool Configurer::has_wrong_speed() const {
  return settings_.sound_speed_m_s &&
         !(config_ && std::abs(config_->sound_speed_m_s - *settings_.sound_speed_m_s) < 0.5);
}

ShortText Configurer::warning() const {
  if (!config_) {
    const bool matters = unanswered_ > kQuickQueries && settings_.sound_speed_m_s;
    return matters ? "it answers no command; set the speed of sound on its web page" : "";
  }
  const bool is_settled = next_query_ns_ == kMaxTimeNs;
  if (is_settled && (has_wrong_speed() || !config_->acoustics_on)) {
    ShortText text = config_->acoustics_on ? "it does not take the speed of sound" : "its acoustics are off";
    if (!refusal_.empty()) (text += ": ") += refusal_.view();
    return text;
  }
  if (!(std::abs(std::remainder(config_->rotation_offset_deg, 360)) > 0.001)) return {};
  std::array<char, 32> number{};
  fmt::format_to_n(number.data(), number.size() - 1, "{:g}", config_->rotation_offset_deg);
  ShortText text = "its velocities are already turned by a mounting_rotation_offset of ";
  return (text += number.data()) += " degrees; T_BS must not turn them again";
}

}  // namespace reckon::waterlinked
