// libueye_emulated.so: the vendor's entry points, over cameras that `reckon emulate` serves on sockets.

#include <functional>
#include <memory>
#include <mutex>

#include "drivers/ueye/standalone/emulated_camera.hpp"

namespace reckon::ueye {
namespace {

/// Its device id and its handle are its place in the list, plus one.
struct Plug {
  std::string socket_path;
  std::string serial;
  unsigned camera_id = 0;
  std::shared_ptr<EmulatedCamera> camera;
  /// It was closed with buffers or a capture left over. It then stays "in use", so that tests notice.
  bool abandoned = false;

  [[nodiscard]] bool is_present() const { return ::access(socket_path.c_str(), F_OK) == 0; }
};

std::mutex plugs_mutex;
std::vector<Plug> plugs;

Plug* plug_of(Handle handle) {
  return handle >= 1 && handle <= plugs.size() ? &plugs[handle - 1] : nullptr;
}

/// Calls a function or a member function on an open camera.
template <class Call, class... Arguments>
int on_camera(Handle handle, Call call, Arguments&&... arguments) {
  std::shared_ptr<EmulatedCamera> camera;
  if (const std::scoped_lock lock(plugs_mutex); const Plug* plug = plug_of(handle)) camera = plug->camera;
  return camera ? std::invoke(call, *camera, std::forward<Arguments>(arguments)...) : kBadHandle;
}

/// For a setting that changes nothing in an emulated image.
int accept_if(Handle handle, bool valid) {
  return on_camera(handle, [valid](EmulatedCamera&) { return valid ? kOk : kBadParameter; });
}

}  // namespace

extern "C" {

void reckon_plug_in(const char* socket_path, const char* serial, unsigned camera_id) {
  const std::scoped_lock lock(plugs_mutex);
  auto plug = std::ranges::find(plugs, socket_path, &Plug::socket_path);
  if (plug == plugs.end()) plug = plugs.insert(plug, {socket_path});
  plug->serial = *serial != 0 ? serial : "EMULATED" + std::to_string(camera_id);
  plug->camera_id = camera_id;
}

int is_GetDLLVersion() {
  return 4 << 24 | 96 << 16;
}

int is_GetNumberOfCameras(int* count) {
  const std::scoped_lock lock(plugs_mutex);
  *count = static_cast<int>(std::ranges::count_if(plugs, &Plug::is_present));
  return kOk;
}

int is_GetCameraList(CameraList* list) {
  const std::scoped_lock lock(plugs_mutex);
  const std::uint32_t capacity = std::exchange(list->count, 0);
  for (Handle id = 1; id <= plugs.size() && list->count < capacity; ++id) {
    const Plug& plug = *plug_of(id);
    if (!plug.is_present()) continue;
    CameraEntry& entry = list->entries.at(list->count++);
    entry = {plug.camera_id, id, 0, plug.camera || plug.abandoned ? 1U : 0U, {}, {"Emulated uEye"}};
    plug.serial.copy(entry.serial.data(), entry.serial.size() - 1);
  }
  return kOk;
}

int is_InitCamera(Handle* handle, void* /*window*/) {
  if ((*handle & kByDeviceId) == 0) return kUnsupported;
  const Handle id = *handle & ~kByDeviceId;
  std::unique_lock lock(plugs_mutex);
  const Plug* plug = plug_of(id);
  if (plug == nullptr || plug->camera || plug->abandoned) return kCannotOpen;
  const std::string path = plug->socket_path;
  lock.unlock();  // A silent camera must not hold up the others.
  const auto camera = std::make_shared<EmulatedCamera>();
  if (const int result = camera->open(path); result != kOk) return result;
  lock.lock();
  plug_of(id)->camera = camera;
  *handle = id;
  return kOk;
}

int is_ExitCamera(Handle handle) {
  const std::scoped_lock lock(plugs_mutex);
  Plug* plug = plug_of(handle);
  if (plug == nullptr || !plug->camera) return kBadHandle;
  plug->abandoned = !std::exchange(plug->camera, nullptr)->is_tidy();
  return kOk;
}

int is_GetSensorInfo(Handle handle, SensorInfo* info) {
  return on_camera(handle, &EmulatedCamera::describe, *info);
}
int is_SetDisplayMode(Handle handle, int mode) {
  return on_camera(handle, &EmulatedCamera::set_display_mode, mode);
}
int is_SetColorMode(Handle handle, int mode) {
  return on_camera(handle, &EmulatedCamera::set_colour_mode, mode);
}
int is_AOI(Handle handle, unsigned command, void* value, unsigned size) {
  if (command != kSetArea || size != sizeof(Area)) return kBadParameter;
  return on_camera(handle, &EmulatedCamera::set_area, *static_cast<Area*>(value));
}
int is_PixelClock(Handle handle, unsigned command, void* value, unsigned size) {
  return accept_if(handle, command == kSetPixelClock && size == 4 && *static_cast<unsigned*>(value) <= 500);
}
int is_SetFrameRate(Handle handle, double rate_hz, double* actual_hz) {
  return on_camera(handle, &EmulatedCamera::set_frame_rate, rate_hz, *actual_hz);
}
int is_Exposure(Handle handle, unsigned command, void* value, unsigned size) {
  if (command != kSetExposure || size != sizeof(double)) return kBadParameter;
  return on_camera(handle, &EmulatedCamera::set_exposure, *static_cast<double*>(value));
}
int is_SetHardwareGain(Handle handle, int master, int red, int green, int blue) {
  const auto gains = {master, red, green, blue};
  return accept_if(handle, std::min(gains) >= kLeaveAlone && std::max(gains) <= 100);
}
int is_AllocImageMem(Handle handle, int width, int height, int bits, char** memory, int* id) {
  return on_camera(handle, &EmulatedCamera::allocate, width, height, bits, *memory, *id);
}
int is_AddToSequence(Handle handle, char* memory, int id) {
  return on_camera(handle, &EmulatedCamera::add_to_sequence, memory, id);
}
int is_InquireImageMem(Handle handle, char* memory, int id, int* width, int* height, int* bits, int* pitch) {
  return on_camera(handle, &EmulatedCamera::inquire, memory, id, *width, *height, *bits, *pitch);
}
int is_ClearSequence(Handle handle) {
  return on_camera(handle, &EmulatedCamera::clear_sequence);
}
int is_FreeImageMem(Handle handle, char* memory, int id) {
  return on_camera(handle, &EmulatedCamera::free, memory, id);
}
int is_SetExternalTrigger(Handle handle, int mode) {
  return on_camera(handle, &EmulatedCamera::set_trigger, mode);
}
int is_CaptureVideo(Handle handle, int wait) {
  return wait == kDoNotWait ? on_camera(handle, &EmulatedCamera::start) : kUnsupported;
}
int is_StopLiveVideo(Handle handle, int /*wait*/) {
  return on_camera(handle, &EmulatedCamera::stop);
}
int is_GetImageInfo(Handle handle, int id, ImageInfo* info, int size) {
  // The version that this claims to be has the longer structure.
  return size == kLaterImageInfoSize ? on_camera(handle, &EmulatedCamera::image_info, id, *info)
                                     : kBadParameter;
}
int is_UnlockSeqBuf(Handle handle, int /*number*/, char* memory) {
  return on_camera(handle, &EmulatedCamera::unlock, memory);
}
unsigned is_CameraStatus(Handle /*handle*/, int /*item*/, unsigned /*value*/) {
  return 0;  // An emulated camera is ready for every pulse.
}

int is_InitImageQueue(Handle handle, int /*mode*/) {
  return on_camera(handle, &EmulatedCamera::set_queue, true);
}
int is_WaitForNextImage(Handle handle, unsigned timeout_ms, char** memory, int* id) {
  return on_camera(handle, &EmulatedCamera::wait, timeout_ms, *memory, *id);
}
int is_ExitImageQueue(Handle handle) {
  return on_camera(handle, &EmulatedCamera::set_queue, false);
}
int is_ImageQueue(Handle handle, unsigned command, void* value, unsigned size) {
  if (command == kQueueInit || command == kQueueExit)
    return on_camera(handle, &EmulatedCamera::set_queue, command == kQueueInit);
  if (command != kQueueWait || size != sizeof(QueueWait)) return kBadParameter;
  const auto& request = *static_cast<QueueWait*>(value);
  return on_camera(handle, &EmulatedCamera::wait, request.timeout_ms, *request.memory, *request.id);
}

}  // extern "C"

}  // namespace reckon::ueye
