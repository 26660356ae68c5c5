#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "app/stop_signals.hpp"
#include "common/input_error.hpp"
#include "config/vehicle.hpp"
#include "ipc/sockets.hpp"
#include "ipc/topics.hpp"

namespace reckon {

void echo_command(const EchoArguments& arguments) {
  using Clock = std::chrono::steady_clock;
  constexpr double kRemindS = 3;
  if (std::ranges::count(topic_names(), arguments.topic) == 0) {
    throw InputError(unknown_name("topic", arguments.topic, topic_names()));
  }
  const StopSignals signals;
  const std::string endpoint =
      arguments.endpoint.empty() ? std::string(kDefaultEndpoint) : arguments.endpoint;
  const std::string silence =
      fmt::format("no {} message from {}", in_quotes(arguments.topic), in_quotes(endpoint));
  Subscriber subscriber(endpoint, arguments.topic);

  Clock::time_point heard = Clock::now();
  bool reminded = false;
  for (std::uint64_t printed = 0; (arguments.count == 0 || printed < arguments.count) && !signals.wait({});) {
    if (const auto message = subscriber.receive(std::chrono::milliseconds(100))) {
      const auto json = message_json(arguments.topic, *message);
      if (!json) {
        print_warning("skipped a message that does not fit its schema");
        continue;
      }
      if (std::puts(json->c_str()) < 0 || std::fflush(stdout) != 0) return;  // The reader has had enough.
      ++printed;
      heard = Clock::now();
      reminded = false;
    }
    const double quiet_s = std::chrono::duration<double>(Clock::now() - heard).count();
    if (arguments.timeout_s > 0 && quiet_s > arguments.timeout_s) throw std::runtime_error(silence);
    if (quiet_s > kRemindS && !std::exchange(reminded, true))
      print_warning(silence + "; is the service running?");
  }
}

}  // namespace reckon
