#include "ipc/socket_path.hpp"

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>

namespace reckon {

PathUse use_of_socket_path(const std::string& path) {
  struct stat found {};
  if (::stat(path.c_str(), &found) != 0) return PathUse::free;
  if (!S_ISSOCK(found.st_mode)) return PathUse::file;
  sockaddr_un address{AF_UNIX};
  path.copy(address.sun_path, sizeof(address.sun_path) - 1);
  // A datagram socket: a live stream socket turns it away by its type, and is sent no connection.
  const int probe = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  const bool is_live = ::connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0 ||
                       errno == EPROTOTYPE;
  ::close(probe);
  return is_live ? PathUse::socket : PathUse::free;
}

}  // namespace reckon
