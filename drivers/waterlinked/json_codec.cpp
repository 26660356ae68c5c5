#include "drivers/waterlinked/json_codec.hpp"

#include <rapidjson/reader.h>

#include "common/number_text.hpp"

namespace reckon::waterlinked {
namespace {

/// Keeps the known keys of the outer object and of its `result`, as RapidJSON comes upon them. Texts point
/// into the line.
struct KnownKeys : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, KnownKeys> {
  bool StartObject() { return open(); }
  bool StartArray() { return depth > 0 && open(); }
  bool EndObject(rapidjson::SizeType /*count*/) { return close(); }
  bool EndArray(rapidjson::SizeType /*count*/) { return close(); }

  bool Key(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    if (depth == 1) outer_key = {text, size};
    if (depth == 2) inner_key = {text, size};
    has_validity_flag = has_validity_flag || at("velocity_valid");
    has_type = has_type || at("type");
    return true;
  }

  bool RawNumber(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    if (double* place = number_place()) *place = parse_double({text, size}).value_or(NAN);
    return true;
  }

  bool Bool(bool value) {
    if (at("velocity_valid")) raw.valid = value;
    if (at("success")) success = value;
    if (in_result("acoustic_enabled")) config.acoustics_on = value;
    return true;
  }

  bool String(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    const std::string_view value(text, size);
    if (at("type")) type = value;
    if (at("tracking_mode")) tracks_water = value.starts_with("water");
    if (at("response_to")) response_to = value;
    if (at("error_message")) error = value;
    if (in_result("product_name")) product = value;
    if (in_result("version_short")) version = value;
    return true;
  }

  bool open() {
    if (depth == 1) inner_key = {};
    return ++depth <= kMaxJsonDepth;
  }
  bool close() { return --depth >= 0; }
  [[nodiscard]] bool at(std::string_view key) const { return depth == 1 && outer_key == key; }
  [[nodiscard]] bool in_result(std::string_view key) const {
    return depth == 2 && outer_key == "result" && inner_key == key;
  }

  // The key `time` is not among these: it is the time since the last report.
  double* number_place() {
    if (at("vx") || at("vy") || at("vz")) return &raw.velocity_m_s.at(outer_key[1] - 'x');
    if (at("altitude")) return &raw.altitude_m;
    if (at("time_of_validity")) return &raw.validity_us;
    if (at("time_of_transmission")) return &raw.transmission_us;
    if (at("status")) return &raw.status;
    if (in_result("speed_of_sound")) return &config.sound_speed_m_s;
    if (in_result("mounting_rotation_offset")) return &config.rotation_offset_deg;
    return nullptr;
  }

  int depth = 0;
  std::string_view outer_key, inner_key;
  std::string_view type, response_to, error, product, version;
  bool has_type = false;
  bool has_validity_flag = false;
  bool tracks_water = false;
  bool success = false;
  RawVelocity raw;
  ConfigReply config;
};

Message reply_from(const KnownKeys& keys) {
  if (keys.response_to == "set_config") return ChangeReply{keys.success, keys.error};
  if (keys.response_to == "get_config" && keys.success) return keys.config;
  if (keys.response_to != "get_version_info" || !keys.success) return OtherMessage{};
  ProductReply reply{keys.product};
  (reply.identity += " ") += keys.version;
  return reply;
}

}  // namespace

Message decode_json(std::string_view line) {
  if (line.size() > kMaxLineBytes || !line.starts_with('{') || line.find('\0') != std::string_view::npos)
    return BadMessage{};
  std::array<char, kMaxLineBytes + 1> text{};
  std::ranges::copy(line, text.begin());

  // Parsing in place is what keeps the reader from ever using its stack, which is on the heap.
  constexpr unsigned kFlags =
      rapidjson::kParseInsituFlag | rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseNanAndInfFlag;
  rapidjson::InsituStringStream stream(text.data());
  KnownKeys keys;
  if (rapidjson::Reader().Parse<kFlags>(stream, keys).IsError()) return BadMessage{};

  if (keys.type == "response") return reply_from(keys);
  const bool is_velocity = keys.has_type ? keys.type == "velocity" : keys.has_validity_flag;
  if (keys.type == "velocity_water" || (is_velocity && keys.tracks_water)) return WaterReport{};
  return is_velocity ? checked_report(keys.raw) : OtherMessage{};
}

}  // namespace reckon::waterlinked
