#pragma once

#include <map>

#include "common/input_error.hpp"
#include "estimator/rig.hpp"
#include "recording/image_decoder.hpp"

namespace reckon {

/// Makes of a dive's images what a camera would deliver: a JPEG as it is, and any other as pixels.
class ImageDeveloper {
 public:
  ImageDeveloper(Rig rig, WarningHandler warn) : rig_(std::move(rig)), warn_(std::move(warn)) {}

  /// False, with a warning for each camera's first, if the image is broken or not of the camera's size.
  /// `frame` is one of that camera's pool.
  bool develop(SensorId camera, const ImageFile& image, Frame& frame);

 private:
  struct Camera {
    ImageDecoder decoder;
    Frame decoded;
    bool told = false;
  };

  Rig rig_;
  WarningHandler warn_;
  std::map<SensorId, Camera> cameras_;
};

}  // namespace reckon
