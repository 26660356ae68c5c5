#include "drivers/v4l2/video_node.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <vector>

#include "drivers/link/byte_stream.hpp"
#include "drivers/link/descriptor.hpp"

namespace reckon::v4l2 {
namespace {

class KernelNode : public VideoNode {
 public:
  explicit KernelNode(Descriptor descriptor) : descriptor_(std::move(descriptor)) {}
  KernelNode(const KernelNode&) = delete;
  KernelNode& operator=(const KernelNode&) = delete;
  ~KernelNode() override {
    for (const auto mapping : mappings_) ::munmap(mapping.data(), mapping.size());
  }

  bool control(unsigned long request, void* argument) override {
    while (::ioctl(descriptor_.get(), request, argument) != 0) {
      if (errno != EINTR) return false;
    }
    return true;
  }

  Bytes map(std::size_t length, std::uint32_t offset) override {
    // Some kernel drivers refuse a mapping that is only to be read.
    void* start = ::mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_.get(), offset);
    if (start == MAP_FAILED) return {};
    return mappings_.emplace_back(static_cast<std::uint8_t*>(start), length);
  }

  void wait(int timeout_ms) override {
    pollfd watched{descriptor_.get(), POLLIN, 0};
    ::poll(&watched, 1, timeout_ms);
  }

 private:
  Descriptor descriptor_;
  std::vector<std::span<std::uint8_t>> mappings_;
};

}  // namespace

std::unique_ptr<VideoNode> open_kernel_node(const std::string& path, ShortText& problem) {
  Descriptor descriptor(::open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
  if (descriptor.is_open()) return std::make_unique<KernelNode>(std::move(descriptor));
  const bool forbidden = errno == EACCES;
  problem = system_problem("cannot open the camera");
  if (forbidden) problem += "; is this user in the group 'video'?";
  return nullptr;
}

}  // namespace reckon::v4l2
