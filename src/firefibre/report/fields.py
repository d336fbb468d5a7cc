"""The mesh and its temperatures, for ParaView and as a table of fibres."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.case.result import CaseResult
from firefibre.case.units import MM
from firefibre.report.csv_files import as_text, csv_line

FILE_PATTERNS = ("mesh.vtu", "temperatures.pvd", "temperatures_[0-9]*.vtu", "fibres.csv")
ROWS_AT_ONCE = 2000


def field_minutes(result: CaseResult) -> list[float]:
    """The output times, and the time of the column's check."""
    checked = [result.column.minutes] if result.column and result.column.minutes is not None else []
    history = result.history
    if history is None:
        return []
    indices = {history.index_at(minutes) for minutes in [*result.case.output_minutes, *checked]}
    return [float(history.times[index]) / 60 for index in sorted(indices)]


def write_fields(result: CaseResult, folder: Path) -> None:
    """Coordinates are [y, z, 0] in metres, and the series' time is in minutes."""
    import meshio

    mesh, history = result.mesh, result.history
    assert mesh
    points = np.column_stack([mesh.nodes, np.zeros(len(mesh.nodes))])

    def write(name: str, fields: dict[str, FloatArray]) -> None:
        grid = meshio.Mesh(points, [("triangle", mesh.cells)], fields, {"material": [mesh.cell_materials]})
        meshio.vtu.write(folder / name, grid)

    if history is None:
        write("mesh.vtu", {})
        return
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, minutes in enumerate(field_minutes(result)):
        name, index = f"temperatures_{number:03d}.vtu", history.index_at(minutes)
        write(name, {"temperature_C": history.temperatures[index], "peak_temperature_C": history.peaks[index]})
        ElementTree.SubElement(collection, "DataSet", timestep=f"{minutes:.10g}", file=name)
    ElementTree.ElementTree(root).write(folder / "temperatures.pvd", encoding="utf-8", xml_declaration=True)


def write_fibres(result: CaseResult, folder: Path) -> None:
    """One row for each cell: its centroid, area and material, its temperatures and, if it cools, their peaks."""
    mesh, history, fire = result.mesh, result.history, result.case.fire
    assert mesh and history and fire
    minutes = field_minutes(result)
    stored = [history.index_at(each) for each in minutes]
    series = {"T": history.temperatures} | ({"peak": history.peaks} if fire.cools else {})
    header = [
        "y_mm",
        "z_mm",
        "area_mm2",
        "material",
        *(f"{name}_{each:.10g}min_C" for name in series for each in minutes),
    ]
    with (folder / "fibres.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(csv_line(header))
        for index, name in enumerate(mesh.material_names):
            # Formatting many rows at once is several times quicker than `write_csv`.
            line = csv_line(["%.9g"] * 3 + [as_text(name).replace("%", "%%")] + ["%.3f"] * (len(header) - 4))
            own = np.flatnonzero(mesh.cell_materials == index)
            for cells in np.split(own, range(ROWS_AT_ONCE, len(own), ROWS_AT_ONCE)):
                corners = np.ix_(stored, mesh.cells[cells].ravel())
                means = [each[corners].reshape(len(stored), -1, 3).mean(axis=2).T for each in series.values()]
                rows = np.column_stack([mesh.centroids[cells] / MM, mesh.areas[cells] / MM**2, *means])
                file.write(line * len(cells) % tuple(rows.ravel().tolist()))
