#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace reckon {

struct ZmqSocket;

/// Sends messages of two frames: the topic, then a FlatBuffer. It never waits: a subscriber that falls
/// `queue_length` messages behind loses the rest. One thread at a time.
class Publisher {
 public:
  /// A malformed endpoint is an InputError.
  Publisher(const std::vector<std::string>& endpoints, std::size_t queue_length);
  Publisher(const Publisher&) = delete;
  Publisher& operator=(const Publisher&) = delete;
  ~Publisher();

  void send(std::string_view topic, std::span<const std::uint8_t> message);
  /// How many subscriptions have been made so far. Call it now and then, or their notices pile up.
  int count_subscriptions();

 private:
  std::unique_ptr<ZmqSocket> zmq_;
  int subscriptions_ = 0;
};

class Subscriber {
 public:
  Subscriber(const std::string& endpoint, std::string topic);
  Subscriber(const Subscriber&) = delete;
  Subscriber& operator=(const Subscriber&) = delete;
  ~Subscriber();

  /// Nothing if the time passes, or a signal comes, first.
  std::optional<std::vector<std::uint8_t>> receive(std::chrono::milliseconds timeout);

 private:
  std::unique_ptr<ZmqSocket> zmq_;
  std::string topic_;
};

}  // namespace reckon
