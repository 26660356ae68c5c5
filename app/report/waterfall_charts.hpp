#pragma once

#include <string>

#include "app/report/waterfall.hpp"

namespace reckon {

// Each is HTML with its pictures inside, and empty if there is nothing to draw.
[[nodiscard]] std::string waterfall_chart(const Waterfall& waterfall);
/// Times count from `first_ns`.
[[nodiscard]] std::string close_up_gallery(const Waterfall& waterfall, TimeNs first_ns);

}  // namespace reckon
