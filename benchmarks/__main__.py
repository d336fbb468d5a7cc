"""Runs the named benchmarks, or all of them. Exits 1 if one misses its target."""

import importlib
import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the peers too, and for every rank

FOUND = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py") if "\ndef main(" in path.read_text())
# Start-up goes first: a child's peak memory counts that of the parent at the time of the fork.
NAMES = list(dict.fromkeys(["startup", *FOUND]))

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"no benchmark named {', '.join(unknown)}. Choose from {', '.join(NAMES)}")
chosen = [name for name in NAMES if name in (sys.argv[1:] or NAMES)]
outcomes = [importlib.import_module(f"benchmarks.{name}").main() for name in chosen]
sys.exit(0 if all(outcomes) else 1)
