#include "simulator/texture/swatch.hpp"

#include "common/input_error.hpp"
#include "recording/image_decoder.hpp"
#include "recording/whole_file.hpp"

namespace reckon {

Swatch read_swatch(const std::filesystem::path& file, Channel channel) {
  constexpr std::uintmax_t kMaxImageMib = 256;
  const bool is_grey = channel == Channel::grey;
  ImageDecoder decoder(is_grey ? ImageDecoder::Channels::grey : ImageDecoder::Channels::bgr);
  Frame frame;
  const std::string fault = decoder.decode(read_whole_file(file, kMaxImageMib), frame);
  if (!fault.empty()) throw InputError(file.string(), 0, fault);
  const std::size_t stride = is_grey ? 1 : 3;
  const std::size_t first = is_grey ? 0 : 2 - static_cast<std::size_t>(channel);
  Swatch swatch{frame.width, frame.height, std::vector<std::uint8_t>(frame.size / stride)};
  for (std::size_t k = 0; k < swatch.texels.size(); ++k) swatch.texels[k] = frame.buffer[first + k * stride];
  return swatch;
}

}  // namespace reckon
