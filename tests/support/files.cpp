#include "support/files.hpp"

#include <doctest/doctest.h>

#include <fstream>
#include <iostream>
#include <sstream>

#include "common/input_error.hpp"

namespace reckon::test {

TempDir::TempDir() {
  std::string name = (fs::temp_directory_path() / "reckon-XXXXXX").string();
  REQUIRE(::mkdtemp(name.data()) != nullptr);
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string read_file(const fs::path& file) {
  const std::ifstream in(file, std::ios::binary);
  REQUIRE_MESSAGE(in.is_open(), file.string());
  std::ostringstream text;
  text << in.rdbuf();
  return text.str();
}

fs::path write_file(const fs::path& file, const std::string& text) {
  fs::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << text;
  return file;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::istringstream in(text);
  std::vector<std::string> lines;
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t place = text.find(from);
  REQUIRE_MESSAGE(place != std::string::npos, from);
  return text.replace(place, from.size(), to);
}

void check_contains(const std::string& text, const std::string& part) {
  CHECK_MESSAGE(text.find(part) != std::string::npos, "no <", part, "> in <", text.substr(0, 2000), ">");
}

std::string input_error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

fs::path shared_folder() {
  const char* chosen = std::getenv("RECKON_SHARED");
  return chosen != nullptr ? fs::path(chosen) : source_file("../shared");
}

bool has_shared_data() {
  if (fs::exists(shared_folder() / "data")) return true;
  REQUIRE_MESSAGE(std::getenv("CI") == nullptr, "CI needs the recordings in ", shared_folder().string());
  std::cout << "SKIPPED: there are no recordings in " << shared_folder().string() << '\n';
  return false;
}

}  // namespace reckon::test
