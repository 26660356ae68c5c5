#include "common/yaml_value.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "common/input_error.hpp"
#include "common/number_text.hpp"

namespace reckon {
namespace {

constexpr std::uintmax_t kMaxYamlBytes = 4 << 20;

std::string read_yaml_text(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) throw InputError(file.string(), 0, "cannot read it: " + error.message());
  if (size > kMaxYamlBytes) throw InputError(file.string(), 0, "it is larger than the 4 MiB limit for YAML");
  std::ifstream in(file, std::ios::binary);
  std::string text(size, '\0');
  if (!in.read(text.data(), static_cast<std::streamsize>(size))) {
    throw InputError(file.string(), 0, "cannot read it: " + std::generic_category().message(errno));
  }
  // OpenCV's first line, which some EuRoC copies carry, is not YAML.
  if (text.starts_with("%YAML:")) text[0] = '#';
  return text;
}

}  // namespace

YamlValue::YamlValue(const YAML::Node& node, std::string file, std::size_t line, std::string key)
    : node_(std::make_shared<YAML::Node>(node)), file_(std::move(file)), line_(line), key_(std::move(key)) {}

YamlValue YamlValue::load(const std::filesystem::path& file) {
  try {
    const std::vector<YAML::Node> documents = YAML::LoadAll(read_yaml_text(file));
    for (std::size_t k = 1; k < documents.size(); ++k) {
      if (!documents[k].IsNull())
        throw InputError(file.string(), documents[k].Mark().line + 1,
                         "a second YAML document begins here; remove the '---' above");
    }
    return {documents.empty() ? YAML::Node() : documents[0], file.string(), 1, ""};
  } catch (const YAML::Exception& error) {
    throw InputError(file.string(), std::max(error.mark.line, 0) + 1,
                     "not valid YAML: " + in_quotes(error.msg));
  }
}

YamlValue YamlValue::parse(const std::string& text, const std::string& origin, const std::string& key) {
  try {
    return {YAML::Load(text), origin, 0, key};
  } catch (const YAML::Exception& error) {
    throw InputError(origin, 0, "not valid YAML: " + in_quotes(error.msg));
  }
}

YamlValue YamlValue::child(const YAML::Node& node, const YAML::Node& marked, std::string key) const {
  const std::size_t line = line_ == 0 || marked.Mark().is_null() ? line_ : marked.Mark().line + 1;
  return {node, file_, line, std::move(key)};
}

void YamlValue::fail(std::string_view cause) const {
  throw InputError(file_, line_,
                   key_.empty() ? std::string(cause) : fmt::format("{}: {}", in_quotes(key_), cause));
}

bool YamlValue::is_map() const {
  return node_->IsMap();
}

bool YamlValue::is_list() const {
  return node_->IsSequence();
}

std::string YamlValue::text() const {
  if (!node_->IsScalar()) fail(node_->IsNull() ? "it has no value" : "expected a single value");
  return node_->Scalar();
}

bool YamlValue::flag() const {
  bool value = false;
  if (!YAML::convert<bool>::decode(*node_, value)) fail("expected true or false, found " + in_quotes(text()));
  return value;
}

double YamlValue::number(Range range) const {
  const auto value = parse_double(trimmed(text()));
  if (!value || !std::isfinite(*value)) fail("expected a number, found " + in_quotes(text()));
  if (*value < range.min || *value > range.max) {
    fail(fmt::format("{:g} is out of range; it must be from {:g} to {:g}", *value, range.min, range.max));
  }
  return *value;
}

std::int64_t YamlValue::integer(Range range) const {
  const double value = number(range);
  if (value != std::floor(value)) fail("expected a whole number, found " + in_quotes(text()));
  return parse_integer(trimmed(text())).value_or(std::llround(value));
}

std::vector<double> YamlValue::numbers(std::size_t count, Range range) const {
  if (!is_list()) fail(fmt::format("expected a list of {} numbers, in square brackets", count));
  if (node_->size() != count) fail(fmt::format("expected {} numbers, found {}", count, node_->size()));
  std::vector<double> values;
  for (const YamlValue& item : items()) values.push_back(item.number(range));
  return values;
}

std::filesystem::path YamlValue::path() const {
  return folder() / text();
}

std::filesystem::path YamlValue::folder() const {
  return line_ == 0 ? std::filesystem::path() : std::filesystem::path(file_).parent_path();
}

std::size_t YamlValue::one_of(const std::vector<std::string_view>& names) const {
  const auto found = std::ranges::find(names, text());
  if (found == names.end()) fail(unknown_name("value", text(), names));
  return found - names.begin();
}

std::vector<YamlValue> YamlValue::items() const {
  if (!is_list()) fail("expected a list");
  std::vector<YamlValue> values;
  for (const YAML::Node& item : *node_) values.push_back(child(item, item, key_));
  return values;
}

std::vector<YamlValue> YamlValue::entries() const {
  if (!is_map() && !node_->IsNull()) fail("expected lines of the form 'key: value'");
  std::vector<YamlValue> values;
  std::set<std::string> seen;
  for (const auto& entry : *node_) {
    YamlValue value = child(entry.second, entry.first, entry.first.Scalar());
    if (!seen.insert(value.key_).second) value.fail("this key is given twice");
    if (std::ranges::count(overrides_, value.key_, &YamlValue::key_) == 0) values.push_back(std::move(value));
  }
  values.insert(values.end(), overrides_.begin(), overrides_.end());
  return values;
}

void YamlValue::allow_keys(const std::vector<std::string_view>& keys) const {
  for (const YamlValue& entry : entries()) {
    if (std::ranges::find(keys, entry.key_) == keys.end()) {
      throw InputError(entry.file_, entry.line_, unknown_name("key", entry.key_, keys));
    }
  }
}

std::optional<YamlValue> YamlValue::find(std::string_view key) const {
  for (YamlValue& entry : entries()) {
    if (entry.key_ == key) return std::move(entry);
  }
  return std::nullopt;
}

YamlValue YamlValue::require(std::string_view key) const {
  auto value = find(key);
  if (!value) fail(fmt::format("the key '{}' is missing", key));
  return *std::move(value);
}

YamlValue YamlValue::section(std::string_view key) const {
  return find(key).value_or(YamlValue(YAML::Node(), file_, line_, std::string(key)));
}

double YamlValue::number_or(std::string_view key, double fallback, Range range) const {
  const auto value = find(key);
  return value ? value->number(range) : fallback;
}

void YamlValue::check_version(int newest) const {
  const auto version = find("version");
  if (version && version->integer({1, 1e6}) > newest) {
    version->fail(fmt::format("this file is from a newer Reckon; this one reads up to version {}", newest));
  }
}

YamlValue YamlValue::with(const YamlValue& value) const {
  YamlValue changed = *this;
  std::erase_if(changed.overrides_, [&](const YamlValue& old) { return old.key_ == value.key_; });
  changed.overrides_.push_back(value);
  return changed;
}

}  // namespace reckon
