#pragma once

#include <string_view>

// What Reckon keeps in an MCAP file. docs/recording.md describes it.
namespace reckon::mcap {

inline constexpr int kLogVersion = 1;

// The header's `library`. The quota deletes only the recorder's files.
inline constexpr std::string_view kRecorderLibrary = "reckon run";
inline constexpr std::string_view kConverterLibrary = "reckon convert";

inline constexpr std::string_view kLogMetadata = "reckon";
/// The metadata that ends a run, with the number of its `measurements`.
inline constexpr std::string_view kEndMetadata = "end";
/// The attachment with the rig and the settings as they were used.
inline constexpr std::string_view kEffectiveFile = "effective.yaml";
/// In front of the attachments that belong in a dive folder.
inline constexpr std::string_view kSideFilePrefix = "dive/";

inline constexpr std::string_view kCommandTopic = "commands";

// In front of a sensor's or a device's name, these make a topic.
inline constexpr std::string_view kSensorPrefix = "sensors/";
inline constexpr std::string_view kFramePrefix = "frames/";
inline constexpr std::string_view kTracksPrefix = "tracks/";
inline constexpr std::string_view kPingPrefix = "pings/";
inline constexpr std::string_view kSightingPrefix = "sightings/";
inline constexpr std::string_view kRawPrefix = "raw/";

}  // namespace reckon::mcap
