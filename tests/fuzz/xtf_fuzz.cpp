#include <cstdlib>
#include <sstream>

#include "recording/xtf/reader.hpp"
#include "support/xtf_bytes.hpp"

namespace reckon::test {
namespace {

/// Returns the number of pings.
std::size_t read_xtf(const std::string& file) {
  std::istringstream in(file);
  std::size_t count = 0;
  try {
    xtf::Reader reader(in, "fuzz", [](const std::string&) {});
    for (; const auto packet = reader.next(); ++count) {
      if (packet->offset + packet->length > file.size() || std::abs(packet->time_ns) > kMaxTimeNs)
        std::abort();
      for (const auto& channel : packet->channels) {
        if (channel.echoes.samples.size() > std::min(packet->length, kMaxEchoSamples)) std::abort();
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return count;
}

void fuzz_xtf(Bytes bytes) {
  const std::string input(text_of(bytes));
  read_xtf(input);
  const std::string header = xtf_header({{1, 1}, {2, 2}, {1, 4, 5}, {2, 4}});
  read_xtf(header + input);

  // Whatever the samples are, a sound file reads whole.
  const std::string samples = input.substr(0, std::min<std::size_t>(input.size() / 4 * 4, 64));
  const auto size = static_cast<std::uint32_t>(samples.size());
  const std::string ping =
      xtf_ping(1, {xtf_channel(0, size, samples), xtf_channel(1, size / 2, samples),
                   xtf_channel(2, size / 4, samples), xtf_channel(3, size / 4, samples)});
  std::string file = header + ping + ping;
  if (read_xtf(file) != 2) std::abort();

  // The same, with the input's bytes at the places that it names.
  for (std::size_t k = 0; k + 3 <= std::min<std::size_t>(input.size(), 48); k += 3)
    file[load<std::uint16_t>(bytes, k) % file.size()] = input[k + 2];
  read_xtf(file);
}

}  // namespace
}  // namespace reckon::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  reckon::test::fuzz_xtf({data, size});
  return 0;
}
