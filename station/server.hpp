#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include "station/guard.hpp"
#include "station/station.hpp"

namespace httplib {
class Server;
}

namespace reckon::station {

class Fleet;

/// The page's files and the vehicles' data over HTTP.
class Server {
 public:
  /// Binds its port, and answers nothing yet.
  explicit Server(const Options& options);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  /// For a browser, with the token if one is required.
  [[nodiscard]] const std::string& address() const { return address_; }

  /// Requests are answered while this lives.
  class Serving {
   public:
    Serving(Server& server, const Fleet& fleet);
    Serving(const Serving&) = delete;
    Serving& operator=(const Serving&) = delete;
    ~Serving();

    [[nodiscard]] bool has_ended() const { return has_ended_; }

   private:
    httplib::Server& http_;
    std::atomic<bool> has_ended_ = false;
    std::jthread thread_;
  };

 private:
  Guard guard_;
  std::unique_ptr<httplib::Server> http_;
  std::string address_;
};

}  // namespace reckon::station
