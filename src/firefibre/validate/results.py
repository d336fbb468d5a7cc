"""Writes a validation's table and page."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from firefibre.report.chapter import Captioned
from firefibre.report.csv_files import write_csv
from firefibre.report.folder import PAGE_FILE, check_folder, staged
from firefibre.validate.comparison import KINDS, Comparison, Kind
from firefibre.validate.listing import Group, grouped, tally
from firefibre.version import __version__

TABLE_FILE = "validation.csv"
_HEADER = ["kind", "title", "name", "ours", "reference", "tolerance", "status", "shortfall", "source"]


def check_validation_folder(folder: Path) -> None:
    check_folder(folder, [TABLE_FILE, PAGE_FILE], "validate")


def write_validation(comparisons: Sequence[Comparison], folder: Path, report: bool) -> None:
    with staged(folder, "validate") as files:
        rows = (
            (
                each.kind,
                each.title,
                each.name,
                ours,
                reference,
                each.allowed(reference) or None,
                each.status,
                each.shortfall,
                each.source,
            )
            for each in comparisons
            for ours, reference in zip(each.ours, each.reference, strict=True)
        )
        write_csv(files / TABLE_FILE, _HEADER, rows)
        if report:
            from firefibre.report.html import write_page

            groups = grouped(comparisons)
            values = {"groups": groups, "kinds": KINDS, "tally": tally(comparisons), "version": __version__}
            passes = all(each.status != "missed" for each in comparisons)
            write_page(files / PAGE_FILE, "validation.html", _figures(groups), passes=passes, **values)


def _figures(groups: dict[Kind, list[Group]]) -> Iterator[Captioned]:
    from firefibre.report.plots.comparisons import Series, draw_comparison

    for kind, of_kind in groups.items():
        for number, group in enumerate(of_kind, 1):
            series = [
                Series(each.name, each.ours, each.reference, tuple(map(each.allowed, each.reference)))
                for each in group.comparisons
            ]
            caption = f"{group.title}: ours against the reference, and each difference within its tolerance (grey)."
            yield Captioned(f"{kind}_{number}", draw_comparison(series), caption)
