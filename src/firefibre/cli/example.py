"""`firefibre example`."""

import argparse
import sys

from firefibre.cli.terminal import say
from firefibre.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME")


def command(options: argparse.Namespace) -> None:
    from firefibre.case.examples import example_files, example_named, files_named_by, title_of

    paths = example_files()
    cases = {name.removesuffix(".toml"): path for name, path in paths.items() if path.suffix == ".toml"}
    if options.name is None:
        width = max(map(len, cases))
        say(*(f"{name:<{width}}  {title_of(path)}".rstrip() for name, path in cases.items()))
    elif path := (paths | cases).get(options.name) or paths.get(example_named(options.name) or ""):
        print(path.read_text(encoding="utf-8"), end="")
        for name in files_named_by(path):
            say(f"It needs {name} beside it: firefibre example {name} > {name}", file=sys.stderr)
    else:
        raise InputError(f"there is no example named {options.name}. Choose from {', '.join(cases)}")
