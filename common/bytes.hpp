#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string_view>

namespace reckon {

using Bytes = std::span<const std::uint8_t>;

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// The number at `offset`. The caller has checked that it lies within `bytes`.
template <class Number, std::endian Order = std::endian::little>
Number load(Bytes bytes, std::size_t offset) {
  std::array<std::uint8_t, sizeof(Number)> raw{};
  std::copy_n(bytes.subspan(offset, raw.size()).begin(), raw.size(), raw.begin());
  if constexpr (Order != std::endian::native) std::reverse(raw.begin(), raw.end());
  return std::bit_cast<Number>(raw);
}

template <class Number, std::endian Order = std::endian::little>
void store(std::span<std::uint8_t> bytes, std::size_t offset, Number value) {
  auto raw = std::bit_cast<std::array<std::uint8_t, sizeof(Number)>>(value);
  if constexpr (Order != std::endian::native) std::reverse(raw.begin(), raw.end());
  std::copy(raw.begin(), raw.end(), bytes.subspan(offset, raw.size()).begin());
}

}  // namespace reckon
