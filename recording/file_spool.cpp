#include "recording/file_spool.hpp"

#include <unistd.h>

#include "common/input_error.hpp"

namespace reckon {

FileSpool::FileSpool(const std::filesystem::path& folder) : folder_(folder) {
  std::string name = (folder / ".spool-XXXXXX").string();
  const int descriptor = ::mkstemp(name.data());
  if (descriptor < 0) fail();
  ::unlink(name.c_str());
  file_.reset(::fdopen(descriptor, "w+b"));
  if (!file_) fail();
}

void FileSpool::write(std::uint64_t offset, std::span<const double> values) {
  seek(offset, true, values.size());
  if (std::fwrite(values.data(), sizeof(double), values.size(), file_.get()) != values.size()) fail();
}

void FileSpool::read(std::uint64_t offset, std::span<double> values) {
  seek(offset, false, values.size());
  if (std::fread(values.data(), sizeof(double), values.size(), file_.get()) != values.size()) fail();
}

void FileSpool::seek(std::uint64_t offset, bool writing, std::size_t count) {
  // Seeking empties the buffer, so runs of reads or of writes go without.
  if (offset != position_ || writing != writing_) {
    if (::fseeko(file_.get(), static_cast<off_t>(offset * sizeof(double)), SEEK_SET) != 0) fail();
  }
  position_ = offset + count;
  writing_ = writing;
}

void FileSpool::fail() const {
  throw std::system_error(errno, std::generic_category(),
                          located(folder_.string(), 0, "cannot keep a working file here"));
}

}  // namespace reckon
