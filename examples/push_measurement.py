#!/usr/bin/python3
"""push_measurement.py ENDPOINT SENSOR DEPTH_M: sends one depth. Needs PYTHONPATH=build/release/python."""
import sys

import flatbuffers
import zmq
from reckon.msg import Input, InputClock, InputDepth, InputSample

endpoint, sensor, depth_m = sys.argv[1:]
with zmq.Context() as context, context.socket(zmq.PUSH) as socket:
    socket.setsockopt(zmq.IMMEDIATE, 1)  # No queue while the service is away: an age would go stale in it.
    socket.connect(endpoint)
    if not socket.poll(10_000, zmq.POLLOUT):
        sys.exit(f"nothing listens at {endpoint}")

    builder = flatbuffers.Builder()
    name = builder.CreateString(sensor)
    InputDepth.Start(builder)
    InputDepth.AddDepthM(builder, float(depth_m))
    sample = InputDepth.End(builder)
    Input.Start(builder)
    Input.AddSchemaVersion(builder, 1)
    Input.AddSensor(builder, name)
    Input.AddClock(builder, InputClock.InputClock.age)
    Input.AddAgeNs(builder, 20_000_000)
    Input.AddSampleType(builder, InputSample.InputSample.InputDepth)
    Input.AddSample(builder, sample)
    builder.Finish(Input.End(builder), b"RKIN")
    socket.send(builder.Output())
