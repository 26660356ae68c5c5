#include <cstdlib>

#include "drivers/imagenex/emulator.hpp"
#include "drivers/imagenex/profiler.hpp"
#include "support/bench.hpp"

namespace reckon::imagenex {
namespace {

struct NowherePort : EmulatedPort {
  void send(Bytes /*bytes*/) override {}
  [[nodiscard]] int host_baud() const override { return 0; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }
};

void fuzz_protocol(const Settings& settings, Bytes bytes, unsigned seed) {
  test::KeepingSink sink;
  test::KeepingLink link;
  Profiler profiler(settings, sink);
  TimeNs now_ns = 0;
  profiler.restart(now_ns, link);
  test::in_pieces(bytes, 400, seed, [&](Bytes piece) {
    profiler.tick(now_ns, link);
    now_ns += static_cast<TimeNs>(seed) * 1'000'000;
    profiler.receive(piece, now_ns, link);
  });
  for (const Measurement& measurement : sink.measurements) {
    const auto& sample = std::get<ProfilerSample>(measurement.sample);
    if (!(std::abs(sample.angle_rad) < 3.15) || sample.range_m < 0 || sample.range_m > 6.1) std::abort();
  }
}

void fuzz(std::uint8_t choice, Bytes bytes) {
  static const auto settings_of = [](const std::string& keys) {
    return read_settings(test::setup_of(keys, {SensorType::profiler}));
  };
  static const std::array all = {settings_of("{sweep: clockwise}"), settings_of("{pick: head}"),
                                 settings_of("{pick: strongest, threshold: 1, min_range_m: 0}"),
                                 settings_of("{range_m: 0.125, status_bits: mirrored}")};
  const Settings& settings = all[choice % all.size()];
  fuzz_protocol(settings, bytes, choice);

  // The same bytes as the echoes of sound replies.
  std::vector<std::uint8_t> stream;
  for (Bytes rest = bytes; rest.size() >= k831L.imx_samples; rest = rest.subspan(k831L.imx_samples)) {
    const auto reply = encode(Reply{.status = settings.reordered(kAccepted),
                                    .range_code = settings.command.range_code,
                                    .profile_range = rest[0] * 64,
                                    .echo = rest.first(k831L.imx_samples)});
    stream.insert(stream.end(), reply.begin(), reply.end());
  }
  fuzz_protocol(settings, stream, choice);

  ReplyFramer framer(k852);
  for (Bytes rest = bytes; const auto reply = framer.next(rest);) {
    if (pick_range_m(reply->echo, 10, settings.picker).value_or(0) > 10.001) std::abort();
  }

  NowherePort port;
  make_head_emulator(settings)->receive(bytes, 0, port);
}

}  // namespace
}  // namespace reckon::imagenex

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) reckon::imagenex::fuzz(data[0], {data + 1, size - 1});
  return 0;
}
