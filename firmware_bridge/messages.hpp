// What host and board say to each other. A reader ignores other types, and bytes after the fields it knows.
#pragma once

#include "firmware_bridge/framing.hpp"

namespace reckon {
namespace bridge {

/// To the board: begin a run of pulses, the first of them one period from now. Repeating the command of the
/// present run changes nothing. A period of 0 stops the pulses.
struct Start {
  enum : uint8_t { kType = 0x01, kSize = 8 };
  /// The host's name for the run.
  uint16_t session;
  uint32_t period_us;
  uint16_t width_us;

  bool same_as(const Start& other) const {
    return session == other.session && period_us == other.period_us && width_us == other.width_us;
  }
  Packet packet() const { return Packet::of_type(kType).put(session).put(period_us).put(width_us).seal(); }
  static Start from(const Packet& p) { return {p.get<uint16_t>(0), p.get<uint32_t>(2), p.get<uint16_t>(6)}; }
};

/// From the board, ten times a second while it fires no pulses, as after any restart.
struct Idle {
  enum : uint8_t { kType = 0x81, kSize = 2 };
  /// The bits of the MCUSR register.
  enum : uint8_t { kPowerOn = 1, kResetPin = 2, kBrownOut = 4, kWatchdog = 8 };
  /// 0 if the bootloader has cleared it.
  uint8_t reset_cause;
  /// 1 if the last command's period or width was out of range.
  uint8_t refused;

  Packet packet() const { return Packet::of_type(kType).put(reset_cause).put(refused).seal(); }
  static Idle from(const Packet& p) { return {p.get<uint8_t>(0), p.get<uint8_t>(1)}; }
};

/// From the board, as each pulse begins.
struct Report {
  enum : uint8_t { kType = 0x82, kSize = 14 };
  uint16_t session;
  /// 1 for a run's first pulse.
  uint32_t count;
  /// On the board's clock, since the run began. It wraps after 71 minutes.
  uint32_t time_us;
  /// As the timer makes it.
  uint32_t period_us;

  void advance() {
    ++count;
    time_us += period_us;
  }
  Packet packet() const {
    return Packet::of_type(kType).put(session).put(count).put(time_us).put(period_us).seal();
  }
  static Report from(const Packet& p) {
    return {p.get<uint16_t>(0), p.get<uint32_t>(2), p.get<uint32_t>(6), p.get<uint32_t>(10)};
  }
};

template <class Message>
bool holds(const Packet& packet) {
  return packet.version() == kVersion && packet.type() == Message::kType &&
         packet.payload_size() >= Message::kSize;
}

}  // namespace bridge
}  // namespace reckon
