#include "recording/mcap/part_store.hpp"

#include <fmt/format.h>

#include <fstream>

#include "common/number_text.hpp"
#include "recording/mcap/format.hpp"
#include "recording/mcap/log_layout.hpp"
#include "recording/mcap/output.hpp"

namespace reckon::mcap {
namespace {

namespace fs = std::filesystem;

/// Whether `name` is `pattern` with a digit for each '#'.
bool fits_pattern(std::string_view name, std::string_view pattern) {
  return std::ranges::equal(
      name, pattern, [](char c, char wanted) { return wanted == '#' ? c >= '0' && c <= '9' : c == wanted; });
}

/// Sorted. A link is never the recorder's, whatever it leads to.
std::vector<fs::path> entries_named(const fs::path& folder, fs::file_type type, std::string_view pattern) {
  std::vector<fs::path> found;
  for (const auto& entry : fs::directory_iterator(folder, fs::directory_options::skip_permission_denied)) {
    if (fits_pattern(entry.path().filename().native(), pattern) && entry.symlink_status().type() == type) {
      found.push_back(entry.path());
    }
  }
  std::ranges::sort(found);
  return found;
}

bool has_recorder_header(const fs::path& file) {
  Packer header;
  header.raw(bytes_of(kMagic)).record(Opcode::header, Packer().text("").text(kRecorderLibrary));
  std::string start(header.size(), '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start == text_of(header.bytes());
}

constexpr std::string_view kRunPattern = "run-######-########T######Z";
constexpr std::string_view kPartPattern = "part-######.mcap";

}  // namespace

bool is_run_name(const std::string& name) {
  return fits_pattern(name, kRunPattern);
}

PartStore::PartStore(fs::path folder, std::string label, std::uint64_t quota_bytes)
    : folder_(std::move(folder)), label_(std::move(label)), quota_bytes_(quota_bytes) {}

fs::path PartStore::next_part() {
  // Only the last level: without its parent the disk is not mounted, and the system's own would fill up.
  if (fs::create_directory(folder_)) sync_folder(folder_ / "..");
  const std::vector<fs::path> runs = entries_named(folder_, fs::file_type::directory, kRunPattern);
  if (run_.empty()) {
    std::int64_t number =
        runs.empty() ? 0 : parse_integer(runs.back().filename().native().substr(4, 6)).value_or(0);
    fs::path run;
    do {
      run = folder_ / fmt::format("run-{:06}-{}", ++number, label_);
    } while (!fs::create_directory(run));
    run_ = run;
  }
  fs::create_directory(run_);
  sync_folder(folder_);

  old_parts_.clear();
  old_bytes_ = 0;
  for (const fs::path& run : runs) {
    for (const fs::path& file : entries_named(run, fs::file_type::regular, kPartPattern)) {
      if (!has_recorder_header(file)) continue;
      old_parts_.push_back({file, fs::file_size(file)});
      old_bytes_ += old_parts_.back().bytes;
    }
  }
  // A name that came to nothing is used again, so that retries leave no holes in the numbers.
  if (number_ == 0 || fs::exists(current_)) ++number_;
  current_ = run_ / fmt::format("part-{:06}.mcap", number_);
  return current_;
}

void PartStore::make_room(std::uint64_t bytes) {
  while (!old_parts_.empty() && old_bytes_ + bytes > quota_bytes_) {
    const Part& oldest = old_parts_.front();
    if (fs::remove(oldest.file)) ++deleted_;
    // This fails, as it should, while anything else is in the folder.
    std::error_code not_empty;
    if (oldest.file.parent_path() != run_) fs::remove(oldest.file.parent_path(), not_empty);
    old_bytes_ -= oldest.bytes;
    old_parts_.pop_front();
  }
}

}  // namespace reckon::mcap
