#pragma once

#include <filesystem>
#include <fstream>
#include <string_view>

namespace reckon {

/// Creates a folder and its parents; an InputError if that cannot be done.
void make_output_folder(const std::filesystem::path& folder);

/// A file that takes its name only on commit(), so that a failed run leaves an earlier result whole.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path file);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  void commit();

 private:
  void check() const;

  std::filesystem::path file_;
  std::filesystem::path partial_;
  std::ofstream out_;
};

void write_whole_file(const std::filesystem::path& file, std::string_view text);

}  // namespace reckon
