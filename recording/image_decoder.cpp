#include "recording/image_decoder.hpp"

#include <png.h>
#include <turbojpeg.h>

#include <charconv>
#include <csetjmp>
#include <cstdio>

namespace reckon {
namespace {

constexpr const char* kCutShort = "the file is cut short";

/// libpng reports a fault by a long jump, which only attempt() may be the target of.
class PngSource {
 public:
  explicit PngSource(Bytes file) : rest_(file) {
    if (info == nullptr) throw std::bad_alloc();
    ::png_set_read_fn(png, this, read);
  }
  PngSource(const PngSource&) = delete;
  PngSource& operator=(const PngSource&) = delete;
  ~PngSource() { ::png_destroy_read_struct(&png, &info, nullptr); }

  /// `step` must hold nothing that has a destructor.
  template <class Step>
  [[gnu::noinline]] bool attempt(const Step& step) {
    if (setjmp(png_jmpbuf(png)) != 0) return false;
    step();
    return true;
  }
  [[nodiscard]] std::string fault() const { return std::string("broken PNG: ") + fault_.data(); }

  png_structp png =
      ::png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {});
  png_infop info = ::png_create_info_struct(png);

 private:
  static void fail(png_structp png, const char* cause) {
    auto& fault = static_cast<PngSource*>(::png_get_error_ptr(png))->fault_;
    std::snprintf(fault.data(), fault.size(), "%s", cause);
    ::png_longjmp(png, 1);
  }
  static void read(png_structp png, png_bytep into, std::size_t count) {
    Bytes& rest = static_cast<PngSource*>(::png_get_io_ptr(png))->rest_;
    if (count > rest.size()) ::png_error(png, kCutShort);
    std::copy_n(rest.begin(), count, into);
    rest = rest.subspan(count);
  }

  Bytes rest_;
  std::array<char, 128> fault_{};
};

bool take_pnm_number(std::string_view& text, std::size_t& number) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!text.starts_with('#')) break;
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  text.remove_prefix(end - text.data());
  return error == std::errc();
}

/// Many USB cameras pad their frames, which libjpeg remarks on. Only its first remark is kept.
bool is_only_padded(tjhandle turbo, Bytes file) {
  return ::tjGetErrorCode(turbo) == TJERR_WARNING &&
         std::string_view(::tjGetErrorStr2(turbo)).find("extraneous bytes") != std::string_view::npos &&
         text_of(file).find("\xFF\xD9", text_of(file).rfind("\xFF\xDA")) != std::string_view::npos;
}

}  // namespace

ImageDecoder::ImageDecoder(Channels channels, int max_side)
    : channels_(channels), max_side_(max_side), turbo_(nullptr, ::tjDestroy) {}

std::string ImageDecoder::decode(Bytes file, Frame& frame) {
  const std::string_view text = text_of(file);
  if (text.starts_with("\x89PNG")) return decode_png(file, frame);
  if (text.starts_with("\xFF\xD8")) return decode_jpeg(file, frame);
  for (const char* magic : {"P2", "P3", "P5", "P6"}) {
    if (text.starts_with(magic)) return decode_pnm(file, frame);
  }
  return file.empty() ? "the file is empty" : "it is not a PNG, JPEG, PGM or PPM image";
}

std::string ImageDecoder::decode(const Frame& jpeg, Frame& frame) {
  frame.time_ns = jpeg.time_ns;
  frame.sensor = jpeg.sensor;
  frame.number = jpeg.number;
  return decode(Bytes(jpeg.buffer).first(jpeg.size), frame);
}

std::string ImageDecoder::shape(Frame& frame, std::size_t width, std::size_t height,
                                bool stored_in_colour) const {
  if (std::min(width, height) == 0) return "the image has no pixels";
  if (std::max(width, height) > max_side_) {
    return "the image is " + std::to_string(width) + " by " + std::to_string(height) + "; the limit is " +
           std::to_string(max_side_) + " a side";
  }
  const bool colour = channels_ == Channels::as_stored ? stored_in_colour : channels_ == Channels::bgr;
  frame.width = static_cast<int>(width);
  frame.height = static_cast<int>(height);
  frame.format = colour ? PixelFormat::bgr8 : PixelFormat::grey8;
  frame.size = width * height * (colour ? 3 : 1);
  if (frame.buffer.size() < frame.size) frame.buffer.resize(frame.size);
  return {};
}

std::string ImageDecoder::decode_png(Bytes file, Frame& frame) {
  PngSource source(file);
  const bool has_header = source.attempt([&source] {
    // Without the optional chunks no gamma is applied, and no text is inflated.
    ::png_set_keep_unknown_chunks(source.png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    ::png_read_info(source.png, source.info);
  });
  if (!has_header) return source.fault();
  const bool in_colour = (::png_get_color_type(source.png, source.info) & PNG_COLOR_MASK_COLOR) != 0;
  std::string cause = shape(frame, ::png_get_image_width(source.png, source.info),
                            ::png_get_image_height(source.png, source.info), in_colour);
  if (!cause.empty()) return cause;
  const bool is_wide = ::png_get_bit_depth(source.png, source.info) == 16;
  if (is_wide) wide_.resize(2 * frame.size);
  const bool is_whole = source.attempt([&] {
    png_structp png = source.png;
    ::png_set_expand(png);
    ::png_set_strip_alpha(png);
    ::png_set_bgr(png);
    if (frame.format == PixelFormat::bgr8 && !in_colour) ::png_set_gray_to_rgb(png);
    if (frame.format == PixelFormat::grey8 && in_colour) ::png_set_rgb_to_gray_fixed(png, 1, 29900, 58700);
    const int passes = ::png_set_interlace_handling(png);
    ::png_read_update_info(png, source.info);
    const std::size_t pitch = frame.size / frame.height * (is_wide ? 2 : 1);
    if (::png_get_rowbytes(png, source.info) != pitch) ::png_error(png, "its rows have an unknown layout");
    std::uint8_t* const rows = is_wide ? wide_.data() : frame.buffer.data();
    for (int row = 0; row < passes * frame.height; ++row)
      ::png_read_row(png, rows + row % frame.height * pitch, nullptr);
    ::png_read_end(png, nullptr);
  });
  if (!is_whole) return source.fault();
  if (is_wide) narrow_samples(frame);
  return {};
}

void ImageDecoder::narrow_samples(Frame& frame) {
  unsigned high_bits = 0;
  for (std::size_t k = 0; k < frame.size; ++k) high_bits |= wide_[2 * k];
  while (high_bits >> (used_bits_ - 8) != 0) used_bits_ += 2;
  for (std::size_t k = 0; k < frame.size; ++k)
    frame.buffer[k] = static_cast<std::uint8_t>((wide_[2 * k] << 8 | wide_[2 * k + 1]) >> (used_bits_ - 8));
}

std::string ImageDecoder::decode_jpeg(Bytes file, Frame& frame) {
  if (!turbo_) turbo_.reset(::tjInitDecompress());
  if (!turbo_) throw std::bad_alloc();
  const auto failed = [&](int result) { return result != 0 && !is_only_padded(turbo_.get(), file); };
  const auto fault = [this] {
    std::string cause = std::string("broken JPEG: ") + ::tjGetErrorStr2(turbo_.get());
    // It would take the next file for the rest of this one.
    turbo_.reset();
    return cause;
  };
  int width = 0;
  int height = 0;
  int sampling = 0;
  int space = 0;
  if (failed(
          ::tjDecompressHeader3(turbo_.get(), file.data(), file.size(), &width, &height, &sampling, &space)))
    return fault();
  std::string cause = shape(frame, width, height, space != TJCS_GRAY);
  if (!cause.empty()) return cause;
  const int layout = frame.format == PixelFormat::grey8 ? TJPF_GRAY : TJPF_BGR;
  if (failed(::tjDecompress2(turbo_.get(), file.data(), file.size(), frame.buffer.data(), width, 0, height,
                             layout, TJFLAG_LIMITSCANS | TJFLAG_FASTUPSAMPLE))) {
    return fault();
  }
  return {};
}

std::string ImageDecoder::decode_pnm(Bytes file, Frame& frame) {
  const bool is_text = file[1] < '5';
  const std::size_t stored = file[1] == '3' || file[1] == '6' ? 3 : 1;
  std::string_view text = text_of(file).substr(2);
  std::size_t width = 0;
  std::size_t height = 0;
  std::size_t white = 0;
  if (!take_pnm_number(text, width) || !take_pnm_number(text, height) || !take_pnm_number(text, white) ||
      white == 0 || white > 65535 || text.empty()) {
    return "broken PGM or PPM: its header must give the width, the height and a white of at most 65535";
  }
  text.remove_prefix(1);
  const std::size_t depth = !is_text && white > 255 ? 2 : 1;
  if (width > 0 && text.size() / (stored * depth) / width < height) return kCutShort;
  std::string cause = shape(frame, width, height, stored == 3);
  if (!cause.empty()) return cause;
  const Bytes samples = bytes_of(text);
  if (!is_text && white == 255 && stored == 1 && frame.format == PixelFormat::grey8) {
    std::copy_n(samples.begin(), frame.size, frame.buffer.begin());
    return {};
  }
  for (std::size_t pixel = 0; pixel < width * height; ++pixel) {
    std::array<unsigned, 3> rgb{};
    for (std::size_t c = 0; c < stored; ++c) {
      const std::size_t at = (pixel * stored + c) * depth;
      std::size_t value = depth == 2 ? load<std::uint16_t, std::endian::big>(samples, at) : samples[at];
      if (is_text && !take_pnm_number(text, value)) return kCutShort;
      rgb[c] = static_cast<unsigned>(std::min(value, white)) * 255 / static_cast<unsigned>(white);
    }
    if (stored == 1) rgb.fill(rgb[0]);
    if (frame.format == PixelFormat::grey8) {
      frame.buffer[pixel] = static_cast<std::uint8_t>((77 * rgb[0] + 150 * rgb[1] + 29 * rgb[2]) >> 8);
    } else {
      std::copy(rgb.rbegin(), rgb.rend(), &frame.buffer[3 * pixel]);
    }
  }
  return {};
}

}  // namespace reckon
