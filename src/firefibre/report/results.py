"""The writing stage: from a result to its folder."""

import json
import os
from pathlib import Path

import tomli_w

from firefibre.case.case import Case
from firefibre.case.run import CaseResult
from firefibre.meshes.mesh import Mesh
from firefibre.report import fields, tables
from firefibre.report.folder import COMPLETION_MARK, check_folder, staged
from firefibre.report.summary import summarise

CASE_FILE = "resolved_case.toml"
PAGE_FILE = "report.html"
SECTION_DRAWING = "section_check.png"
_DATA_PATTERNS = (COMPLETION_MARK, CASE_FILE, *tables.FILE_PATTERNS, *fields.FILE_PATTERNS)
_REPORT_PATTERNS = (PAGE_FILE, "figure_*.svg", "figure_*.pdf")


def check_results_folder(folder: Path, report: bool) -> None:
    """Finds, before any solve, what would stop `write_results`."""
    check_folder(folder, _DATA_PATTERNS + (_REPORT_PATTERNS if report else ()), "run")


def write_results(result: CaseResult, folder: str | os.PathLike[str], *, report: bool = True) -> None:
    """Writes the summary, tables, fields and filled-in case; with `report`, the plots and the page too."""
    check_results_folder(Path(folder), report)
    summary = summarise(result)
    with staged(Path(folder), "run") as files:
        (files / COMPLETION_MARK).write_text(json.dumps(summary, indent=2, allow_nan=False) + "\n", encoding="utf-8")
        (files / CASE_FILE).write_text(tomli_w.dumps(result.case.tables), encoding="utf-8")
        tables.write_tables(result, files)
        fields.write_fields(result, files)
        if report:
            from firefibre.report.page import write_page

            write_page(result, summary, files / PAGE_FILE)


def write_section_drawing(case: Case, mesh: Mesh, folder: Path) -> Path:
    from firefibre.report.plots.section import draw_section
    from firefibre.report.plots.style import paper_style

    check_folder(folder, [SECTION_DRAWING], "check")
    with staged(folder, "check") as files, paper_style():
        draw_section(case, mesh).savefig(files / SECTION_DRAWING, dpi=200)
    return folder / SECTION_DRAWING
