#include "drivers/emulation/fault.hpp"

#include <algorithm>

#include "common/input_error.hpp"
#include "common/number_text.hpp"

namespace reckon {

Fault parse_fault(const std::string& text, const std::vector<std::string_view>& devices) {
  const auto refusal = [&text](std::string_view cause) { return InputError("--fault " + text, 0, cause); };
  // From the right, since a device's name may hold a colon.
  std::string_view rest = text;
  const auto take_last = [&] {
    const std::size_t colon = rest.rfind(':');
    if (colon == std::string_view::npos)
      throw refusal("expected DEVICE:KIND:FROM_S:DURATION_S, such as dvl:unplug:20:5");
    const std::string_view field = rest.substr(colon + 1);
    rest = rest.substr(0, colon);
    return field;
  };
  const double duration_s = parse_double(take_last()).value_or(-1);
  const double from_s = parse_double(take_last()).value_or(-1);
  const std::string_view kind = take_last();
  if (!(from_s >= 0 && duration_s > 0)) throw refusal("the start and the duration must be seconds");

  const std::vector<std::string_view> kinds = {"unplug", "silence", "garble", "stall"};
  const auto found = std::ranges::find(kinds, kind);
  if (found == kinds.end()) throw refusal(unknown_name("fault", kind, kinds));
  if (std::ranges::count(devices, rest) == 0) throw refusal(unknown_name("device", rest, devices));
  return {std::string(rest), static_cast<FaultKind>(found - kinds.begin() + 1), from_s, duration_s};
}

}  // namespace reckon
