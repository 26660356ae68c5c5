// The parts that stand in for a camera. A lax stand-in would hide the driver's mistakes.

#include <doctest/doctest.h>
#include <png.h>
#include <turbojpeg.h>

#include "drivers/ueye/emulated_stream.hpp"
#include "drivers/ueye/library.hpp"
#include "drivers/ueye/picture.hpp"
#include "stereo_rig.hpp"

namespace reckon::ueye {

TEST_CASE("the stand-in library refuses calls that are out of order") {
  const test::TempDir folder;
  const LinkAddress link{LinkAddress::Kind::local, folder / "camera"};
  const SocketAddress address(link);
  const Descriptor listener(::socket(AF_UNIX, SOCK_STREAM, 0));
  REQUIRE(::bind(listener.get(), address.get(), address.size()) == 0);
  REQUIRE(::listen(listener.get(), 1) == 0);
  ShortText problem;
  const Library api = Library::load(RECKON_BINARY_DIR "/libueye_emulated.so", problem).value();
  api.plug_in(link.place.c_str(), "1", 1);
  CameraList list{1};
  REQUIRE(api.get_camera_list(&list) == kOk);
  Handle camera = list.entries[0].device_id | kByDeviceId;
  Descriptor device;
  std::jthread greeter([&] {
    device = Descriptor(::accept(listener.get(), nullptr, nullptr));
    const auto greeting = encode({8, 4});
    ::send(device.get(), greeting.data(), greeting.size(), MSG_NOSIGNAL);
  });
  REQUIRE(api.init_camera(&camera, nullptr) == kOk);
  greeter.join();

  char* memory = nullptr;
  int id = 0;
  CHECK(api.set_display_mode(camera + 100, kIntoMemory) == kBadHandle);
  CHECK(api.set_display_mode(camera, kIntoMemory) == kOk);
  CHECK(api.set_external_trigger(camera, kRisingEdge) == kOk);
  CHECK(api.init_image_queue(camera, 0) == kFailed);
  CHECK(api.capture_video(camera, kDoNotWait) == kFailed);
  CHECK(api.alloc_image_mem(camera, 8, 4, 8, &memory, &id) == kOk);
  CHECK(api.add_to_sequence(camera, memory, id) == kOk);
  CHECK(api.capture_video(camera, kDoNotWait) == kFailed);  // The colour mode does not fit the buffer.
  CHECK(api.set_color_mode(camera, kMono8) == kOk);
  CHECK(api.capture_video(camera, kDoNotWait) == kOk);
  CHECK(api.wait_for_next_image(camera, 10, &memory, &id) == kFailed);
  CHECK(api.unlock_seq_buf(camera, kLeaveAlone, memory) == kBadParameter);
  CHECK(api.set_color_mode(camera, kBgr8) == kCaptureRunning);
  CHECK(api.free_image_mem(camera, memory, id) == kBufferLocked);
  CHECK(api.exit_camera(camera) == kOk);
  REQUIRE(api.get_camera_list(&list) == kOk);
  CHECK(list.entries[0].in_use == 1);
}

TEST_CASE("the camera's stream finds its frames after damage however it is split") {
  const std::vector<std::uint8_t> pixels(32, 7);
  std::vector<std::uint8_t> stream;
  for (std::uint64_t count = 0; count < 6; ++count) {
    auto bytes = encode({8, 4, 1, count, 0, pixels});
    if (count == 1) bytes[5] ^= 1;
    if (count == 2) bytes.back() ^= 1;
    if (count == 4) bytes.resize(50);
    stream.insert(stream.end(), bytes.begin(), bytes.end());
  }
  for (unsigned seed = 0; seed < 20; ++seed) {
    StreamDecoder decoder;
    std::vector<std::uint64_t> counts;
    test::in_pieces(stream, 1 + 9 * seed, seed, [&](Bytes piece) {
      decoder.add(piece);
      while (const auto message = decoder.next()) counts.push_back(message->count);
    });
    CHECK(counts == std::vector<std::uint64_t>{0, 3, 5});
    CHECK(decoder.take_damage());
  }
}

TEST_CASE("PNG and JPEG and PGM files become pixels of the camera's shape") {
  const std::vector<std::uint8_t> red_green_blue = {200, 100, 30};
  ImageFile png{"png", std::vector<std::uint8_t>(1000)};
  png_image image{.version = PNG_IMAGE_VERSION, .width = 1, .height = 1, .format = PNG_FORMAT_RGB};
  png_alloc_size_t png_size = png.bytes.size();
  REQUIRE(png_image_write_to_memory(&image, png.bytes.data(), &png_size, 0, red_green_blue.data(), 0,
                                    nullptr) != 0);
  png.bytes.resize(png_size);
  CHECK(decode_picture(png, {2, 1, 3}) == std::vector<std::uint8_t>{30, 100, 200, 30, 100, 200});

  ImageFile jpeg{"jpg", std::vector<std::uint8_t>(tjBufSize(1, 1, TJSAMP_444))};
  const std::unique_ptr<void, int (*)(tjhandle)> encoder(tjInitCompress(), tjDestroy);
  unsigned char* target = jpeg.bytes.data();
  unsigned long jpeg_size = jpeg.bytes.size();
  REQUIRE(tjCompress2(encoder.get(), red_green_blue.data(), 1, 0, 1, TJPF_RGB, &target, &jpeg_size,
                      TJSAMP_444, 100, TJFLAG_NOREALLOC) == 0);
  CHECK(std::abs(decode_picture(jpeg, {1, 1, 3}).at(2) - 200) < 3);
  CHECK(std::abs(decode_picture(jpeg, {1, 1, 1}).at(0) - 122) < 3);

  const Bytes deep = bytes_of("P5\n# a comment\n2 1\n1023\n\x03\xFF\x01\x01");
  ImageFile pgm{"pgm", {deep.begin(), deep.end()}};
  CHECK(decode_picture(pgm, {2, 1, 1}) == std::vector<std::uint8_t>{255, 64});

  for (ImageFile* file : {&png, &jpeg, &pgm}) {
    file->bytes.resize(std::min<std::size_t>(file->bytes.size() - 1, 40));
    CHECK(decode_picture(*file, {2, 1, 1}).empty());
  }
}

}  // namespace reckon::ueye
