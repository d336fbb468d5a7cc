"""A whole warm run against the time that it takes to import the solvers."""

import os
import subprocess
import sys
import tempfile

from benchmarks.timing import EXAMPLE, judge, median_seconds


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "imports": ["-c", "import mpi4py.MPI, dolfinx, gmsh"],
            "run": ["-m", "firefibre", "run", str(EXAMPLE), "--no-report", "--out", folder],
            "run with its report": ["-m", "firefibre", "run", str(EXAMPLE), "--out", f"{folder}/report"],
            "help": ["-m", "firefibre", "--help"],
        }
        _peak_megabytes(commands["run"])  # compiles, if nothing has yet
        memory = {name: _peak_megabytes(command) for name, command in commands.items()}
        seconds = median_seconds(
            {name: lambda command=command: _peak_megabytes(command) for name, command in commands.items()}, 9
        )
    print("Start-up")
    for name, taken in seconds.items():
        print(f"  {name}: {taken:.2f} s, {taken / seconds['imports']:.2f} times the imports, {memory[name]:.0f} MB")
    holds = seconds["run"] <= 3 * seconds["imports"] and memory["run"] < 500
    return judge("a warm run within 3 times the imports, in under 500 MB", holds)


def _peak_megabytes(arguments: list[str]) -> float:
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return usage.ru_maxrss * 1024 / 1e6
