// What a dive folder's tables have in common.
#pragma once

#include "common/input_error.hpp"
#include "common/operator_command.hpp"
#include "recording/line_reader.hpp"

namespace reckon {

struct TableHandlers {
  WarningHandler warn;
  /// Takes a row that cannot be read, which is then skipped. If it is empty, such a row is an InputError.
  std::function<void(SensorId, const std::string&)> on_broken_row;
  /// Takes the cause if an image cannot be read, and its row then comes without one. If it is empty, that
  /// row counts as broken.
  WarningHandler on_missing_image;
  /// Takes the operator's commands in order, each before any measurement that it bears on. It may be empty.
  std::function<void(const OperatorCommand&)> on_command;
};

/// The rows of a table, without its header.
class TableRows {
 public:
  TableRows(const std::filesystem::path& file, SensorId sensor, TableHandlers handlers)
      : lines_(file), sensor_(sensor), handlers_(std::move(handlers)) {}

  /// Reads on until `parse` finds no fault in a line. False at the end.
  bool read(const std::function<std::string(std::string_view)>& parse);
  [[nodiscard]] const TableHandlers& handlers() const { return handlers_; }
  [[nodiscard]] double progress() const { return lines_.progress(); }

 private:
  LineReader lines_;
  SensorId sensor_;
  TableHandlers handlers_;
  bool at_first_row_ = true;
};

/// Takes the next column off `line`, trimmed.
std::string_view take_field(std::string_view& line);
/// Takes the stamp off `line`, and checks that `names` follow it. Returns the cause if the row is broken.
[[nodiscard]] std::string take_stamp(std::string_view& line, const std::vector<std::string_view>& names,
                                     TimeNs& time_ns);

}  // namespace reckon
