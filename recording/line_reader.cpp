#include "recording/line_reader.hpp"

#include <limits>

#include "common/input_error.hpp"
#include "common/number_text.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMaxLineBytes = 1 << 16;

}  // namespace

LineReader::LineReader(const std::filesystem::path& file) : name_(file.string()), line_(kMaxLineBytes) {
  std::error_code error;
  size_ = std::filesystem::file_size(file, error);
  if (!error) {
    in_.open(file, std::ios::binary);
    if (!in_) error.assign(errno, std::generic_category());
  }
  if (error) throw InputError(name_, 0, "cannot read it: " + error.message());
}

std::optional<std::string_view> LineReader::next() {
  while (in_.good()) {
    in_.getline(line_.data(), static_cast<std::streamsize>(line_.size()));
    if (in_.bad()) throw InputError(name_, line_number_ + 1, "cannot read it: the disk reports an error");
    const auto count = static_cast<std::size_t>(in_.gcount());
    if (count == 0) break;
    ++line_number_;
    consumed_ += count;
    std::string_view line(line_.data(), in_.good() ? count - 1 : count);
    if (in_.fail()) {
      // Too long to be a row. Its start is passed on, with a mark that no number parses with.
      in_.clear();
      in_.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
      consumed_ += in_.gcount();
      line_[count - 1] = '~';
    }
    if (line_number_ == 1) {
      if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
      if (line.starts_with("\xFF\xFE") || line.starts_with("\xFE\xFF")) {
        throw InputError(located("the file is UTF-16; save it as UTF-8"));
      }
    }
    line = trimmed(line);
    if (line_number_ == 1 && line.find('\r') != std::string_view::npos) {
      throw InputError(located("its lines end in CR alone; save it with LF or CR LF"));
    }
    if (!line.empty() && !line.starts_with('#')) return line;
  }
  return std::nullopt;
}

std::string LineReader::located(std::string_view cause) const {
  return reckon::located(name_, line_number_, cause);
}

double LineReader::progress() const {
  return consumed_ >= size_ ? 1 : static_cast<double>(consumed_) / static_cast<double>(size_);
}

}  // namespace reckon
