#pragma once

#include "drivers/protocol.hpp"
#include "drivers/waterlinked/message.hpp"
#include "drivers/waterlinked/settings.hpp"

namespace reckon::waterlinked {

/// Reads the unit's configuration, changes only what differs, and reads it back. Reports flow meanwhile, so
/// firmware that answers nothing costs no data.
class Configurer {
 public:
  explicit Configurer(const Settings& settings);

  void begin(TimeNs now_ns, LinkControl& link);
  void hear(const ConfigReply& config, TimeNs now_ns, LinkControl& link);
  void hear(const ChangeReply& reply, TimeNs now_ns, LinkControl& link);
  void tick(TimeNs now_ns, LinkControl& link);

  /// What the user should know; empty if all is as it should be.
  [[nodiscard]] ShortText warning() const;

 private:
  void ask(TimeNs now_ns, LinkControl& link);
  [[nodiscard]] bool has_wrong_speed() const;

  Settings settings_;
  std::string config_query_;
  std::string product_query_;
  /// For the speed of sound, for the acoustics, and for both.
  std::array<std::string, 3> changes_;

  std::optional<ConfigReply> config_;
  TimeNs next_query_ns_ = kMaxTimeNs;
  int unanswered_ = 0;
  int change_count_ = 0;
  bool awaits_change_ = false;
  ShortText refusal_;
};

}  // namespace reckon::waterlinked
