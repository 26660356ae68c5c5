#include "station/fleet.hpp"

#include <nlohmann/json.hpp>
#include <sstream>

#include "common/host_clock.hpp"
#include "common/number_text.hpp"
#include "recording/log_parts.hpp"
#include "station/result_reader.hpp"
#include "station/run_reader.hpp"

namespace reckon::station {
namespace {

struct TetherOptions {
  std::string endpoint;
  std::string key;
  std::string name;
  std::optional<std::uint8_t> acoustic_id;
};

/// ENDPOINT[,key=FILE][,name=NAME][,acoustic=ID]
TetherOptions parse_tether(const std::string& source, const std::string& default_key) {
  TetherOptions tether{.key = default_key};
  std::istringstream parts(source);
  std::getline(parts, tether.endpoint, ',');
  for (std::string part; std::getline(parts, part, ',');) {
    const std::size_t mark = part.find('=');
    if (mark == std::string::npos) {
      throw InputError(tether.endpoint, 0, "expected OPTION=VALUE after a comma, found " + in_quotes(part));
    }
    const std::string option = part.substr(0, mark);
    const std::string value = part.substr(mark + 1);
    if (option == "key") {
      tether.key = value;
    } else if (option == "name") {
      tether.name = value;
    } else if (option == "acoustic") {
      const std::int64_t id = parse_integer(value).value_or(-1);
      if (id < 0 || id > 255) throw InputError(tether.endpoint, 0, "an acoustic id is from 0 to 255");
      tether.acoustic_id = static_cast<std::uint8_t>(id);
    } else {
      throw InputError(tether.endpoint, 0, unknown_name("option", option, {"key", "name", "acoustic"}));
    }
  }
  return tether;
}

}  // namespace

Fleet::Fleet(Options options) : options_(std::move(options)), start_ns_(host_now_ns()) {}

double Fleet::now_s() const {
  return to_seconds(host_now_ns() - start_ns_);
}

bool Fleet::open(const std::string& source, const StopQuery& is_to_stop, const WarningHandler& warn) {
  if (source.find("://") != std::string::npos) {
    connect(source);
    return true;
  }
  std::error_code missing;
  const std::filesystem::path path = std::filesystem::canonical(source, missing);
  if (missing) {
    throw InputError(source, 0,
                     missing.message() + "; a vehicle is named as tcp://ADDRESS:PORT or ipc://PATH");
  }
  const auto recorded = std::make_shared<RecordedVehicle>(path.filename().string(), source);
  if (is_replay_result(source)) {
    read_replay_result(source, *recorded);
  } else if (!read_run(find_log_parts(source), *recorded, is_to_stop, warn)) {
    return false;
  }
  if (!recorded->has_poses()) {
    throw InputError(source, 0,
                     "it holds no poses; for a dive, open what `reckon replay DIVE -o OUT` writes");
  }
  const std::scoped_lock lock(mutex_);
  vehicles_.push_back(recorded);
  return true;
}

void Fleet::connect(const std::string& source) {
  const TetherOptions tether = parse_tether(source, options_.key);
  const auto client = std::make_shared<telemetry::Client>(
      tether.endpoint, tether.key.empty() ? std::nullopt : std::optional(telemetry::read_keys(tether.key)));
  const auto live = std::make_shared<LiveVehicle>(tether.name, tether.endpoint, client);
  const std::scoped_lock lock(mutex_);
  if (tether.acoustic_id && !by_acoustic_id_.emplace(*tether.acoustic_id, live).second) {
    throw InputError(tether.endpoint, 0, "another vehicle has the same acoustic id");
  }
  vehicles_.push_back(live);
  tethers_.emplace_back([this, client, live](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      for (const telemetry::Event& event : client->poll(std::chrono::milliseconds(50)))
        live->receive(event, now_s());
    }
  });
}

void Fleet::listen_to_modem(const std::string& link) {
  // As a quoted string, so that YAML takes no character of it for syntax.
  const std::string quoted = Json(link).dump(-1, ' ', false, Json::error_handler_t::replace);
  modems_.emplace_back(read_link(YamlValue::parse(quoted, "--acoustic", "LINK")), options_.baud,
                       [this](const telemetry::AcousticStatus& status) { hear(status); });
}

void Fleet::hear(const telemetry::AcousticStatus& status) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<LiveVehicle>& heard = by_acoustic_id_[status.vehicle];
  if (!heard) {
    heard = std::make_shared<LiveVehicle>("", "Acoustic " + std::to_string(status.vehicle), nullptr);
    vehicles_.push_back(heard);
  }
  heard->hear(status, now_s());
}

std::shared_ptr<Source> Fleet::vehicle(std::size_t index) const {
  const std::scoped_lock lock(mutex_);
  return index < vehicles_.size() ? vehicles_[index] : nullptr;
}

Json Fleet::state(std::size_t chosen, double at_s) const {
  Json state = {{"instance", std::to_string(start_ns_)},
                {"stale_after_s", options_.stale_after_s},
                {"acoustic_stale_after_s", options_.acoustic_stale_after_s}};
  state["vehicles"] = state["problems"] = Json::array();
  for (std::size_t index = 0; const auto source = vehicle(index); ++index)
    state["vehicles"].push_back(source->state(now_s(), index == chosen ? at_s : HUGE_VAL));
  for (const Modem& modem : modems_) {
    if (const std::string problem = modem.problem(); !problem.empty()) state["problems"].push_back(problem);
  }
  return state;
}

}  // namespace reckon::station
