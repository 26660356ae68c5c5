#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/evaluate/score.hpp"
#include "recording/tum.hpp"

namespace reckon {

void evaluate_command(const EvaluateArguments& arguments) {
  ScoreOptions options{Alignment::none, arguments.horizontal, arguments.after_s, arguments.segment_m};
  if (arguments.align == "rigid") options.alignment = Alignment::rigid;
  if (arguments.align == "similarity") options.alignment = Alignment::similarity;

  const std::vector<StampedPose> reference = read_tum(arguments.reference, print_warning);
  TumReader estimate(arguments.estimate, print_warning);
  const auto result = score(
      reference, [&estimate] { return estimate.next(); }, options);
  while (estimate.next()) {  // A broken line is an error wherever it is.
  }
  if (!result) {
    throw InputError(arguments.estimate, 0,
                     "it covers fewer than 3 of the reference's poses; are both on one clock, in seconds?");
  }
  fmt::print("{}\n", to_json(*result).dump(2));
}

}  // namespace reckon
