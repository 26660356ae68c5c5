#include "recording/whole_file.hpp"

#include <fstream>

#include "common/input_error.hpp"

namespace reckon {

std::vector<std::uint8_t> read_whole_file(const std::filesystem::path& file, std::uintmax_t max_mib) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) throw InputError(file.string(), 0, "cannot read it: " + error.message());
  if (size > max_mib << 20) {
    throw InputError(file.string(), 0, "it is larger than the limit of " + std::to_string(max_mib) + " MiB");
  }
  std::vector<std::uint8_t> bytes(size);
  std::ifstream in(file, std::ios::binary);
  if (!in.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size))) {
    throw InputError(file.string(), 0, "cannot read it: " + std::generic_category().message(errno));
  }
  return bytes;
}

}  // namespace reckon
