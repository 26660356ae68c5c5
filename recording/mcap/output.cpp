#include "recording/mcap/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace reckon::mcap {
namespace {

class DiskFile : public Output {
 public:
  explicit DiskFile(const std::filesystem::path& file)
      : file_(file), descriptor_(::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) fail(errno);
  }
  DiskFile(const DiskFile&) = delete;
  DiskFile& operator=(const DiskFile&) = delete;
  ~DiskFile() override { ::close(descriptor_); }

  void write(Bytes bytes) override {
    while (!bytes.empty()) {
      const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) fail(count < 0 ? errno : ENOSPC);
      bytes = bytes.subspan(count);
    }
  }

  void sync() override {
    struct stat status {};
    if (::fdatasync(descriptor_) != 0 || ::fstat(descriptor_, &status) != 0) fail(errno);
    // Writing to a file that was deleted succeeds, and keeps nothing.
    if (status.st_nlink == 0) fail(ENOENT);
  }

 private:
  [[noreturn]] void fail(int error) const {
    throw std::filesystem::filesystem_error("cannot write", file_, {error, std::generic_category()});
  }

  std::filesystem::path file_;
  int descriptor_;
};

}  // namespace

std::unique_ptr<Output> create_file(const std::filesystem::path& file) {
  return std::make_unique<DiskFile>(file);
}

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

}  // namespace reckon::mcap
