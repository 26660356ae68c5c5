#pragma once

#include <doctest/doctest.h>

#include "drivers/mavlink/framing.hpp"
#include "support/process.hpp"

namespace reckon::test {

inline std::vector<mavlink::Packet> packets_in(Bytes bytes) {
  mavlink::Parser parser;
  std::vector<mavlink::Packet> packets;
  while (const auto packet = parser.next(bytes)) packets.push_back(*packet);
  return packets;
}

template <class Wanted>
std::vector<Wanted> messages_in(Bytes bytes) {
  std::vector<Wanted> found;
  for (const mavlink::Packet& packet : packets_in(bytes)) {
    const auto message = mavlink::decode(packet.payload);
    if (message && std::holds_alternative<Wanted>(*message)) found.push_back(std::get<Wanted>(*message));
  }
  return found;
}

/// A line for each frame, as node-mavlink reads it. It must understand every byte.
inline std::vector<std::string> read_by_node_mavlink(Bytes bytes) {
  REQUIRE_MESSAGE(fs::exists(source_file("tests/mcap_reader/node_modules/node-mavlink")),
                  "run npm ci in tests/mcap_reader");
  const TempDir temp;
  const fs::path file = write_file(temp / "frames", std::string(text_of(bytes)));
  const Finished node = Process({"node", source_file("tests/mcap_reader/decode_mavlink.js"), file}).wait();
  REQUIRE_MESSAGE(node.status == 0, node.err);
  return lines_of(node.out);
}

}  // namespace reckon::test
