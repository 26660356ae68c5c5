#!/usr/bin/python3
"""track_logger.py ENDPOINT FILE N: saves the live poses as a TUM file, and prints every Nth.

It ends when the service has been silent for a few seconds.
"""
import sys

import zmq
from reckon.msg.Pose import Pose
from reckon.msg.Quaternion import Quaternion
from reckon.msg.Vector3 import Vector3

FIRST_POSE_WAIT_MS = 30_000
SILENCE_MS = 3_000


def main(endpoint: str, file: str, every: str) -> int:
    socket = zmq.Context.instance().socket(zmq.SUB)
    socket.setsockopt(zmq.SUBSCRIBE, b"pose")
    socket.connect(endpoint)
    if not socket.poll(FIRST_POSE_WAIT_MS):
        print(f"no pose came from {endpoint}", file=sys.stderr)
        return 1
    with open(file, "w") as track:
        while socket.poll(SILENCE_MS):
            pose = Pose.GetRootAs(socket.recv_multipart()[1])
            p = pose.Corrected().PositionM(Vector3())
            q = pose.Corrected().Orientation(Quaternion())
            time_s = pose.TimestampNs() / 1e9
            print(f"{time_s:.6f}", p.X(), p.Y(), p.Z(), q.X(), q.Y(), q.Z(), q.W(), file=track)
            if pose.Sequence() % int(every) == 0:
                sigma_m = max(pose.Covariance(0), pose.Covariance(10)) ** 0.5
                print(f"t {time_s:7.1f} s   north {p.X():6.1f}   east {p.Y():6.1f}   depth {p.Z():5.1f}",
                      f"  sigma {sigma_m:4.2f} m  ", "valid" if pose.Valid() else "not valid", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
