#include "config/overrides.hpp"

#include <algorithm>

#include "common/input_error.hpp"
#include "config/settings_keys.hpp"

namespace reckon {

Overrides::Overrides(const std::vector<std::string>& assignments) {
  for (const std::string& text : assignments) {
    const std::string origin = "--set " + text;
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      throw InputError(origin, 0, "expected KEY=VALUE, such as filter.horizon_s=1");
    const std::string name = text.substr(0, equals);
    const std::size_t dot = name.rfind('.');
    if (dot == std::string::npos) throw InputError(origin, 0, unknown_name("setting", name, setting_names()));
    assignments_.push_back({origin, name.substr(0, dot),
                            YamlValue::parse(text.substr(equals + 1), origin, name.substr(dot + 1))});
  }
}

YamlValue Overrides::applied_to(YamlValue map, std::string_view section) const {
  for (const Assignment& assignment : assignments_) {
    if (assignment.section == section) map = map.with(assignment.value);
  }
  return map;
}

void Overrides::allow_sections(const std::vector<std::string>& sections) const {
  std::vector<std::string_view> valid = setting_sections();
  valid.insert(valid.end(), sections.begin(), sections.end());
  for (const Assignment& assignment : assignments_) {
    if (std::ranges::find(valid, assignment.section) == valid.end()) {
      throw InputError(assignment.origin, 0, unknown_name("section", assignment.section, valid));
    }
  }
}

}  // namespace reckon
