#include <doctest/doctest.h>

#include <numeric>

#include "drivers/imagenex/echo_picker.hpp"
#include "drivers/imagenex/reply.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::imagenex {
namespace {

constexpr const char* kTenMetreCapture = "19_26_51-2016_11_18-sonar.852";
constexpr const char* kFiftyMetreCapture = "hydroball.852";

std::string capture_file(const std::string& name) {
  return test::read_file(test::shared_folder() / "data/captures/imagenex" / name);
}

template <class Take>
void for_each_reply(Bytes bytes, ReplyLayout layout, std::size_t most, const Take& take) {
  ReplyFramer framer(layout);
  test::in_pieces(bytes, most, 1, [&](Bytes piece) {
    while (const auto reply = framer.next(piece)) take(*reply);
  });
}

/// 250 samples of a faint floor, with these runs in it. At a full scale of 2.5 m, a sample is 1 cm.
std::optional<double> pick_among(const std::map<std::size_t, std::vector<std::uint8_t>>& runs,
                                 const PickerSettings& settings = {}) {
  std::vector<std::uint8_t> echo(250, 4);
  for (const auto& [start, run] : runs) std::ranges::copy(run, &echo[start]);
  return pick_range_m(echo, 2.5, settings);
}

TEST_CASE("the 852 captures decode to their expected values however they are split") {
  if (!test::has_shared_data()) return;
  for (const std::string name : {kTenMetreCapture, kFiftyMetreCapture}) {
    const auto expected = test::lines_of(capture_file(name + ".expected.csv"));
    for (const std::size_t most : {1, 7, 600, 100'000}) {
      std::size_t row = 0;
      // The files' own headers and padding stay in, as rubbish between the replies.
      for_each_reply(bytes_of(capture_file(name)), k852, most, [&](const Reply& reply) {
        std::string line = std::to_string(reply.echo.size() + 13) + ",I" + reply.kind + "X";
        for (const int value :
             {int{reply.head}, int{reply.status}, int{reply.range_code}, reply.profile_range,
              static_cast<int>(reply.echo.size()), std::accumulate(reply.echo.begin(), reply.echo.end(), 0)})
          line += "," + std::to_string(value);
        const std::string& wanted = expected.at(++row);
        REQUIRE(wanted.substr(wanted.find(',') + 1, wanted.find_last_not_of('\r') - wanted.find(',')) ==
                line);
      });
      CHECK(row + 1 == expected.size());
    }
  }
}

TEST_CASE("ranges picked from real echoes agree with the unit's own") {
  if (!test::has_shared_data()) return;
  for (const std::string name : {kTenMetreCapture, kFiftyMetreCapture}) {
    for (const bool strongest : {false, true}) {
      std::vector<double> differences;
      int missed = 0;
      int added = 0;
      int empty = 0;
      for_each_reply(bytes_of(capture_file(name)), k852, 4096, [&](const Reply& reply) {
        const auto picked_m =
            pick_range_m(reply.echo, reply.range_code, {.min_range_m = 0.5, .strongest = strongest});
        if (reply.profile_range == 0) {
          ++(picked_m ? added : empty);
        } else if (picked_m) {
          differences.push_back((*picked_m - reply.profile_range / 100.0) * 500 / reply.range_code);
        } else {
          ++missed;
        }
      });
      std::ranges::sort(differences);
      const auto share_within = [&](double samples) {
        return static_cast<double>(
                   std::ranges::count_if(differences, [&](double d) { return std::abs(d) < samples; })) /
               static_cast<double>(differences.size());
      };
      const double median = differences.at(differences.size() / 2);
      MESSAGE(name << std::string(strongest ? " strongest" : " first") << ": both " << differences.size()
                   << ", neither " << empty << ", unit only " << missed << ", picker only " << added
                   << ", median " << median << " samples, within 2: " << share_within(2)
                   << ", within 5: " << share_within(5));
      CHECK(std::abs(median) < 0.7);
      CHECK(share_within(2) > (name == kFiftyMetreCapture ? 0.99 : 0.84));
      CHECK(missed <= 6);
      CHECK(added <= empty / 7);
    }
  }
}

TEST_CASE("a reply is found behind a cut one and behind false magic") {
  std::vector<std::uint8_t> good = {'I', 'M', 'X', 0, 0x80, 0x04, 0x47, 60, 0x10, 0x27, 0x7A, 0x01};
  good.resize(283, 9);
  good.back() = 0xFC;
  std::vector<std::uint8_t> stream(good.begin(), good.begin() + 100);
  for (const Bytes part : {Bytes(good), bytes_of("IMXIPXI"), Bytes(good)})
    stream.insert(stream.end(), part.begin(), part.end());
  for (const std::size_t most : {1, 5, 1000}) {
    int count = 0;
    for_each_reply(stream, k831L, most, [&](const Reply& reply) {
      ++count;
      CHECK(reply.position == 900);
      CHECK(reply.clockwise);
      CHECK(reply.profile_range == 5008);
      CHECK(reply.echo.size() == 250);
    });
    CHECK(count == 2);
  }
}

TEST_CASE("a return lies where its edge passes half height") {
  CHECK(pick_among({{99, {104, 204, 204}}}).value_or(0) == doctest::Approx(1.0));
  CHECK(pick_among({{99, {54, 154, 204}}}).value_or(0) == doctest::Approx(1.005));
  CHECK(pick_among({{249, {204}}}).value_or(0) == doctest::Approx(2.495));
}

TEST_CASE("ringing is no return even past the least range") {
  const std::vector<std::uint8_t> ringing = {255, 255, 255, 255, 255, 255, 240,
                                             200, 210, 150, 110, 80,  60,  30};
  CHECK(!pick_among({{0, ringing}}));
  CHECK(pick_among({{0, ringing}, {99, {54, 104}}}).value_or(0) == doctest::Approx(1.0));
  CHECK(pick_among({{0, ringing}, {12, {220, 220}}}).value_or(0) == doctest::Approx(0.125).epsilon(0.005));
}

TEST_CASE("noise that rises with range is no return") {
  std::vector<std::uint8_t> echo(250);
  std::minstd_rand random(1);
  for (std::size_t k = 0; k < echo.size(); ++k) echo[k] = k / 8 + random() % (1 + k / 4);
  CHECK(std::ranges::max(echo) > 80);
  CHECK(!pick_range_m(echo, 2.5, {}));
  CHECK(!pick_range_m(std::vector<std::uint8_t>(250, 255), 2.5, {}));
}

TEST_CASE("first and strongest choose among returns and neither takes silt or a second trip") {
  const std::vector<std::uint8_t> narrow = {104, 204};
  const std::vector<std::uint8_t> wide = {124, 244, 244, 244, 244};
  for (const bool strongest : {false, true}) {
    const PickerSettings settings{.strongest = strongest};
    CHECK(pick_among({{59, narrow}, {169, wide}}, settings).value_or(0) ==
          doctest::Approx(strongest ? 1.7 : 0.6));
    CHECK(pick_among({{59, narrow}, {119, wide}}, settings).value_or(0) == doctest::Approx(0.6));
    CHECK(pick_among({{59, {80}}, {119, wide}}, settings).value_or(0) == doctest::Approx(1.2));
  }
}

}  // namespace
}  // namespace reckon::imagenex
