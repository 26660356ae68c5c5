#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "common/input_error.hpp"

namespace reckon::station {

/// As on the command line.
struct Options {
  std::vector<std::string> sources;
  std::string key;
  std::vector<std::string> acoustic_links;
  int baud = 9600;
  std::string listen = "127.0.0.1:7480";
  std::vector<std::string> host_names;
  bool token = false;
  double stale_after_s = 3;
  double acoustic_stale_after_s = 60;
};

/// Waits for up to the given time, and returns whether the station is to end.
using StopQuery = std::function<bool(std::chrono::milliseconds)>;

/// Prints the page's address and serves it until it is to stop. Throws an InputError for bad options.
void run_station(const Options& options, const StopQuery& is_to_stop, const WarningHandler& warn);

}  // namespace reckon::station
