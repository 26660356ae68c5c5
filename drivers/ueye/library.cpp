#include "drivers/ueye/library.hpp"

#include <dlfcn.h>

#include "drivers/ueye/short_format.hpp"

namespace reckon::ueye {

std::optional<Library> Library::load(const std::string& file, ShortText& problem) {
  void* module = ::dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (module == nullptr) {
    problem =
        short_format("cannot load the uEye library; is the IDS Software Suite installed? {}", ::dlerror());
    return std::nullopt;
  }
  const auto find = [module]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(::dlsym(module, name));
  };
  const char* missing = nullptr;
  const auto need = [&](auto& function, const char* name) {
    find(function, name);
    if (function == nullptr && missing == nullptr) missing = name;
  };

  Library library;
  need(library.get_dll_version, "is_GetDLLVersion");
  need(library.get_number_of_cameras, "is_GetNumberOfCameras");
  need(library.get_camera_list, "is_GetCameraList");
  need(library.init_camera, "is_InitCamera");
  need(library.exit_camera, "is_ExitCamera");
  need(library.get_sensor_info, "is_GetSensorInfo");
  need(library.set_display_mode, "is_SetDisplayMode");
  need(library.set_color_mode, "is_SetColorMode");
  need(library.aoi, "is_AOI");
  need(library.pixel_clock, "is_PixelClock");
  need(library.set_frame_rate, "is_SetFrameRate");
  need(library.exposure, "is_Exposure");
  need(library.set_hardware_gain, "is_SetHardwareGain");
  need(library.alloc_image_mem, "is_AllocImageMem");
  need(library.add_to_sequence, "is_AddToSequence");
  need(library.inquire_image_mem, "is_InquireImageMem");
  need(library.clear_sequence, "is_ClearSequence");
  need(library.free_image_mem, "is_FreeImageMem");
  need(library.set_external_trigger, "is_SetExternalTrigger");
  need(library.capture_video, "is_CaptureVideo");
  need(library.stop_live_video, "is_StopLiveVideo");
  need(library.get_image_info, "is_GetImageInfo");
  need(library.unlock_seq_buf, "is_UnlockSeqBuf");
  need(library.camera_status, "is_CameraStatus");
  find(library.init_image_queue, "is_InitImageQueue");
  find(library.wait_for_next_image, "is_WaitForNextImage");
  find(library.exit_image_queue, "is_ExitImageQueue");
  find(library.image_queue, "is_ImageQueue");
  find(library.plug_in, "reckon_plug_in");
  ::dlclose(module);
  if (missing == nullptr) return library;
  problem = short_format("this is not a uEye library that Reckon can use: it lacks {}", missing);
  return std::nullopt;
}

ShortText describe_result(int result) {
  const auto meaning = [result] {
    switch (result) {
      case kBadHandle:
        return "the camera is gone";
      case kCannotOpen:
        return "the camera does not answer";
      case kBusy:
        return "the camera is busy";
      case kTimedOut:
        return "it timed out";
      case kBadParameter:
        return "the camera refuses the value";
      case kUnsupported:
        return "this model does not support it";
      case kTransferError:
        return "the USB transfer failed";
      case kNeedsFirmware:
        return "the camera needs a firmware upload";
      default:
        return "the library reports an error";
    }
  };
  return short_format("{} ({})", meaning(), result);
}

}  // namespace reckon::ueye
