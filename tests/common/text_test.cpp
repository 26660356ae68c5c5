#include <doctest/doctest.h>

#include <random>

#include "common/input_error.hpp"
#include "common/number_text.hpp"

namespace reckon::test {

TEST_CASE("a number is the whole text or nothing") {
  CHECK(parse_double("+1.5e-3") == 1.5e-3);
  CHECK(std::isnan(parse_double("NaN").value_or(0)));
  CHECK(parse_integer("1403636584763555584") == 1403636584763555584);
  for (const char* text : {"", "1,5", "1.5m", "+-1", "0x10"}) CHECK(!parse_double(text).has_value());
  for (const char* text : {"1.0", "1e9", "99999999999999999999"}) CHECK(!parse_integer(text).has_value());
}

TEST_CASE("fixed decimals read back to within half of the last") {
  std::mt19937 engine(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const double value = std::uniform_real_distribution(-1.0, 1.0)(engine) * std::pow(10, trial % 30 - 10);
    std::string text;
    append_fixed(text, value, 6);
    REQUIRE(std::abs(std::stod(text) - value) <= 0.5e-6 + 1e-15 * std::abs(value));
  }
  std::string text;
  append_fixed(text, -1e-9, 3);
  append_fixed(text += ' ', NAN, 3);
  append_seconds(text += ' ', 1403636584763555584);
  append_seconds(text += ' ', -5);
  CHECK(text == "0.000 nan 1403636584.763555584 -0.000000005");
}

TEST_CASE("an unknown name comes with the nearest and with no control character") {
  CHECK(unknown_name("key", "Sigma_ms", {"rate_hz", "sigma_m_s"}) ==
        "unknown key 'Sigma_ms'; the nearest valid one is 'sigma_m_s'");
  CHECK(unknown_name("key", "rate", {"data", "rate_hz"}).ends_with("'rate_hz'"));
  CHECK(in_quotes("a\x1b[2Jb\n") == "'a\\x1b[2Jb\\x0a'");
}

}  // namespace reckon::test
