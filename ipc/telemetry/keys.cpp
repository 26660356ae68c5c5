#include "ipc/telemetry/keys.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <zmq.h>

#include <algorithm>
#include <array>

#include "common/input_error.hpp"
#include "common/yaml_value.hpp"

namespace reckon::telemetry {
namespace {

constexpr int kKeyFileVersion = 1;
constexpr std::size_t kKeyCharacters = 40;
using KeyText = std::array<char, kKeyCharacters + 1>;

bool is_key(const std::string& text) {
  constexpr std::string_view kZ85 =
      "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
  std::array<std::uint8_t, 32> bytes{};
  return text.size() == kKeyCharacters && text.find_first_not_of(kZ85) == std::string::npos &&
         ::zmq_z85_decode(bytes.data(), text.c_str()) != nullptr;
}

std::string read_key(const YamlValue& value) {
  std::string text = value.text();
  if (!is_key(text)) value.fail("expected a key of 40 characters, as `reckon keys` makes");
  return text;
}

std::string new_secret_key() {
  KeyText public_key{};
  KeyText secret_key{};
  if (::zmq_curve_keypair(public_key.data(), secret_key.data()) != 0)
    throw std::runtime_error("this ZeroMQ was built without CURVE");
  return secret_key.data();
}

struct NamedKey {
  std::string name;
  std::string key;
};

/// Whole or not at all, and never readable by others, not even for a moment.
void write_key_file(const std::filesystem::path& file, const std::string& secret_key,
                    const std::vector<NamedKey>& peers) {
  std::string text = fmt::format("# Keep this file secret.\nversion: {}\nsecret_key: '{}'\npeers:\n",
                                 kKeyFileVersion, secret_key);
  for (const NamedKey& peer : peers) text += fmt::format("  '{}': '{}'\n", peer.name, peer.key);
  std::string draft = file.string() + ".XXXXXX";
  const int descriptor = ::mkstemp(draft.data());
  const bool is_written = descriptor >= 0 &&
                          ::write(descriptor, text.data(), text.size()) == std::ssize(text) &&
                          ::fsync(descriptor) == 0 && ::rename(draft.c_str(), file.c_str()) == 0;
  const std::string cause = std::generic_category().message(errno);
  if (descriptor >= 0) ::close(descriptor);
  if (is_written) return;
  if (descriptor >= 0) ::unlink(draft.c_str());
  throw InputError(file.string(), 0, "cannot write it: " + cause);
}

bool is_plain_station_name(const std::string& name) {
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !name.empty() && name.size() <= 64 && std::ranges::all_of(name, is_plain);
}

}  // namespace

std::string public_key_of(const std::string& secret_key) {
  KeyText public_key{};
  if (!is_key(secret_key) || ::zmq_curve_public(public_key.data(), secret_key.c_str()) != 0)
    throw InputError("the secret key is not one that `reckon keys` makes");
  return public_key.data();
}

Keys read_keys(const std::filesystem::path& file) {
  const YamlValue map = YamlValue::load(file);
  map.check_version(kKeyFileVersion);
  map.allow_keys({"version", "secret_key", "peers"});
  Keys keys{read_key(map.require("secret_key"))};
  for (const YamlValue& peer : map.section("peers").entries()) keys.peers.push_back(read_key(peer));
  return keys;
}

void make_keys(const std::filesystem::path& folder, const std::string& station) {
  namespace fs = std::filesystem;
  if (!is_plain_station_name(station) || station == "vehicle") {
    throw InputError(in_quotes(station) +
                     " cannot name a station: use up to 64 letters, digits, '-' and '_', and not 'vehicle'");
  }
  const fs::path vehicle_file = folder / "vehicle.key";
  const fs::path station_file = folder / (station + ".key");
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw InputError(folder.string(), 0, "cannot make this folder: " + error.message());
  if (fs::exists(station_file))
    throw InputError(station_file.string(), 0,
                     "it exists already; --station gives another station its own key");

  const bool has_vehicle = fs::exists(vehicle_file);
  const std::string vehicle_secret = has_vehicle ? read_keys(vehicle_file).secret_key : new_secret_key();
  std::vector<NamedKey> admitted;
  if (has_vehicle) {
    for (const YamlValue& peer : YamlValue::load(vehicle_file).section("peers").entries()) {
      if (!is_plain_station_name(peer.key()))
        peer.fail("a station's name may hold letters, digits, '-' and '_'");
      if (peer.key() == station)
        peer.fail("this station is admitted already; remove its line to replace its key");
      admitted.push_back({peer.key(), peer.text()});
    }
  }
  const std::string station_secret = new_secret_key();
  admitted.push_back({station, public_key_of(station_secret)});
  write_key_file(station_file, station_secret, {{"vehicle", public_key_of(vehicle_secret)}});
  write_key_file(vehicle_file, vehicle_secret, admitted);
}

}  // namespace reckon::telemetry
