#include "drivers/teledyne/emulated_console.hpp"

#include <cctype>

#include "common/number_text.hpp"

namespace reckon::teledyne {
namespace {

bool is_made_of(const std::string& text, std::size_t size, const char* letters) {
  return text.size() == size && text.find_first_not_of(letters) == std::string::npos;
}

}  // namespace

EmulatedConsole::EmulatedConsole(const Settings& settings)
    : model_(settings.emulated_model),
      stored_{{settings.format, settings.coordinates, settings.levelled, true, settings.head},
              settings.baud} {
  stored_.output.high_resolution = stored_.output.range = model_ != Model::workhorse;
  stored_.output.navigation = model_ == Model::pathfinder;
  power_on();
}

std::string EmulatedConsole::banner() const {
  constexpr std::array kNames = {"Pathfinder", "ExplorerDVL", "WorkHorse Navigator"};
  return std::string("\r\n[BREAK Wakeup A]\r\n") + kNames.at(static_cast<std::size_t>(model_)) +
         " (emulated)\r\nTeledyne RD Instruments\r\nFirmware Version: 67.00\r\n";
}

std::string EmulatedConsole::obey(std::string_view line) {
  std::string text;
  for (const char c : line) {
    if (c != ' ') text += static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  }
  if (text.empty()) return "";
  const bool as_expert = text.starts_with('#');
  text.erase(0, as_expert ? 1 : 0);
  const std::string name = text.substr(0, 2);
  if (!knows(name, as_expert)) return "ERR 010: UNRECOGNIZED COMMAND\r\n";
  if (!set(name, text.substr(2))) return "ERR 002: BAD PARAMETER\r\n";
  return name == "CR"   ? "[Parameters restored]\r\n"
         : name == "CK" ? "[Parameters saved as USER defaults]\r\n"
                        : "";
}

bool EmulatedConsole::knows(const std::string& name, bool as_expert) const {
  if (name == "BJ") return as_expert && model_ != Model::workhorse;
  if (name == "PD") return as_expert == (model_ == Model::pathfinder);
  constexpr std::string_view kNames =
      "BA BC BE BF BK BL BM BP BX CB CF CK CR CT CX EA EB EC ED EH EI EJ EP ER ES ET EU EV EX EZ TE TP TS TT "
      "WN WP WS";
  return name.size() == 2 && kNames.find(name) != std::string_view::npos;
}

bool EmulatedConsole::set(const std::string& name, const std::string& argument) {
  OutputSetup& output = active_.output;
  if (name == "CK") {
    stored_ = active_;
  } else if (name == "CR") {
    if (!is_made_of(argument, 1, "01")) return false;
    OutputSetup factory{.head = output.head};
    factory.head.alignment_rad = 0;
    output = argument == "1" ? factory : stored_.output;
  } else if (name == "CB") {
    if (!is_made_of(argument, 3, "012345678") || !argument.ends_with("11")) return false;
    active_.baud = kBauds.at(argument[0] - '0');
  } else if (name == "EA") {
    const auto hundredths = parse_integer(argument);
    if (!hundredths || *hundredths < -17999 || *hundredths > 18000) return false;
    output.head.alignment_rad = 0.01 * kDegreeRad * static_cast<double>(*hundredths);
  } else if (name == "EX") {
    if (!is_made_of(argument, 5, "01")) return false;
    output.coordinates = static_cast<Coordinates>(2 * (argument[0] - '0') + argument[1] - '0');
    output.levelled = argument[2] == '1';
    output.three_beams = argument[3] == '1';
  } else if (name == "BJ") {
    if (!is_made_of(argument, 9, "01") || (argument[5] == '1' && model_ != Model::pathfinder)) return false;
    output.bottom_track = argument[0] == '1';
    output.high_resolution = argument[3] == '1';
    output.range = argument[4] == '1';
    output.navigation = argument[5] == '1';
  } else if (name == "PD") {
    if (!is_made_of(argument, 1, "0456")) return false;
    output.format = static_cast<Format>(std::string_view("0456").find(argument[0]));
  } else if (name == "EZ") {
    return is_made_of(argument, model_ == Model::workhorse ? 7 : 8, "0123");
  } else {
    return !argument.empty() && argument.find_first_not_of("0123456789+-:.,/") == std::string::npos;
  }
  return true;
}

}  // namespace reckon::teledyne
