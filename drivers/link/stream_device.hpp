#pragma once

#include "drivers/link/byte_stream.hpp"

namespace reckon {

/// Runs a protocol over a link: opens it, watches it, and opens it again when it fails or falls silent.
class StreamDevice : public Device {
 public:
  StreamDevice(LinkAddress address, int baud, std::unique_ptr<Protocol> protocol)
      : address_(std::move(address)), baud_(baud), protocol_(std::move(protocol)) {}

  void run(const std::stop_token& stop, DeviceSink& sink) override;

 private:
  /// Until the link fails. Returns why it did.
  ShortText converse(ByteStream& stream, const std::stop_token& stop, DeviceSink& sink);

  LinkAddress address_;
  int baud_;
  std::unique_ptr<Protocol> protocol_;
  DeviceStatus status_;
};

}  // namespace reckon
