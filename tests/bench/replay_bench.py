#!/usr/bin/python3
"""replay_bench.py RECKON [--day]: replay's speed, as a ratio to real time, and its peak memory.

It exits with 1 if a target is missed. --day adds a simulated 24-hour dive, which needs 10 GB of disk.
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("RECKON_SHARED", PROJECT.parent / "shared"))
LEAST_TIMES_REAL_TIME = 500
MOST_MEMORY_MB = 40


def measure(reckon: str, name: str, dive: Path, out: Path, *options: str, runs: int = 1) -> tuple[float, float]:
    """The median speed of the whole process, start-up included, and its peak memory."""
    times_s = []
    for _ in range(runs):
        begun = time.perf_counter()
        subprocess.run([reckon, "replay", dive, "-o", out, *options], check=True, stdout=subprocess.DEVNULL)
        times_s.append(time.perf_counter() - begun)
    summary = json.loads((out / "summary.json").read_text())
    speed, memory_mb = summary["duration_s"] / sorted(times_s)[runs // 2], summary["peak_memory_mb"]
    print(f"{name:34} {summary['duration_s']:8.0f} {speed:12.0f} {memory_mb:8.1f}", flush=True)
    return speed, memory_mb


def simulate_laps(reckon: str, laps: int, folder: Path) -> Path:
    survey = (PROJECT / "config/scenarios/survey.yaml").read_text()
    scenario = folder / "laps.yaml"
    scenario.write_text(survey.replace("path:\n", f"path:\n  laps: {laps}\n"))
    subprocess.run([reckon, "simulate", scenario, "-o", folder / "dive"], check=True, stdout=subprocess.DEVNULL)
    return folder / "dive"


def main(reckon: str, *flags: str) -> int:
    print(f"{'replay':34} {'dive s':>8} {'x real time':>12} {'peak MB':>8}")
    met = True
    # Beside the program, because /tmp may be memory.
    with tempfile.TemporaryDirectory(dir=Path(reckon).parent) as name:
        work = Path(name)
        snapir = SHARED / "data/dives/snapir_01"
        if snapir.exists():
            speed, memory_mb = measure(reckon, "snapir_01 --odometry-only", snapir, work, "--odometry-only", runs=5)
            met = speed >= LEAST_TIMES_REAL_TIME and memory_mb < MOST_MEMORY_MB
            measure(reckon, "snapir_01", snapir, work, runs=3)
        else:
            print(f"snapir_01: skipped, {snapir} is absent")
        for laps in [1, 10, 198] if "--day" in flags else [1, 10]:
            measure(reckon, f"simulated survey, {laps} laps", simulate_laps(reckon, laps, work), work)
    if not met:
        print(f"MISSED: snapir_01 must reach {LEAST_TIMES_REAL_TIME} times real time in under {MOST_MEMORY_MB} MB")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
