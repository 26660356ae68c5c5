#pragma once

#include "common/bytes.hpp"
#include "ipc/telemetry/acoustic_status.hpp"
#include "station/source.hpp"

// What vehicles report, in the forms that the page reads.
namespace reckon::station {

[[nodiscard]] Json describe_pose(const telemetry::PoseReport& pose, double time_s, double age_s);
[[nodiscard]] Json describe_acoustic(const telemetry::AcousticStatus& status, double time_s, double age_s);
/// Of a verified message of the topic `health`.
[[nodiscard]] Json describe_health(Bytes message, double age_s);
/// A line of JSON with the size and the features, and then the image file.
[[nodiscard]] std::string describe_picture(const telemetry::Thumbnail& picture);

/// Bytes that are not UTF-8, which a vehicle may have sent, become replacement characters.
[[nodiscard]] std::string json_text(const Json& value);

}  // namespace reckon::station
