// The part of libueye_api's binary interface that Reckon uses, for 64-bit Linux.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace reckon::ueye {

using Handle = std::uint32_t;

// Results.
constexpr int kOk = 0;
constexpr int kFailed = -1;
constexpr int kBadHandle = 1;
constexpr int kCannotOpen = 3;
/// From a wait, the same number means a frame that was lost on the way.
constexpr int kCaptureError = 3;
constexpr int kBusy = 120;
constexpr int kTimedOut = 122;
constexpr int kBadParameter = 125;
constexpr int kCaptureRunning = 140;
constexpr int kUnsupported = 155;
constexpr int kTransferError = 178;
constexpr int kNeedsFirmware = 184;
constexpr int kBufferLocked = 208;

// Arguments.
constexpr Handle kByDeviceId = 0x8000;
constexpr int kLeaveAlone = -1;
constexpr int kIntoMemory = 1;
constexpr int kMono8 = 6;
constexpr int kBgr8 = 1;
constexpr int kFallingEdge = 0x1001;
constexpr int kRisingEdge = 0x1002;
constexpr int kDoNotWait = 0;
constexpr int kForceStop = 0x4000;
constexpr unsigned kSetArea = 1;
constexpr unsigned kSetPixelClock = 6;
constexpr unsigned kSetExposure = 12;
constexpr int kMissedTriggers = 20;
constexpr unsigned kReadStatus = 0x8000;
constexpr unsigned kQueueInit = 0;
constexpr unsigned kQueueExit = 1;
constexpr unsigned kQueueWait = 2;

struct Area {
  std::int32_t x, y, width, height;
};

struct SensorInfo {
  std::uint16_t id;
  std::array<char, 32> name;
  /// 1 for mono, 2 for Bayer.
  std::int8_t colour;
  std::uint32_t width, height;
  std::array<std::uint8_t, 36> rest;
};
static_assert(sizeof(SensorInfo) == 80 && offsetof(SensorInfo, colour) == 34 &&
              offsetof(SensorInfo, width) == 36);

struct ImageInfo {
  std::uint32_t flags;
  /// In 0.1 µs.
  std::uint64_t stamp;
  std::array<std::uint8_t, 32> unused;
  std::uint64_t frame_number;
  /// The structure grows from release to release.
  std::array<std::uint8_t, 200> rest;
};
static_assert(sizeof(ImageInfo) == 256 && offsetof(ImageInfo, stamp) == 8 &&
              offsetof(ImageInfo, frame_number) == 48);
constexpr int kImageInfoSize = 88;
constexpr int kLaterImageInfoSize = 96;

struct CameraEntry {
  std::uint32_t camera_id, device_id, sensor_id, in_use;
  std::array<char, 16> serial, model;
  std::array<std::uint8_t, 64> rest;
};
static_assert(sizeof(CameraEntry) == 112 && offsetof(CameraEntry, serial) == 16);

struct CameraList {
  /// The capacity on the way in.
  std::uint32_t count;
  std::array<CameraEntry, 32> entries;
};

struct QueueWait {
  std::uint32_t timeout_ms;
  char** memory;
  int* id;
};
static_assert(sizeof(QueueWait) == 8 + 2 * sizeof(void*) || sizeof(void*) == 4);

// Declared for their types, which the driver and the stand-in library thus share. Nothing links them.
#pragma GCC visibility push(default)
extern "C" {
int is_GetDLLVersion();
int is_GetNumberOfCameras(int* count);
int is_GetCameraList(CameraList* list);
int is_InitCamera(Handle* handle, void* window);
int is_ExitCamera(Handle handle);
int is_GetSensorInfo(Handle handle, SensorInfo* info);
int is_SetDisplayMode(Handle handle, int mode);
int is_SetColorMode(Handle handle, int mode);
int is_AOI(Handle handle, unsigned command, void* value, unsigned size);
int is_PixelClock(Handle handle, unsigned command, void* value, unsigned size);
int is_SetFrameRate(Handle handle, double rate_hz, double* actual_hz);
int is_Exposure(Handle handle, unsigned command, void* value, unsigned size);
int is_SetHardwareGain(Handle handle, int master, int red, int green, int blue);
int is_AllocImageMem(Handle handle, int width, int height, int bits, char** memory, int* id);
int is_AddToSequence(Handle handle, char* memory, int id);
int is_InquireImageMem(Handle handle, char* memory, int id, int* width, int* height, int* bits, int* pitch);
int is_ClearSequence(Handle handle);
int is_FreeImageMem(Handle handle, char* memory, int id);
int is_SetExternalTrigger(Handle handle, int mode);
int is_CaptureVideo(Handle handle, int wait);
int is_StopLiveVideo(Handle handle, int wait);
int is_GetImageInfo(Handle handle, int id, ImageInfo* info, int size);
int is_UnlockSeqBuf(Handle handle, int number, char* memory);
unsigned is_CameraStatus(Handle handle, int item, unsigned value);
// The old queue, and the new.
int is_InitImageQueue(Handle handle, int mode);
int is_WaitForNextImage(Handle handle, unsigned timeout_ms, char** memory, int* id);
int is_ExitImageQueue(Handle handle);
int is_ImageQueue(Handle handle, unsigned command, void* value, unsigned size);
/// Only in the stand-in: the camera with this serial number and id is served on this socket.
void reckon_plug_in(const char* socket_path, const char* serial, unsigned camera_id);
}
#pragma GCC visibility pop

}  // namespace reckon::ueye
