#include "recording/map_file.hpp"

#include <unistd.h>

#include "common/input_error.hpp"
#include "recording/mcap/output.hpp"
#include "recording/whole_file.hpp"

namespace reckon {
namespace {

constexpr std::uintmax_t kMaxMapMib = 1024;

/// A map that would not open again must not take the place of one that does.
void check_map_reads_back(const std::string& bytes, const std::filesystem::path& file) {
  if (bytes.size() > kMaxMapMib << 20)
    throw std::runtime_error(located(file.string(), 0, "the map is too large to be saved"));
  try {
    (void)decode_map(bytes_of(bytes), "it would not open again");
  } catch (const InputError& error) {
    throw std::runtime_error(located(file.string(), 0, error.what()));
  }
}

}  // namespace

MapFile read_map_file(const std::filesystem::path& file) {
  return decode_map(read_whole_file(file, kMaxMapMib), file.string());
}

void check_map_may_be_saved(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::status(file, error).type() == std::filesystem::file_type::not_found) return;
  try {
    (void)read_map_file(file);
  } catch (const InputError& fault) {
    throw InputError(std::string(fault.what()) + "; it is left as it is, so move it or save elsewhere");
  }
}

void write_map_file(const std::filesystem::path& file, const MapFile& contents) {
  check_map_may_be_saved(file);
  const std::string bytes = encode_map(contents);
  check_map_reads_back(bytes, file);
  std::filesystem::path partial;
  std::error_code ignored;
  try {
    // Through a link to the map, which stays a link.
    const std::filesystem::path target = std::filesystem::weakly_canonical(std::filesystem::absolute(file));
    partial = target.string() + ".partial-" + std::to_string(::getpid());
    std::filesystem::remove(partial, ignored);
    const auto output = mcap::create_file(partial);
    output->write(bytes_of(bytes));
    output->sync();
    std::filesystem::rename(partial, target);
    mcap::sync_folder(target.parent_path());
  } catch (const std::system_error& error) {
    std::filesystem::remove(partial, ignored);
    throw std::system_error(error.code(), located(file.string(), 0, "cannot write it"));
  }
}

}  // namespace reckon
