#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "estimator/geometry/rotation.hpp"
#include "recording/tum.hpp"
#include "simulator/random.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// 100 s of a track. Times at which `position` gives nothing are left out.
fs::path write_track(const fs::path& file, double interval_s,
                     const std::function<std::optional<Vec3>(double)>& position) {
  TumWriter writer(file);
  for (int k = 0; k * interval_s <= 100; ++k) {
    if (const auto point = position(k * interval_s)) {
      writer.write({1'400'000'000'000'000'000 + to_ns(k * interval_s), {Quat::Identity(), *point}});
    }
  }
  writer.commit();
  return file;
}

}  // namespace

TEST_CASE("a track two per cent too long drifts two per cent") {
  const TempDir temp;
  const auto result = nlohmann::json::parse(reckon_ok(
      {"evaluate", write_track(temp / "a", 1, [](double t) { return Vec3(t, 0, 0); }),
       write_track(temp / "b", 0.5, [](double t) { return Vec3(1.02 * t + 1, 0, 0); }), "--segment", "25"}));
  const std::map<std::string, double> expected = {{"distance_m", 100},      {"final_m", 3},
                                                  {"median_m", 2},          {"drift_percent", 2},
                                                  {"relative_rmse_m", 0.5}, {"relative_percent", 2}};
  for (const auto& [key, value] : expected) CHECK(result[key].get<double>() == doctest::Approx(value));
}

TEST_CASE("evaluate agrees with the independent scorer") {
  if (!has_shared_data()) return;
  const TempDir temp;
  Random random(1, "score");
  const auto truth = [](double t) { return Vec3(20 * std::sin(t / 9), t, 3 * std::cos(t / 5)); };
  const fs::path reference = write_track(temp / "reference", 0.25, truth);
  for (const double mirror : {1.0, -1.0}) {
    const fs::path estimate = write_track(temp / "estimate", 0.37, [&](double t) -> std::optional<Vec3> {
      if (t < 3 || (t > 40 && t < 45) || (t > 60 && t < 61)) return std::nullopt;
      return 1.1 * (from_rpy({0.1, 0, 1}) * truth(t).cwiseProduct(Vec3(mirror, 1, 1))) +
             random.normal(Vec3::Ones());
    });
    for (const char* align : {"none", "rigid", "similarity"}) {
      for (const std::vector<std::string>& more :
           {std::vector<std::string>{}, {"--horizontal", "--after", "10"}}) {
        std::vector<std::string> command = {"evaluate", reference, estimate, "--align", align};
        command.insert(command.end(), more.begin(), more.end());
        const auto ours = nlohmann::json::parse(reckon_ok(command));
        command[0] = shared_folder() / "tools/score.py";
        command.insert(command.begin(), "/usr/bin/python3");
        const auto theirs = nlohmann::json::parse(Process(command).wait().out);
        REQUIRE(theirs.size() == 5);
        for (const auto& entry : theirs.items()) {
          CHECK(ours[entry.key()].get<double>() ==
                doctest::Approx(entry.value().get<double>()).epsilon(1e-6));
        }
      }
    }
  }
}

}  // namespace reckon::test
