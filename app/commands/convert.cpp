#include "app/convert/convert.hpp"

#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"

namespace reckon {

void convert_command(const ConvertArguments& arguments) {
  const Conversion conversion = convert(arguments.in, arguments.out, print_warning);
  for (const auto& [name, count] : conversion.rows)
    fmt::print("  {:<12} {:>9} rows\n", in_quotes(name), count);
  fmt::print("written to {}\n", arguments.out);
  if (conversion.from_capture) {
    print_notice(
        "a capture does not tell how its sensors are mounted or how noisy they are: check each one's T_BS "
        "and "
        "noise figures, which are placeholders");
  }
}

}  // namespace reckon
