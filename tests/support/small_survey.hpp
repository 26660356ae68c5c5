#pragma once

#include "config/scenario.hpp"

namespace reckon::test {

/// Lines over 100 by 100 m from a known start. The objects stay where they are if the lines are changed.
inline Scenario small_survey(double duration_s) {
  Scenario scenario = load_scenario(RECKON_SOURCE_DIR "/config/scenarios/landmark_survey.yaml");
  scenario.path.survey = SurveyPlan{{Vec2::Zero(), {100, 100}}, 12, 1.5, duration_s, 33, 3};
  scenario.objects.area = Area{Vec2::Zero(), {150, 150}};
  scenario.objects.per_hectare = 45;
  return scenario;
}

/// Other lines over the same objects, with no start to say where.
inline Scenario lost_in_small_survey(double duration_s) {
  Scenario scenario = small_survey(duration_s);
  scenario.path.survey.reset();
  scenario.path.waypoints = {
      {{45, 40, 12}}, {{-40, -30, 12}, {}, duration_s / 2}, {{-30, 45, 12}, {}, duration_s / 2}};
  scenario.rig.start.reset();
  return scenario;
}

}  // namespace reckon::test
