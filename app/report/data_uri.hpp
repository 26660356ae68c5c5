#pragma once

#include <string>

#include "common/bytes.hpp"

namespace reckon {

/// A file as an address, so that a page can hold its pictures.
[[nodiscard]] std::string data_uri(std::string_view media_type, Bytes file);

}  // namespace reckon
