#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace reckon::test {

namespace fs = std::filesystem;

class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  [[nodiscard]] const fs::path& path() const { return path_; }
  fs::path operator/(const fs::path& name) const { return path_ / name; }

 private:
  fs::path path_;
};

std::string read_file(const fs::path& file);
/// Makes the folders too, and returns `file`.
fs::path write_file(const fs::path& file, const std::string& text);
std::vector<std::string> lines_of(const std::string& text);
/// `text` with its first `from`, which must be there, replaced.
std::string replaced(std::string text, const std::string& from, const std::string& to);
/// Shows both texts when it fails.
void check_contains(const std::string& text, const std::string& part);
/// The message of the InputError that `action` throws, or "no error".
std::string input_error_of(const std::function<void()>& action);

inline fs::path source_file(const fs::path& name) {
  return fs::path(RECKON_SOURCE_DIR) / name;
}

/// The folder of recordings and tools that are not part of the project: $RECKON_SHARED, or ../shared.
fs::path shared_folder();
/// If it is absent, marks the test as skipped, or as failed where CI is set.
bool has_shared_data();

}  // namespace reckon::test
