"""The case files that ship with the package."""

from pathlib import Path


def example_files() -> dict[str, Path]:
    """By name. A wheel holds them inside the package, and a checkout beside `src`."""
    package = Path(__file__).parents[1]
    folder = package / "cases" if (package / "cases").is_dir() else package.parents[1] / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
