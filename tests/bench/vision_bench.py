#!/usr/bin/python3
"""vision_bench.py RECKON [SECONDS]: what one camera costs in replay, and a large stereo pair in the service.

It exits with 1 if a target is missed. SECONDS is the length of the stereo dive, which is slow to render.
"""
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
FEATURES = 250
MOST_MONO_MS = 25
CORES = 2
# The first pose may come a frame sooner or later.
LEAST_POSE_RATIO = 0.99

MONO = """
seabed_depth_m: 7
scene: {seabed: {}}
water: {turbidity: low}
path:
  speed_m_s: 0.5
  sway_rad: [0.03, 0.015, 0.01]
  waypoints: [{position_m: [0, 0, 5]}, {position_m: [4, 0, 5]}, {position_m: [6, 3, 5]}]
sensors:
  cam0:
    sensor_type: camera
    T_BS: [0, -1, 0, 0,  1, 0, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 16
    resolution: [640, 480]
    camera_model: pinhole
    intrinsics: [500, 500, 320, 240]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0, 0]
"""
STEREO = """
vehicle: VEHICLE
scene: {cave: {}}
images: jpeg
path:
  sway_rad: [0.03, 0.015, 0.01]
  waypoints: [{position_m: [0, 0, 10]}, {position_m: [METRES, 0, 10], travel_s: SECONDS}]
"""


def simulate(reckon: str, scenario: str, dive: Path) -> Path:
    file = dive.with_suffix(".yaml")
    file.write_text(scenario)
    subprocess.run([reckon, "simulate", file, "-o", dive], check=True, stdout=subprocess.DEVNULL)
    return dive


def usage_of(*command: str | Path) -> resource.struct_rusage:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        usage: resource.struct_rusage
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return usage


def bench_mono(reckon: str, work: Path) -> bool:
    dive = simulate(reckon, MONO, work / "mono")
    images = sorted((dive / "cam0/data").iterdir())
    costs_ms, baselines_ms = [], []
    for _ in range(3):
        usage = usage_of(reckon, "replay", dive, "-o", work / "out", "--odometry-only",
                         "--set", f"vision.max_features={FEATURES}")
        costs_ms.append(1e3 * (usage.ru_utime + usage.ru_stime) / len(images))
        baseline = subprocess.check_output([Path(reckon).with_name("flow_baseline"), str(FEATURES), *images])
        baselines_ms.append(float(baseline))
    cost_ms, baseline_ms = sorted(costs_ms)[1], sorted(baselines_ms)[1]
    camera = json.loads((work / "out/summary.json").read_text())["sensors"]["cam0"]
    print(f"One camera in replay, 640x480, {FEATURES} features: {camera['used']} of {len(images)} frames used")
    print(f"  CPU per frame, with decoding and start-up  {cost_ms:6.1f} ms   (target: under {MOST_MONO_MS})")
    print(f"  baseline: bare OpenCV corners, flow and E  {baseline_ms:6.1f} ms")
    print(f"  ratio                                      {cost_ms / baseline_ms:6.2f}", flush=True)
    return bool(cost_ms < MOST_MONO_MS and camera["used"] > 0.8 * len(images))


def serve(reckon: str, dive: Path, work: Path, setting: str) -> tuple[Any, resource.struct_rusage]:
    """The last health of the service as it plays the dive, and what that cost."""
    # A socket's path is short.
    with tempfile.TemporaryDirectory() as sockets:
        endpoint = f"ipc://{sockets}/service"
        echo = [reckon, "echo", "health", "--endpoint", endpoint, "--timeout", "10"]
        with subprocess.Popen(echo, stdout=subprocess.PIPE) as subscriber:
            try:
                usage = usage_of(reckon, "run", PROJECT / "config/vehicles/playback.yaml",
                                 "--wait-for-subscribers", "1", "--set", f"service.publish={endpoint}",
                                 "--set", setting,
                                 "--set", f"recording.path={json.dumps(str(dive))}",
                                 "--set", f"record.folder={json.dumps(str(work / 'recordings'))}")
                health = next(report for report in map(json.loads, subscriber.stdout or []) if report["stopping"])
            finally:
                subscriber.terminate()
    return health, usage


def bench_stereo(reckon: str, work: Path, seconds: float) -> bool:
    rig = json.dumps(str(PROJECT / "config/vehicles/sonar_stereo_rig.yaml"))
    scenario = STEREO.replace("METRES", str(0.5 * seconds)).replace("SECONDS", str(seconds)).replace("VEHICLE", rig)
    dive = simulate(reckon, scenario, work / "stereo")
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    unmapped, _ = serve(reckon, dive, work, "mapping.patches=false")
    health, usage = serve(reckon, dive, work, "mapping.patches=true")
    vision = health["vision"]
    pairs = len(list((dive / "cam0/data").iterdir()))
    dropped = sum(sensor["lost"] for sensor in health["sensors"] if sensor["sensor_type"] == "camera")
    cores = (usage.ru_utime + usage.ru_stime) / health["uptime_s"]
    print(f"Stereo in the service on {len(os.sched_getaffinity(0))} cores, 1600x1200 JPEG at 15 Hz, with IMU,",
          f"sonar and recorder: {vision['frames_located']} of {pairs} pairs located")
    print(f"  frames dropped                             {dropped:6}      (target: none)")
    print(f"  tracker, with decoding                     {vision['tracker_ms']:6.1f} ms per pair")
    print(f"  adjuster                                   {vision['adjuster_ms']:6.1f} ms per pair")
    print(f"  views mapped                               {health['mapping']['views']:6}")
    pose_ratio = (health["poses"] - health["poses_dropped"]) / (unmapped["poses"] - unmapped["poses_dropped"])
    print(f"  poses, over those without patches          {pose_ratio:6.3f}      (target: at least {LEAST_POSE_RATIO})")
    print(f"  CPU                                        {100 * cores:6.0f} % of one core")
    print(f"  peak memory                                {usage.ru_maxrss * 1024 / 1e6:6.0f} MB", flush=True)
    return bool(dropped == 0 and vision["frames_located"] > 0.8 * pairs and health["mapping"]["views"] > 0
                and pose_ratio >= LEAST_POSE_RATIO)


def main(reckon: str, seconds: str = "8") -> int:
    reckon = os.path.abspath(reckon)
    # Beside the program, because /tmp may be memory.
    with tempfile.TemporaryDirectory(dir=Path(reckon).parent) as name:
        met = [bench_mono(reckon, Path(name)), bench_stereo(reckon, Path(name), float(seconds))]
    if not all(met):
        print("MISSED: a target above is not met, or too few frames were used")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
