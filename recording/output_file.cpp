#include "recording/output_file.hpp"

#include "common/input_error.hpp"

namespace reckon {

void make_output_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder.string(), 0, "cannot make this folder: " + error.message());
}

OutputFile::OutputFile(std::filesystem::path file)
    : file_(std::move(file)), partial_(file_.string() + ".partial"), out_(partial_, std::ios::binary) {
  check();
}

OutputFile::~OutputFile() {
  std::error_code ignored;
  std::filesystem::remove(partial_, ignored);
}

void OutputFile::write(std::string_view text) {
  out_.write(text.data(), static_cast<std::streamsize>(text.size()));
  check();
}

void OutputFile::commit() {
  out_.close();
  check();
  std::filesystem::rename(partial_, file_);
}

void OutputFile::check() const {
  if (!out_)
    throw std::system_error(errno, std::generic_category(), located(file_.string(), 0, "cannot write it"));
}

void write_whole_file(const std::filesystem::path& file, std::string_view text) {
  OutputFile out(file);
  out.write(text);
  out.commit();
}

}  // namespace reckon
