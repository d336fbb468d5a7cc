"""A study against a single run, on two workers against one, and at ten times the size."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timing import EXAMPLE, judge, median_seconds

COLUMN_STUDY = EXAMPLE.with_name("column_study.toml")
MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"

_SMALL_COLUMN = """
section = { shape = "rectangle", width_mm = 200, depth_mm = 200, mesh_size_mm = 25, material = "concrete" }
materials.concrete.grade = "C30/37"
fire = { curve = "iso834", duration_min = 30 }
column = { axial_force_kN = 300, moment_y_kNm = 5, effective_length_mm = 3000 }
"""


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _study(COLUMN_STUDY, folder, "--jobs", "2")  # compiles if nothing has yet, and lets workers start together
        return all([_against_one_run(folder), _on_two_workers(folder), _at_size(folder), _coordinator(folder)])


def _against_one_run(folder: Path) -> bool:
    run = [sys.executable, "-m", "firefibre", "run", EXAMPLE, "--no-report", "--out", folder / "run"]
    seconds = median_seconds(
        {
            "one run --no-report": lambda: subprocess.run(run, check=True, stdout=subprocess.DEVNULL),
            "study": lambda: _study(COLUMN_STUDY, folder),
            "study --no-report": lambda: _study(COLUMN_STUDY, folder, "--no-report"),
        },
        3,
    )
    print("The 36 rows of column_study.toml on one worker")
    for name, taken in seconds.items():
        print(f"  {name}: {taken:.2f} s, {taken / seconds['one run --no-report']:.2f} times one run")
    return judge("within 3 times one run, its report included", seconds["study"] <= 3 * seconds["one run --no-report"])


def _on_two_workers(folder: Path) -> bool:
    grid = {
        "section.bars.axis_distance_mm": list(range(31, 51)),
        "materials.concrete.moisture_percent": [0.3 * step for step in range(1, 11)],
    }
    path = _written(folder, EXAMPLE, grid)
    runs = {jobs: lambda jobs=jobs: _study(path, folder, "--no-report", "--jobs", jobs) for jobs in "12"}
    one, two = median_seconds(runs, 5).values()
    print(f"200 distinct heatings\n  one worker: {one:.1f} s; two: {two:.1f} s, {one / two:.2f} times faster")
    return judge("at least 1.7 times faster on two workers", one / two >= 1.7)


def _at_size(folder: Path) -> bool:
    print("A small heated column on two workers, with 100 rows to each heating")
    peaks = []
    for rows in (1000, 10_000):
        used = _study(_small_columns(folder, rows), folder, "--jobs", "2")
        peaks.append(used["coordinator_MB"] + 2 * used["worker_MB"])
        print(
            f"  {rows:,} rows: {rows / used['seconds']:.0f} a second; the coordinator peaks at "
            f"{used['coordinator_MB']:.0f} MB, a worker at {used['worker_MB']:.0f} MB"
        )
    return judge("ten times the rows in under 10% more memory", peaks[1] < 1.1 * peaks[0])


def _coordinator(folder: Path) -> bool:
    rows = 10_000
    command = [MPIEXEC, "-n", "5", sys.executable, "-m", "benchmarks.study_probes", "coordinator"]
    command += [_small_columns(folder, rows), folder / "instant", folder / "out"]
    used = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    serving, writing = used["serving"] / rows, used["writing"] / rows
    print(f"The coordinator's processor time for each of {rows:,} rows, under MPI with workers that answer at once")
    print(f"  handing out and saving: {1e3 * serving:.2f} ms; writing the results: {1e3 * writing:.2f} ms")
    return judge("under 1 ms to hand out and save a row", serving < 1e-3)


def _small_columns(folder: Path, rows: int) -> Path:
    (folder / "small.toml").write_text(_SMALL_COLUMN)
    grid = {
        "materials.concrete.moisture_percent": [0.03 * step for step in range(rows // 100)],
        "column.axial_force_kN": list(range(200, 400, 2)),
    }
    return _written(folder, folder / "small.toml", grid)


def _written(folder: Path, base: Path, grid: dict[str, list[float]]) -> Path:
    lines = ["[study]", f"base = {json.dumps(str(base))}", *(f'grid."{key}" = {each}' for key, each in grid.items())]
    (folder / "study.toml").write_text("\n".join(lines))
    return folder / "study.toml"


def _study(path: Path, folder: Path, *flags: str) -> dict[str, float]:
    """From nothing, so that no row is reused."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    command = [sys.executable, "-m", "benchmarks.study_probes", "study", path, "--out", folder / "out", *flags]
    start = time.perf_counter()
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return json.loads(printed.splitlines()[-1]) | {"seconds": time.perf_counter() - start}
