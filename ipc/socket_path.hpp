#pragma once

#include <cstdint>
#include <string>

namespace reckon {

enum class PathUse : std::uint8_t {
  free,    ///< nothing is there, or only the socket of a program that has ended
  file,    ///< something that is no socket
  socket,  ///< a running program's
};

/// Ask before binding a local socket, which deletes whatever is at its path. A program that listens there
/// does not notice the question.
[[nodiscard]] PathUse use_of_socket_path(const std::string& path);

}  // namespace reckon
