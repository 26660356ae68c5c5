#pragma once

#include "realtime/call_counter.hpp"
#include "support/bench.hpp"

namespace reckon::test {

/// Stands in for a bench's protocol, and counts what that allocates.
class CountedProtocol : public Protocol {
 public:
  static void install(Bench& bench, std::uint64_t& allocations) {
    bench.protocol = std::make_unique<CountedProtocol>(bench, allocations);
    bench.reopen();
  }

  CountedProtocol(Bench& bench, std::uint64_t& allocations)
      : bench_(bench), inner_(std::move(bench.protocol)), allocations_(allocations) {}

  void begin(TimeNs now_ns, LinkControl& link) override {
    count([&] { inner_->restart(now_ns, link); });
  }
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override {
    count([&] { inner_->receive(bytes, now_ns, link); });
  }
  TimeNs tick(TimeNs now_ns, LinkControl& link) override {
    count([&] { inner_->tick(now_ns, link); });
    return now_ns;
  }

 private:
  template <class Call>
  void count(const Call& call) {
    bench_.link.sent.reserve(1000);
    bench_.sink.measurements.reserve(1000);
    count_calls_of("");
    call();
    allocations_ += counted_calls().allocations;
    count_calls_of(nullptr);
    status_ = inner_->status();
  }

  Bench& bench_;
  std::unique_ptr<Protocol> inner_;
  std::uint64_t& allocations_;
};

}  // namespace reckon::test
