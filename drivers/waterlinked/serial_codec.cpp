#include "drivers/waterlinked/serial_codec.hpp"

#include "common/number_text.hpp"

namespace reckon::waterlinked {

std::array<char, 3> crc_suffix(std::string_view text) {
  std::uint8_t crc = 0;
  for (const char c : text) {
    crc ^= static_cast<std::uint8_t>(c);
    for (int bit = 0; bit < 8; ++bit) crc = static_cast<std::uint8_t>(2 * crc ^ (crc >= 0x80 ? 0x07 : 0));
  }
  constexpr std::string_view kDigits = "0123456789abcdef";
  return {'*', kDigits[crc / 16], kDigits[crc % 16]};
}

SerialFields::SerialFields(std::string_view text) {
  while (count < texts.size()) {
    const std::size_t comma = text.find(',');
    texts[count++] = text.substr(0, comma);
    if (comma == std::string_view::npos) break;
    text.remove_prefix(comma + 1);
  }
}

double SerialFields::number(std::size_t index) const {
  return parse_double(texts.at(index)).value_or(NAN);
}

std::optional<bool> SerialFields::flag(std::size_t index) const {
  if (texts.at(index) != "y" && texts.at(index) != "n") return std::nullopt;
  return texts.at(index) == "y";
}

Message decode_serial(std::string_view line) {
  if (line.size() < 6 || !line.starts_with("wr")) return BadMessage{};
  const std::string_view text = line.substr(0, line.size() - 3);
  if (!std::ranges::equal(crc_suffix(text), line.substr(text.size()))) return BadMessage{};

  const SerialFields fields(text);
  const std::string_view tag = fields.texts[0];
  const auto velocity_at = [&fields](std::size_t first) {
    return Triple{fields.number(first), fields.number(first + 1), fields.number(first + 2)};
  };
  if (tag == "wrz") {
    // One field fewer would be the layout of a water-tracking report.
    if (fields.count < 12) return BadMessage{};
    return checked_report({velocity_at(1), fields.flag(4), fields.number(5), fields.number(8),
                           fields.number(9), fields.number(11)});
  }
  if (tag == "wrx") {
    return checked_report({.velocity_m_s = velocity_at(2),
                           .valid = fields.flag(7),
                           .altitude_m = fields.number(6),
                           .status = fields.number(8),
                           .is_old_line = true});
  }
  // The time status has this tag too.
  if (tag == "wrs" && fields.count >= 11) return WaterReport{};
  if (tag == "wrc") return ConfigReply{fields.number(1), fields.number(2), fields.flag(3).value_or(true)};
  if (tag == "wra" || tag == "wrn") return ChangeReply{tag == "wra"};
  if (tag != "wrw") return OtherMessage{};
  ProductReply reply{fields.texts[1]};
  (reply.identity += " ") += fields.texts[2];
  return reply;
}

}  // namespace reckon::waterlinked
