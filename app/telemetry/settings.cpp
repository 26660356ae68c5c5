#include "app/telemetry/settings.hpp"

#include <unistd.h>

#include "drivers/link/serial_port.hpp"

namespace reckon {
namespace {

constexpr std::string_view kDefaultTelemetryEndpoint = "tcp://127.0.0.1:7421";

std::string vehicle_name_of(const YamlValue& map) {
  if (const auto name = map.find("name")) {
    std::string text = name->text();
    if (text.empty() || text.size() > 64) name->fail("expected 1 to 64 bytes");
    return text;
  }
  std::array<char, 65> host{};
  return ::gethostname(host.data(), host.size() - 1) == 0 ? host.data() : "vehicle";
}

std::optional<telemetry::Keys> vehicle_keys_of(const YamlValue& map) {
  const auto file = map.find("key");
  if (!file || file->text().empty()) return std::nullopt;
  telemetry::Keys keys = telemetry::read_keys(file->path());
  if (keys.peers.empty()) file->fail("this file admits no station");
  return keys;
}

bool flag_or(const YamlValue& map, std::string_view key, bool fallback) {
  const auto value = map.find(key);
  return value ? value->flag() : fallback;
}

std::int64_t integer_or(const YamlValue& map, std::string_view key, std::int64_t fallback, Range range) {
  const auto value = map.find(key);
  return value ? value->integer(range) : fallback;
}

telemetry::ServerSettings read_server_settings(const YamlValue& map) {
  telemetry::ServerSettings link{.vehicle = vehicle_name_of(map), .keys = vehicle_keys_of(map)};
  const bool may_be_open = flag_or(map, "open_to_all", false);
  if (link.keys && may_be_open) map.require("open_to_all").fail("it cannot go with 'key'");
  bool is_open = false;
  if (const auto listen = map.find("listen")) {
    for (const YamlValue& item : listen->is_list() ? listen->items() : std::vector{*listen}) {
      const std::string& endpoint = link.endpoints.emplace_back(item.text());
      if (!endpoint.starts_with("tcp://") && !endpoint.starts_with("ipc://"))
        item.fail("expected tcp://ADDRESS:PORT or ipc://PATH");
      if (link.keys || telemetry::is_local_endpoint(endpoint)) continue;
      if (!may_be_open) {
        item.fail(
            "beyond loopback the link needs keys: make them with `reckon keys`, and name vehicle.key under "
            "'key'. "
            "'open_to_all: true' lets anyone watch, and nobody command");
      }
      is_open = true;
    }
    if (link.endpoints.empty()) listen->fail("there is no endpoint");
  } else {
    link.endpoints.emplace_back(kDefaultTelemetryEndpoint);
  }
  link.accepts_commands = flag_or(map, "commands", !is_open);
  if (link.accepts_commands && is_open) map.require("commands").fail("beyond loopback they need 'key'");
  link.budget_bit_s = 1000 * map.number_or("budget_kbit_s", link.budget_bit_s / 1000, {4, 1e5});
  link.pose_rate_hz = map.number_or("pose_rate_hz", link.pose_rate_hz, {0.1, 20});
  return link;
}

}  // namespace

TelemetrySettings read_telemetry_settings(const YamlValue& map) {
  map.allow_keys({"name", "listen", "key", "open_to_all", "commands", "budget_kbit_s", "pose_rate_hz",
                  "track_period_s", "track_points", "map_cell_m", "map_points", "thumbnail_width",
                  "thumbnail_period_s"});
  TelemetrySettings settings{read_server_settings(map)};
  settings.track_period_s = map.number_or("track_period_s", settings.track_period_s, {0.05, 3600});
  settings.track_points = integer_or(map, "track_points", settings.track_points, {1, 1e7});
  settings.map_cell_m = map.number_or("map_cell_m", settings.map_cell_m, {0.01, 100});
  settings.map_points = integer_or(map, "map_points", settings.map_points, {0, 1e7});
  settings.thumbnail_width = integer_or(map, "thumbnail_width", settings.thumbnail_width, {0, 640});
  settings.thumbnail_period_s = map.number_or("thumbnail_period_s", settings.thumbnail_period_s, {0.1, 3600});
  return settings;
}

AcousticSettings read_acoustic_settings(const YamlValue& map) {
  map.allow_keys({"link", "baud", "period_s", "id"});
  const YamlValue link = map.require("link");
  if (link.text().starts_with("udp://")) link.fail("udp:// listens; udpout://ADDRESS:PORT sends");
  AcousticSettings settings{read_link(link)};
  settings.baud = integer_or(map, "baud", settings.baud, {50, 4e6});
  if (!is_standard_baud(settings.baud)) map.require("baud").fail("it is no standard rate");
  settings.period_s = map.number_or("period_s", settings.period_s, {0.1, 3600});
  settings.id = integer_or(map, "id", settings.id, {0, UINT8_MAX});
  return settings;
}

}  // namespace reckon
