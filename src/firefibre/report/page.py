"""The report: one HTML file that needs no other."""

import base64
import json
from pathlib import Path
from typing import Any

import jinja2

from firefibre.case.reader import dotted_items
from firefibre.case.run import CaseResult
from firefibre.report.figures import draw_figures
from firefibre.report.plots.style import paper_style
from firefibre.report.verdict import column_verdict, fire_in_words


def write_page(result: CaseResult, summary: dict[str, Any], path: Path) -> None:
    """Also saves each figure beside the page, as SVG and as PDF."""
    figures = {}
    with paper_style():
        for number, each in enumerate(draw_figures(result), 1):
            svg = path.with_name(f"figure_{each.name}.svg")
            each.figure.draw_without_rendering()
            each.figure.set_layout_engine("none")  # laid out once, for both files
            box = each.figure.get_tightbbox().padded(0.05)
            each.figure.savefig(svg, metadata={"Date": None}, bbox_inches=box)
            each.figure.savefig(svg.with_suffix(".pdf"), metadata={"CreationDate": None}, bbox_inches=box)
            image = base64.b64encode(svg.read_bytes()).decode()
            figures[each.name] = {"number": number, "caption": each.caption, "image": image}

    case = result.case
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("firefibre.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        case=case,
        summary=summary,
        figures=figures,
        fire_in_words=fire_in_words(case),
        verdict=column_verdict(result.column) if result.column else None,
        inputs=[
            (key, _as_typed(value), key not in case.given_keys)
            for key, value in dotted_items(case.tables)
            if key not in ("format", "title")
        ],
    )
    path.write_text(page, encoding="utf-8")


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_typed, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
