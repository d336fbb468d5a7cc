"""The case and validation files that ship with the package."""

from pathlib import Path, PurePosixPath

from firefibre.case.text import read_tables
from firefibre.case.values import spelt_as
from firefibre.errors import InputError


def shipped_folder(name: str) -> Path:
    """A wheel holds it inside the package, and a checkout beside `src`."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parents[1] / name


def example_files() -> dict[str, Path]:
    """The cases and their data files, by their paths within `cases`, less the results of a run from there."""
    folder = shipped_folder("cases")
    names = [path.relative_to(folder) for path in sorted(folder.rglob("*.*"))]
    return {name.as_posix(): folder / name for name in names if "results" not in name.parts}


def example_named(written: str) -> str | None:
    """A case's name in any letter case, with or without its folder and ending; or a data file's."""
    names = {name: PurePosixPath(name) for name in example_files()}
    wanted = PurePosixPath(written).name
    cases = (name for name, path in names.items() if path.suffix == ".toml" and spelt_as(wanted, [path.stem]))
    return next((name for name, path in names.items() if spelt_as(wanted, [path.name])), None) or next(cases, None)


def title_of(path: Path) -> str:
    """Empty if there is none. In a checkout, the user's own unfinished cases may lie among those that ship."""
    try:
        tables, _ = read_tables(path)
        return str(tables.get("title") or f"A study of {tables['study']['base']}")
    except (InputError, LookupError, TypeError):
        return ""


def files_named_by(path: Path) -> list[str]:
    """The other shipped files that a case or a study reads."""
    content = path.read_bytes()
    return [each.name for each in sorted(path.parent.iterdir()) if f'"{each.name}"'.encode() in content]
