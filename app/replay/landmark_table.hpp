#pragma once

#include <filesystem>

#include "estimator/mapping/mapper.hpp"

namespace reckon {

/// landmarks.csv, whole or not at all.
void write_landmark_table(const std::filesystem::path& file, const Atlas& atlas);

}  // namespace reckon
