// subscriber ENDPOINT COUNT: prints that many poses.
#include <cstdio>
#include <zmq_addon.hpp>

#include "schemas/pose_generated.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  zmq::context_t context;
  zmq::socket_t socket(context, zmq::socket_type::sub);
  socket.set(zmq::sockopt::subscribe, "pose");
  socket.connect(argc > 1 ? argv[1] : "tcp://127.0.0.1:7420");
  for (int left = argc > 2 ? std::stoi(argv[2]) : 100; left > 0; --left) {
    const zmq::multipart_t frames(socket);  // the topic, then the message
    // A copy, because ZeroMQ does not align its buffers for doubles.
    const std::string bytes = frames.at(1).to_string();
    const auto* pose = reckon::msg::GetPose(bytes.data());
    const auto& position = pose->corrected()->position_m();
    std::printf("%lld north %.3f east %.3f down %.3f %s\n", static_cast<long long>(pose->timestamp_ns()),
                position.x(), position.y(), position.z(), pose->valid() ? "valid" : "not valid");
  }
}
