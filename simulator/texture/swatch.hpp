#pragma once

#include <filesystem>
#include <vector>

#include "simulator/channel.hpp"
#include "simulator/dice.hpp"

namespace reckon {

/// One channel of a piece of ground seen from above, row by row.
struct Swatch {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> texels;
};

/// From a JPEG, PNG or PGM file. Throws an InputError.
[[nodiscard]] Swatch read_swatch(const std::filesystem::path& file, Channel channel);

/// Mottled sand with stones of all sizes. The same dice give the channels of one picture.
[[nodiscard]] Swatch gravel_swatch(Channel channel, Dice dice);

}  // namespace reckon
