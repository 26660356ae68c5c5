#pragma once

#include "drivers/imagenex/reply.hpp"
#include "drivers/imagenex/settings.hpp"
#include "drivers/protocol.hpp"

namespace reckon::imagenex {

/// Asks for one ping at a time, so that each reply has the time of its request.
class Profiler : public Protocol {
 public:
  Profiler(const Settings& settings, DeviceSink& sink) : settings_(settings), sink_(sink) {}

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override;
  TimeNs tick(TimeNs now_ns, LinkControl& link) override;

 private:
  void take(const Reply& reply, TimeNs now_ns);
  /// Why the reply cannot be used; empty if it can.
  [[nodiscard]] std::string_view fault_of(const Reply& reply) const;
  /// At the sound speed that the head assumes; NaN if there is no return.
  double range_of(const Reply& reply);
  void describe(const Reply& reply);

  Settings settings_;
  DeviceSink& sink_;
  ReplyFramer framer_{k831L};
  ProfileComparison comparison_;
  TimeNs asked_ns_ = 0;
  TimeNs next_request_ns_ = 0;
  /// Since the last reply. After more than one, a reply may belong to any of them.
  int requests_ = 0;
  int pings_the_wrong_way_ = 0;
};

}  // namespace reckon::imagenex
