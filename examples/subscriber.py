#!/usr/bin/python3
"""subscriber.py ENDPOINT COUNT: prints that many poses. Needs PYTHONPATH=build/release/python."""
import sys

import zmq
from reckon.msg.Pose import Pose
from reckon.msg.Vector3 import Vector3


def main(endpoint: str = "tcp://127.0.0.1:7420", count: str = "100") -> None:
    socket = zmq.Context.instance().socket(zmq.SUB)
    socket.setsockopt(zmq.SUBSCRIBE, b"pose")
    socket.connect(endpoint)
    for _ in range(int(count)):
        _topic, message = socket.recv_multipart()
        pose = Pose.GetRootAs(message)
        position = pose.Corrected().PositionM(Vector3())
        print(f"{pose.TimestampNs()} north {position.X():.3f} east {position.Y():.3f}",
              f"down {position.Z():.3f}", "valid" if pose.Valid() else "not valid")


if __name__ == "__main__":
    main(*sys.argv[1:])
