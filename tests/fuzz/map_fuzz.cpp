#include <cstdlib>

#include "common/input_error.hpp"
#include "recording/map_codec.hpp"
#include "recording/mcap/format.hpp"

namespace {

using namespace reckon;

/// A vehicle and a landmark, in one local map.
std::string sound_map() {
  const MapValue vehicle{true, {}, Eigen::VectorXd::Zero(1)};
  const LocalMap local{{1, 2}, {vehicle, {}}, Eigen::MatrixXd::Identity(10, 10), Eigen::VectorXd::Zero(10)};
  return encode_map({{{{1, vehicle}, {2, {}}}, {{2, {}}}, {local}}, Geodetic()});
}

/// With a length and a checksum that are right, which chance would never give.
std::string sealed(Bytes body) {
  mcap::Packer file;
  file.raw(bytes_of("\x89RKMAP\r\n")).u32(1).u64(body.size()).raw(body);
  return std::string(text_of(file.u32(mcap::checksum(file.bytes())).bytes()));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 1) return 0;
  const Bytes input(data + 1, size - 1);
  std::string file(text_of(input));
  if (data[0] % 3 == 1) file = sealed(input);
  if (data[0] % 3 == 2) {
    static const std::string sound = sound_map();
    std::string body = sound.substr(20, sound.size() - 24);
    for (std::size_t k = 0; k + 3 <= input.size(); k += 3)
      body[load<std::uint16_t>(input, k) % body.size()] = static_cast<char>(input[k + 2]);
    file = sealed(bytes_of(body));
  }
  MapFile contents;
  try {
    contents = decode_map(bytes_of(file), "fuzz");
  } catch (const InputError&) {
    return 0;
  }
  // What opens can be saved, and opens again.
  const std::string saved = encode_map(contents);
  if (saved.size() != file.size() || encode_map(decode_map(bytes_of(saved), "fuzz")) != saved) std::abort();
  return 0;
}
