#include <cstdlib>

#include "ipc/telemetry/feed.hpp"
#include "ipc/telemetry/ledger.hpp"
#include "ipc/telemetry/reception.hpp"

namespace reckon::telemetry {
namespace {

/// Each message is a byte of length and that many bytes. Both ends get each.
void fuzz_telemetry(Bytes bytes) {
  if (AcousticDecoder().feed(bytes).size() > bytes.size() / kAcousticBytes) std::abort();

  const Greeting greeting{{"fuzz", 1, true}, 1};
  Bulletin bulletin(50, 50);
  for (int k = 0; k < 100; ++k) bulletin.add(TrackPoint{k});
  Ledger ledger(greeting.hello);
  std::optional<Feed> feed;
  Reception reception;
  reception.take(pack(Report{0, greeting}));
  for (TimeNs now_ns = 0; !bytes.empty(); now_ns += kHeartbeatNs / 4) {
    const Bytes message = bytes.subspan(1, std::min<std::size_t>(bytes[0], bytes.size() - 1));
    bytes = bytes.subspan(1 + message.size());
    try {
      reception.take(message);
    } catch (const Malformed&) {
    }
    std::optional<Request> request;
    try {
      request = unpack_request(message);
    } catch (const Malformed&) {
      continue;
    }
    if (!feed) feed.emplace(bulletin, greeting, *request, 5, now_ns);
    feed->hear(*request, now_ns);
    if (request->order) ledger.enter(*request->order, now_ns);
    // Whatever it was asked, what the vehicle sends is sound.
    while (const auto report = feed->next(now_ns, true)) unpack_report(*report);
  }
}

}  // namespace
}  // namespace reckon::telemetry

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  reckon::telemetry::fuzz_telemetry({data, size});
  return 0;
}
