#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace YAML {
class Node;
}

namespace reckon {

/// The numbers that a key accepts, both ends included.
struct Range {
  double min = -1e12;
  double max = 1e12;
};

/// A place in a YAML file. Each reader throws an InputError with file, line, key and cause.
class YamlValue {
 public:
  static YamlValue load(const std::filesystem::path& file);
  /// `origin` stands where errors name a file, and no line is given.
  static YamlValue parse(const std::string& text, const std::string& origin, const std::string& key);

  [[noreturn]] void fail(std::string_view cause) const;
  [[nodiscard]] const std::string& key() const { return key_; }

  [[nodiscard]] bool is_map() const;
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double number(Range range = {}) const;
  [[nodiscard]] std::int64_t integer(Range range = {}) const;
  /// A list of exactly `count` numbers.
  [[nodiscard]] std::vector<double> numbers(std::size_t count, Range range = {}) const;
  /// A path, taken from the file's own folder if it is relative.
  [[nodiscard]] std::filesystem::path path() const;
  /// Where relative paths start.
  [[nodiscard]] std::filesystem::path folder() const;
  /// The index of its text among `names`.
  [[nodiscard]] std::size_t one_of(const std::vector<std::string_view>& names) const;
  [[nodiscard]] std::vector<YamlValue> items() const;

  /// A map's values, each with its key(). A repeated key is an error; an empty value is an empty map.
  [[nodiscard]] std::vector<YamlValue> entries() const;
  /// Fails on any other key, naming the nearest of these.
  void allow_keys(const std::vector<std::string_view>& keys) const;
  [[nodiscard]] std::optional<YamlValue> find(std::string_view key) const;
  [[nodiscard]] YamlValue require(std::string_view key) const;
  /// An empty map where the key is missing.
  [[nodiscard]] YamlValue section(std::string_view key) const;
  [[nodiscard]] double number_or(std::string_view key, double fallback, Range range = {}) const;
  /// Fails if `version` is given and is not one that this program reads.
  void check_version(int newest) const;

  /// This map, with `value` in place of the entry of its key.
  [[nodiscard]] YamlValue with(const YamlValue& value) const;

 private:
  YamlValue(const YAML::Node& node, std::string file, std::size_t line, std::string key);
  [[nodiscard]] YamlValue child(const YAML::Node& node, const YAML::Node& marked, std::string key) const;

  std::shared_ptr<const YAML::Node> node_;
  std::string file_;
  std::size_t line_;
  std::string key_;
  std::vector<YamlValue> overrides_;
};

}  // namespace reckon
