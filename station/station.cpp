#include "station/station.hpp"

#include <cstdio>

#include "station/fleet.hpp"
#include "station/server.hpp"

namespace reckon::station {

void run_station(const Options& options, const StopQuery& is_to_stop, const WarningHandler& warn) {
  if (options.sources.empty() && options.acoustic_links.empty()) {
    throw InputError("there is nothing to show; name a vehicle's endpoint, a recording, or --acoustic LINK");
  }
  // Bound first, so that a port in use is told before a long recording is read.
  Server server(options);
  Fleet fleet(options);
  for (const std::string& source : options.sources) {
    if (!fleet.open(source, is_to_stop, warn)) return;
  }
  for (const std::string& link : options.acoustic_links) fleet.listen_to_modem(link);

  const Server::Serving serving(server, fleet);
  (void)std::printf("Station: %s\n", server.address().c_str());
  (void)std::fflush(stdout);
  while (!is_to_stop(std::chrono::milliseconds(500))) {
    if (serving.has_ended()) throw std::runtime_error("the station can no longer accept connections");
  }
}

}  // namespace reckon::station
