#include "ipc/topics.hpp"

#include <flatbuffers/idl.h>

#include "schemas/health_bfbs_generated.h"
#include "schemas/health_generated.h"
#include "schemas/pose_bfbs_generated.h"
#include "schemas/pose_generated.h"
#include "schemas/smoothed_bfbs_generated.h"
#include "schemas/smoothed_generated.h"

namespace reckon {
namespace {

template <class BinarySchema>
std::optional<std::string> json_by_schema(const std::uint8_t* message) {
  static const auto parser = [] {
    auto made = std::make_unique<flatbuffers::Parser>();
    made->Deserialize(BinarySchema::data(), BinarySchema::size());
    made->opts.strict_json = true;
    made->opts.indent_step = -1;
    made->opts.output_default_scalars_in_json = true;
    made->opts.allow_non_utf8 = true;
    return made;
  }();
  std::string text;
  if (!flatbuffers::GenerateText(*parser, message, &text)) return std::nullopt;
  return text;
}

}  // namespace

std::vector<std::string_view> topic_names() {
  return {kPoseTopic, kHealthTopic, kSmoothedTopic};
}

std::optional<std::string> message_json(std::string_view topic, std::span<const std::uint8_t> message) {
  flatbuffers::Verifier verifier(message.data(), message.size());
  if (topic == kPoseTopic && msg::VerifyPoseBuffer(verifier)) {
    return json_by_schema<msg::PoseBinarySchema>(message.data());
  }
  if (topic == kHealthTopic && msg::VerifyHealthBuffer(verifier)) {
    return json_by_schema<msg::HealthBinarySchema>(message.data());
  }
  if (topic == kSmoothedTopic && msg::VerifySmoothedBuffer(verifier)) {
    return json_by_schema<msg::SmoothedBinarySchema>(message.data());
  }
  return std::nullopt;
}

}  // namespace reckon
