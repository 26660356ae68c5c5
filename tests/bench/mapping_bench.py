#!/usr/bin/python3
"""What mapping costs on a real recording, and how that grows with the area. It exits with 1 if a target is missed."""
import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("RECKON_SHARED", PROJECT.parent / "shared"))
MISSION = PROJECT / "config/scenarios/landmark_survey.yaml"

MOST_PARK_S = 20
MOST_PARK_MB = 100
GROWTH = 10
MOST_STEP_CHANGE = 0.2
MOST_TOTAL_GROWTH = 15

# Small enough for one EKF to hold ten times its landmarks.
BASE_SIZE_M = (160, 200)
BASE_DURATION_S = 2400
ROUNDS = 2

SUBMAP_LANDMARKS = (5, 10, 15, 20, 30, 40)
NEVER = 2
JOIN_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9, NEVER)
SPARE_SLOTS = 17
SUBMAPS_IN_A_JOINED_MAP = 3


@dataclass(frozen=True)
class Run:
    duration_s: float
    steps: int
    filter_s: float
    mapper_s: float
    total_s: float
    memory_mb: float
    live_m: float
    smoothed_m: float

    @property
    def step_us(self) -> float:
        return 1e6 * self.filter_s / self.steps

    @property
    def mapping_s(self) -> float:
        return self.filter_s + self.mapper_s


@dataclass(frozen=True)
class Bench:
    reckon: Path
    work: Path

    def simulate(self, name: str, scenario: str) -> Path:
        file = self.work / f"{name}.yaml"
        file.write_text(scenario)
        subprocess.run([self.reckon, "simulate", file, "-o", self.work / name], check=True, stdout=subprocess.DEVNULL)
        return self.work / name

    def replay(self, dive: Path, *options: str) -> Run:
        out = self.work / "out"
        subprocess.run([self.reckon, "replay", dive, "-o", out, *options], check=True, stdout=subprocess.DEVNULL)
        summary = json.loads((out / "summary.json").read_text())
        stages, errors = summary["stage_times_s"], summary.get("horizontal_error", {})
        live_m, smoothed_m = (errors.get(track, {}).get("rmse_m") or math.inf for track in ("trajectory", "smoothed"))
        return Run(summary["duration_s"], summary["poses"], stages["filter"], stages["mapper"], summary["total_time_s"],
                   summary["peak_memory_mb"], live_m, smoothed_m)


def settings(values: dict[str, float]) -> list[str]:
    return [word for key, value in values.items() for word in ("--set", f"{key}={value}")]


def survey(area_factor: float, duration_s: float) -> str:
    """The mission on another area. Its objects are given by density, so they follow."""
    text = MISSION.read_text()
    size_m = [round(side * area_factor ** 0.5, 1) for side in BASE_SIZE_M]
    for old, new in [("size_m: [300, 400]", f"size_m: {size_m}"), ("duration_s: 14400", f"duration_s: {duration_s}")]:
        if old not in text:
            raise ValueError(f"{MISSION} no longer holds '{old}'")
        text = text.replace(old, new)
    return text


def count_objects(dive: Path) -> int:
    return len((dive / "reference_objects.csv").read_text().splitlines()) - 1


def show(name: str, objects: int | str, run: Run) -> None:
    live, smoothed = (f"{error_m:.2f}" if math.isfinite(error_m) else "-" for error_m in (run.live_m, run.smoothed_m))
    print(f"{name:28} {objects:>7} {run.duration_s:7.0f} {run.step_us:10.1f} {run.filter_s:9.2f} {run.mapper_s:9.2f} "
          f"{run.total_s:8.2f} {run.memory_mb:8.1f} {live:>7} {smoothed:>11}", flush=True)


def victoria_park(bench: Bench) -> list[str]:
    """Returns the targets that are missed."""
    dive = SHARED / "data/dives/victoria_park"
    if not dive.exists():
        print(f"victoria_park: skipped, {dive} is absent")
        return []
    run = bench.replay(dive)
    show("victoria_park", "", run)
    if run.total_s < MOST_PARK_S and run.memory_mb < MOST_PARK_MB:
        return []
    return [f"victoria_park must take under {MOST_PARK_S} s and {MOST_PARK_MB} MB"]


def full_ekf(bench: Bench, name: str, dive: Path) -> Run:
    """One submap that never closes, with room for every object and for false sightings."""
    objects = count_objects(dive)
    room = round(1.25 * objects) + SPARE_SLOTS
    run = bench.replay(dive, "--odometry-only", *settings(
        {"filter.max_landmarks": room, "mapping.submap_landmarks": room, "mapping.submap_sigma_m": 1e6}))
    show(name, objects, run)
    return run


def scaling(bench: Bench) -> list[str]:
    """Returns the targets that are missed."""
    dives = [bench.simulate(f"area{factor}", survey(factor, factor * BASE_DURATION_S)) for factor in (1, GROWTH)]
    # The sizes take turns and each keeps its quickest run, so that a busy moment falls on neither.
    runs = [bench.replay(dive) for dive in ROUNDS * dives]
    small, large = (min(runs[first::2], key=lambda run: run.total_s) for first in (0, 1))
    show("submaps, area x 1", count_objects(dives[0]), small)
    show(f"submaps, area x {GROWTH}", count_objects(dives[1]), large)
    small_ekf = full_ekf(bench, "full EKF, area x 1", dives[0])
    beginning = bench.simulate("cut", survey(GROWTH, BASE_DURATION_S))
    large_ekf = full_ekf(bench, f"full EKF, area x {GROWTH}, cut", beginning)

    step, total = large.step_us / small.step_us, large.total_s / small.total_s
    ekf_step = large_ekf.step_us / small_ekf.step_us
    print(f"\nWith {GROWTH} times the area, landmarks and duration:\n"
          f"  submaps   time per step x {step:.2f}, filter and mapper x {large.mapping_s / small.mapping_s:.1f}, "
          f"total x {total:.1f}\n"
          f"  full EKF  time per step x {ekf_step:.1f} or more, filter x {GROWTH * ekf_step:.0f} or more\n"
          f"The full EKF runs with --odometry-only, and on the large area for 1/{GROWTH} of the time,\n"
          "in which its map is still growing. Its figures there are lower bounds.")
    missed = []
    if abs(step - 1) >= MOST_STEP_CHANGE:
        missed.append(f"the filter's time per step must change by under {MOST_STEP_CHANGE:.0%}")
    if total > MOST_TOTAL_GROWTH:
        missed.append(f"the total time must grow at most {MOST_TOTAL_GROWTH}-fold")
    return missed


def sweep(bench: Bench, dive: Path) -> None:
    def replay(landmarks: int, share: float) -> Run:
        return bench.replay(dive, *settings({"mapping.submap_landmarks": landmarks, "mapping.join_share": share,
                                             "filter.max_landmarks": landmarks + SPARE_SLOTS,
                                             "mapping.max_joined_landmarks": SUBMAPS_IN_A_JOINED_MAP * landmarks}))

    labels = {share: "never" if share == NEVER else str(share) for share in JOIN_SHARES}
    print(f"{dive.name}: seconds in filter and mapper, then the live and the smoothed RMS error in metres.\n"
          f"The filter has {SPARE_SLOTS} slots more than a submap, and a joined map holds up to "
          f"{SUBMAPS_IN_A_JOINED_MAP} submaps' landmarks.")
    print("submap_landmarks \\ join_share" + "".join(f"{label:>20}" for label in labels.values()))
    runs = {}
    for landmarks in SUBMAP_LANDMARKS:
        print(f"{landmarks:<29}", end="")
        for share in JOIN_SHARES:
            run = runs[landmarks, share] = replay(landmarks, share)
            print(f"{run.mapping_s:8.2f} {run.live_m:5.2f} {run.smoothed_m:5.2f}", end="", flush=True)
        print()
    for title, (landmarks, share) in [("Quickest", min(runs, key=lambda key: runs[key].mapping_s)),
                                      ("Least live error", min(runs, key=lambda key: runs[key].live_m))]:
        print(f"{title}: {landmarks} landmarks, join_share {labels[share]}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reckon", type=Path, help="the program")
    parser.add_argument("--sweep", nargs="?", type=Path, const=MISSION, metavar="DIVE",
                        help="instead, sweep the submaps' size and the joining share, on landmark_survey.yaml or DIVE")
    arguments = parser.parse_args()
    reckon = arguments.reckon.resolve()
    # Beside the program, because the system's temporary folder may be memory.
    with tempfile.TemporaryDirectory(dir=reckon.parent) as name:
        bench = Bench(reckon, Path(name))
        if arguments.sweep:
            is_mission = arguments.sweep == MISSION
            sweep(bench, bench.simulate(MISSION.stem, MISSION.read_text()) if is_mission else arguments.sweep)
            return 0
        print(f"{'mapping':28} {'objects':>7} {'dive s':>7} {'us a step':>10} {'filter s':>9} {'mapper s':>9} "
              f"{'total s':>8} {'peak MB':>8} {'live m':>7} {'smoothed m':>11}")
        missed = victoria_park(bench) + scaling(bench)
    for target in missed:
        print(f"MISSED: {target}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
