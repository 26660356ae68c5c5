#include "app/commands/commands.hpp"
#include "common/input_error.hpp"

namespace reckon {

void convert_command(const ConvertArguments& arguments) {
  throw InputError(arguments.in, 0, "no format of this file is known");
}

}  // namespace reckon
