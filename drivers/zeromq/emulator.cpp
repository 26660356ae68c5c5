#include "drivers/zeromq/emulator.hpp"

#include <zmq.hpp>

#include "drivers/zeromq/endpoint.hpp"
#include "drivers/zeromq/message.hpp"

namespace reckon::zeromq {
namespace {

constexpr int kReconnectMs = 20;

std::string local_endpoint(const YamlValue& value) {
  LinkAddress address = read_endpoint(value);
  if (address.kind == LinkAddress::Kind::tcp) {
    if (address.place == "0.0.0.0") address.place = "127.0.0.1";
    if (!address.is_loopback())
      value.fail("the emulator sends only to this computer: use a loopback address or ipc://");
  }
  return endpoint_text(address);
}

class SenderEmulator : public Emulator {
 public:
  explicit SenderEmulator(const DeviceSetup& setup)
      : endpoint_(local_endpoint(setup.keys.require("endpoint"))), sensors_(setup.sensors) {}

  void power_on(TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    socket_ = zmq::socket_t(context_, zmq::socket_type::push);
    socket_.set(zmq::sockopt::linger, 0);
    // Nothing is kept for a service that is not there.
    socket_.set(zmq::sockopt::immediate, true);
    socket_.set(zmq::sockopt::reconnect_ivl, kReconnectMs);
    socket_.connect(endpoint_);
  }

  void receive(Bytes /*bytes*/, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {}

  void measure(const Arrival& arrival, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {
    const Measurement& measurement = arrival.measurement;
    const auto sensor = std::ranges::find(sensors_, measurement.sensor, &AttachedSensor::id);
    if (sensor == sensors_.end()) return;
    const Stamp stamp{msg::InputClock::host, measurement.time_ns};
    const auto message = arrival.ping ? encode_ping(sensor->name, stamp, *arrival.ping)
                                      : encode(sensor->name, stamp, measurement.sample);
    zmq_send(socket_.handle(), message.data(), message.size(), ZMQ_DONTWAIT);
  }

 private:
  std::string endpoint_;
  std::vector<AttachedSensor> sensors_;
  zmq::context_t context_;
  zmq::socket_t socket_;
};

}  // namespace

std::unique_ptr<Emulator> make_sender_emulator(const DeviceSetup& setup) {
  return std::make_unique<SenderEmulator>(setup);
}

}  // namespace reckon::zeromq
