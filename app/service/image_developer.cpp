#include "app/service/image_developer.hpp"

#include <utility>

#include "app/service/misfit.hpp"

namespace reckon {

bool ImageDeveloper::develop(SensorId camera, const ImageFile& image, Frame& frame) {
  const CameraModel& model = rig_.sensors[camera].camera;
  Camera& state = cameras_[camera];
  Bytes bytes = image.bytes;
  frame.width = model.width;
  frame.height = model.height;
  frame.format = PixelFormat::jpeg;
  if (!text_of(bytes).starts_with("\xFF\xD8") || bytes.size() > frame.buffer.size()) {
    std::string cause = state.decoder.decode(image, state.decoded);
    if (cause.empty()) cause = misfit_of(state.decoded, model);
    if (!cause.empty()) {
      if (!std::exchange(state.told, true)) {
        warn_(fmt::format("{}: an image cannot be played: {}; such images are dropped, and counted as lost",
                          in_quotes(rig_.sensors[camera].name), cause));
      }
      return false;
    }
    bytes = Bytes(state.decoded.buffer).first(state.decoded.size);
    frame.format = state.decoded.format;
  }
  std::ranges::copy(bytes, frame.buffer.begin());
  frame.size = bytes.size();
  return true;
}

}  // namespace reckon
