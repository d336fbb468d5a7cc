"""The command line. Each command imports what it needs when it runs, so that `--help` is instant."""

import argparse
import gc
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from firefibre.errors import FirefibreError, InputError, SolverError
from firefibre.version import __version__

if TYPE_CHECKING:
    from firefibre.case.case import Case

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def start() -> int:
    """The entry point of a process that does nothing else."""
    # Nothing here is a dense product large enough to share, and idle threads would spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting among the libraries' many long-lived objects would take a quarter of a short run.
    gc.set_threshold(1_000_000)
    try:
        return main()
    finally:
        gc.freeze()


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 if the analysis ran, whether or not the member passes."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options.command(options)
        sys.stdout.flush()
    except InputError as error:
        _say(*(f"error: {line}" for line in str(error).splitlines()), file=sys.stderr)
        return BAD_INPUT
    except SolverError as error:
        _say(
            f"error: {options.case}: {error}. This is a failure of the solver, not of the member.",
            file=sys.stderr,
        )
        return FAILED
    except (FirefibreError, MemoryError) as error:
        _say(f"error: {str(error) or 'out of memory'}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        _say("interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="firefibre",
        description="Temperatures and capacity of structural sections in fire.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"firefibre {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: Callable[[argparse.Namespace], None], purpose: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        subparser.set_defaults(command=command)
        return subparser

    run = add("run", _run, "analyse a case and write its results folder")
    check = add("check", _check, "read a case and draw its section, without solving")
    for each in (run, check):
        each.add_argument("case", type=Path, nargs="?", metavar="CASE", help="a TOML case file")
        each.add_argument("--out", type=Path, metavar="DIR", help="where to write (default: results/CASE)")
        each.add_argument(
            "--set",
            action="extend",
            nargs="+",
            default=[],
            metavar="KEY=VALUE",
            help="change a key, such as column.axial_force_kN=1500; an empty value removes it",
        )
    run.add_argument("--no-report", action="store_true", help="leave out the plots and report.html")
    example = add("example", _example, "list the shipped cases, or print one")
    example.add_argument("name", nargs="?", metavar="NAME")
    return parser


def _run(options: argparse.Namespace) -> None:
    from firefibre.case.run import run_case
    from firefibre.report.results import PAGE_FILE, check_results_folder, write_results
    from firefibre.report.verdict import verdict_lines

    case, folder = _case_and_folder(options)
    report = not options.no_report
    check_results_folder(folder, report)
    with _progress() as progress:
        result = run_case(case, progress=progress)
        progress("Writing the results")
        write_results(result, folder, report=report)
    _say(*verdict_lines(result), *(f"Warning: {each}" for each in result.warnings))
    _say(f"Report: {folder / PAGE_FILE}" if report else f"Results: {folder}")


def _check(options: argparse.Namespace) -> None:
    from firefibre.meshes.mesher import mesh_section
    from firefibre.report.results import write_section_drawing
    from firefibre.report.verdict import fire_in_words

    case, folder = _case_and_folder(options)
    mesh = mesh_section(case.section)
    drawing = write_section_drawing(case, mesh, folder)
    areas = (f"{name} {area.area * 1e6:.0f} mm2" for name, area in case.section.areas_by_material.items())
    _say(case.title, fire_in_words(case), f"{len(mesh.nodes):,} nodes; {', '.join(areas)}")
    _say(*(f"Warning: {each}" for each in case.warnings), f"The case is valid. Drawing: {drawing}")


def _example(options: argparse.Namespace) -> None:
    import tomllib

    from firefibre.case.examples import example_files

    texts = {name: path.read_text(encoding="utf-8") for name, path in example_files().items()}
    if options.name is None:
        width = max(map(len, texts))
        _say(*(f"{name:<{width}}  {tomllib.loads(text)['title']}" for name, text in texts.items()))
    elif (name := options.name.removesuffix(".toml")) in texts:
        sys.stdout.write(texts[name])
    else:
        raise InputError(f"there is no example named {name}. Choose from {', '.join(texts)}")


def _case_and_folder(options: argparse.Namespace) -> tuple["Case", Path]:
    from firefibre.case.overrides import parse_override
    from firefibre.case.reader import read_case

    if options.case is None:  # `--set` takes every word after it, the case's name too
        name = next((word for word in options.set if "=" not in word), None)
        if name is None:
            raise InputError("name a case file. `firefibre example` lists some to start from")
        options.set.remove(name)
        options.case = Path(name)
    case = read_case(options.case, dict(map(parse_override, options.set)))
    return case, options.out or Path("results") / options.case.stem


@contextmanager
def _progress() -> Iterator[Callable[[str], object]]:
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console

    with Console(stderr=True).status("Starting") as status:
        yield status.update


def _say(*lines: str, file: TextIO | None = None) -> None:
    """Control characters in the user's text must not reach the terminal."""
    for line in lines:
        print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line), file=file)
