#pragma once

#include "common/operator_command.hpp"
#include "estimator/rig.hpp"
#include "recording/table_text.hpp"

namespace reckon {

/// In a dive folder, beside dive.yaml.
inline constexpr std::string_view kCommandFile = "commands.csv";

/// Less those for sensors that are `left_out`. A broken row is an InputError.
[[nodiscard]] std::vector<OperatorCommand> read_commands(const std::filesystem::path& file, const Rig& rig,
                                                         const std::vector<std::string>& left_out);

[[nodiscard]] std::string command_table(const std::vector<OperatorCommand>& commands, const Rig& rig);

}  // namespace reckon
