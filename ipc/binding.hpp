#pragma once

#include <string>
#include <zmq.hpp>

namespace reckon {

// `action` is as in "cannot ACTION 'ENDPOINT'". The error is an InputError, unless the address is in use.
[[noreturn]] void fail_on_endpoint(const std::string& action, const std::string& endpoint,
                                   const zmq::error_t& error);
void bind_endpoint(zmq::socket_t& socket, const std::string& endpoint, const std::string& action);

}  // namespace reckon
