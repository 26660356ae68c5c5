#pragma once

#include <optional>
#include <string>

#include "drivers/device_status.hpp"
#include "drivers/ueye/abi.hpp"

namespace reckon::ueye {

/// The vendor's library, loaded at run time. It is never unloaded, since it starts threads of its own.
struct Library {
  /// On failure, says why in `problem`.
  static std::optional<Library> load(const std::string& file, ShortText& problem);

  [[nodiscard]] bool has_old_queue() const {
    return init_image_queue != nullptr && wait_for_next_image != nullptr && exit_image_queue != nullptr;
  }

  decltype(&is_GetDLLVersion) get_dll_version = nullptr;
  decltype(&is_GetNumberOfCameras) get_number_of_cameras = nullptr;
  decltype(&is_GetCameraList) get_camera_list = nullptr;
  decltype(&is_InitCamera) init_camera = nullptr;
  decltype(&is_ExitCamera) exit_camera = nullptr;
  decltype(&is_GetSensorInfo) get_sensor_info = nullptr;
  decltype(&is_SetDisplayMode) set_display_mode = nullptr;
  decltype(&is_SetColorMode) set_color_mode = nullptr;
  decltype(&is_AOI) aoi = nullptr;
  decltype(&is_PixelClock) pixel_clock = nullptr;
  decltype(&is_SetFrameRate) set_frame_rate = nullptr;
  decltype(&is_Exposure) exposure = nullptr;
  decltype(&is_SetHardwareGain) set_hardware_gain = nullptr;
  decltype(&is_AllocImageMem) alloc_image_mem = nullptr;
  decltype(&is_AddToSequence) add_to_sequence = nullptr;
  decltype(&is_InquireImageMem) inquire_image_mem = nullptr;
  decltype(&is_ClearSequence) clear_sequence = nullptr;
  decltype(&is_FreeImageMem) free_image_mem = nullptr;
  decltype(&is_SetExternalTrigger) set_external_trigger = nullptr;
  decltype(&is_CaptureVideo) capture_video = nullptr;
  decltype(&is_StopLiveVideo) stop_live_video = nullptr;
  decltype(&is_GetImageInfo) get_image_info = nullptr;
  decltype(&is_UnlockSeqBuf) unlock_seq_buf = nullptr;
  decltype(&is_CameraStatus) camera_status = nullptr;
  // These may be null.
  decltype(&is_InitImageQueue) init_image_queue = nullptr;
  decltype(&is_WaitForNextImage) wait_for_next_image = nullptr;
  decltype(&is_ExitImageQueue) exit_image_queue = nullptr;
  decltype(&is_ImageQueue) image_queue = nullptr;
  decltype(&reckon_plug_in) plug_in = nullptr;
};

/// A result's meaning and number.
[[nodiscard]] ShortText describe_result(int result);

}  // namespace reckon::ueye
