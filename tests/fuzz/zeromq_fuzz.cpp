#include <cstdlib>

#include "common/sample_table.hpp"
#include "drivers/zeromq/receiver.hpp"
#include "support/bench.hpp"

namespace reckon::zeromq {
namespace {

void fuzz(Bytes bytes) {
  static const DeviceSetup setup = test::setup_of(
      "{}", {SensorType::imu, SensorType::gyro, SensorType::ahrs, SensorType::dvl, SensorType::depth,
             SensorType::fix, SensorType::landmarks, SensorType::profiler, SensorType::sidescan});
  Receiver receiver(setup);
  TimeNs now_ns = 1'000'000'000'000;
  receiver.begin(now_ns);
  const auto receive = [&](Bytes message) {
    test::KeepingSink sink;
    receiver.receive(message, now_ns, sink);
    receiver.status(now_ns);
    for (const Measurement& got : sink.measurements) {
      if (got.type() != setup.sensors.at(got.sensor).type || std::abs(to_seconds(got.time_ns - now_ns)) > 5)
        std::abort();
    }
    if (!std::ranges::all_of(sink.pings, &Ping::is_sound)) std::abort();
  };
  receive(bytes);

  // The same bytes as a run of sound messages, each with its own stamp, and one byte changed.
  constexpr std::size_t kRecipeBytes = 16;
  for (; bytes.size() >= kRecipeBytes; bytes = bytes.subspan(kRecipeBytes)) {
    const AttachedSensor& sensor = setup.sensors[bytes[0] % setup.sensors.size()];
    const Stamp stamp{static_cast<msg::InputClock>(bytes[1] % 3), load<TimeNs>(bytes, 8),
                      TimeNs{bytes[2]} << 25};
    auto message = sensor.type == SensorType::sidescan
                       ? encode_ping(sensor.name, stamp, {{30, {1, 2}}, {30, {3}}})
                       : encode(sensor.name, stamp, from_row(sensor.type, {1, 2, 3, 1, 5, 6}));
    message[bytes[3] % message.size()] ^= bytes[4];
    now_ns += TimeNs{bytes[5]} << 24;
    receive(message);
  }
}

}  // namespace
}  // namespace reckon::zeromq

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  reckon::zeromq::fuzz({data, size});
  return 0;
}
