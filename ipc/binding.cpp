#include "ipc/binding.hpp"

#include "common/input_error.hpp"
#include "ipc/socket_path.hpp"

namespace reckon {
namespace {

/// To bind a path, ZeroMQ deletes whatever is there, be it a user's file or another service's socket.
void check_path_is_free(const std::string& endpoint) {
  constexpr std::string_view kScheme = "ipc://";
  if (!endpoint.starts_with(kScheme)) return;
  const PathUse use = use_of_socket_path(endpoint.substr(kScheme.size()));
  if (use != PathUse::free) throw zmq::error_t(use == PathUse::file ? EEXIST : EADDRINUSE);
}

}  // namespace

void fail_on_endpoint(const std::string& action, const std::string& endpoint, const zmq::error_t& error) {
  const std::string message = "cannot " + action + " " + in_quotes(endpoint) + ": " + error.what();
  if (error.num() == EADDRINUSE) throw std::runtime_error(message + "; is another service running?");
  throw InputError(message);
}

void bind_endpoint(zmq::socket_t& socket, const std::string& endpoint, const std::string& action) {
  try {
    check_path_is_free(endpoint);
    socket.bind(endpoint);
  } catch (const zmq::error_t& error) {
    fail_on_endpoint(action, endpoint, error);
  }
}

}  // namespace reckon
