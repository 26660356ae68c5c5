#include "app/report/data_uri.hpp"

namespace reckon {

std::string data_uri(std::string_view media_type, Bytes file) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string uri = "data:" + std::string(media_type) + ";base64,";
  for (std::size_t at = 0; at < file.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(file.size() - at, 3);
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < count; ++k) bits |= std::uint32_t{file[at + k]} << (16 - 8 * k);
    for (std::size_t k = 0; k < 4; ++k) uri += k <= count ? kDigits[(bits >> (18 - 6 * k)) & 63] : '=';
  }
  return uri;
}

}  // namespace reckon
