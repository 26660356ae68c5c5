#include "recording/log_parts.hpp"

#include <fmt/format.h>

#include "recording/mcap/part_store.hpp"

namespace reckon {

std::vector<std::filesystem::path> find_log_parts(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code unreadable;
  if (fs::is_regular_file(path, unreadable) ||
      (path.extension() == ".mcap" && !fs::exists(path, unreadable))) {
    return {path};
  }
  std::vector<fs::path> parts;
  std::vector<fs::path> runs;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, unreadable)) {
    const std::string name = entry.path().filename().string();
    if (name == "mav0" || fs::exists(entry.path() / "sensor.yaml", unreadable)) return {};
    if (name.ends_with(".mcap") && !name.starts_with('.') && entry.is_regular_file(unreadable)) {
      parts.push_back(entry.path());
    }
    if (mcap::is_run_name(name)) runs.push_back(entry.path());
  }
  std::ranges::sort(parts);
  if (!parts.empty() || runs.empty()) return parts;
  if (runs.size() == 1) return find_log_parts(runs.front());
  throw InputError(path.string(), 0,
                   fmt::format("it holds {} runs; name one of them, such as the newest, {}", runs.size(),
                               in_quotes(std::ranges::max(runs).filename().string())));
}

std::optional<mcap::LogEntry> LogParts::next() {
  while (true) {
    if (reader_) {
      auto entry = reader_->next();
      if (!part_is_checked_) check_part();
      if (entry) return entry;
    }
    if (opened_ == parts_.size()) return std::nullopt;
    const std::filesystem::path& part = parts_[opened_++];
    in_ = std::ifstream(part, std::ios::binary);
    reader_ = std::make_unique<mcap::LogReader>(in_, part.string(), warn_);
    part_is_checked_ = false;
  }
}

void LogParts::check_part() {
  const mcap::LogInfo& info = reader_->info();
  if (info.effective.empty()) return;
  part_is_checked_ = true;
  if (info_.effective.empty()) info_ = info;
  if (info.run != info_.run || info.effective != info_.effective) {
    throw InputError(parts_[opened_ - 1].string(), 0,
                     "it is not of the same run as the files before it; name one file, or one run's folder");
  }
}

double LogParts::progress() const {
  if (!reader_) return 0;
  return (static_cast<double>(opened_ - 1) + reader_->file().progress()) / static_cast<double>(parts_.size());
}

}  // namespace reckon
