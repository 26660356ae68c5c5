#!/usr/bin/python3
"""push_ping.py ENDPOINT SENSOR: sends one made-up side-scan ping. Needs PYTHONPATH=build/release/python."""
import sys
import time

import flatbuffers
import zmq
from reckon.msg import Input, InputClock, InputEchoes, InputSample, InputSidescan


def add_side(builder: flatbuffers.Builder, range_m: float, samples: list[int]) -> int:
    """The samples run from the sensor outward, to port too."""
    InputEchoes.StartSamplesVector(builder, len(samples))
    for sample in reversed(samples):
        builder.PrependUint16(sample)
    vector = builder.EndVector()
    InputEchoes.Start(builder)
    InputEchoes.AddRangeM(builder, range_m)
    InputEchoes.AddSamples(builder, vector)
    return int(InputEchoes.End(builder))


def ping_message(sensor: str, time_ns: int, range_m: float, port: list[int], starboard: list[int]) -> bytes:
    builder = flatbuffers.Builder()
    name = builder.CreateString(sensor)
    sides = [add_side(builder, range_m, samples) for samples in (port, starboard)]
    InputSidescan.Start(builder)
    InputSidescan.AddPort(builder, sides[0])
    InputSidescan.AddStarboard(builder, sides[1])
    sample = InputSidescan.End(builder)
    Input.Start(builder)
    Input.AddSchemaVersion(builder, 1)
    Input.AddSensor(builder, name)
    Input.AddClock(builder, InputClock.InputClock.host)
    Input.AddTimeNs(builder, time_ns)
    Input.AddSampleType(builder, InputSample.InputSample.InputSidescan)
    Input.AddSample(builder, sample)
    builder.Finish(Input.End(builder), b"RKIN")
    return bytes(builder.Output())


if __name__ == "__main__":
    endpoint, sensor_name = sys.argv[1:]
    with zmq.Context() as context, context.socket(zmq.PUSH) as socket:
        socket.setsockopt(zmq.IMMEDIATE, 1)
        socket.connect(endpoint)
        if not socket.poll(10_000, zmq.POLLOUT):
            sys.exit(f"nothing listens at {endpoint}")
        echoes = [20] * 1000 + [5000] * 5000  # 5 m of water, and then the seabed.
        socket.send(ping_message(sensor_name, time.monotonic_ns(), 30, echoes, echoes))
