"""The outcome in a few words, for the terminal and the head of the report."""

from firefibre.case.case import Case
from firefibre.case.column import ColumnResult
from firefibre.case.run import CaseResult
from firefibre.mechanics.columns.capacity import BendingCheck

MOST_PROBES_SHOWN = 8


def verdict_lines(result: CaseResult) -> list[str]:
    case = result.case
    lines = [case.title, fire_in_words(case)]
    if result.history:
        end = float(result.history.times[-1]) / 60
        field = result.history.temperatures[-1]
        lines.append(
            f"At {end:g} min: gas {result.history.gas_at(end):.0f} C, section {field.min():.0f} to {field.max():.0f} C"
        )
        if case.fire and case.fire.cools:
            lines[-1] += f", after a peak of {result.history.peaks[-1].max():.0f} C"
        if len(probes := result.history.probes_at(end)):
            shown = ", ".join(f"{each:.1f}" for each in probes[:MOST_PROBES_SHOWN])
            lines.append(f"Probes: {shown}{', ...' if len(probes) > MOST_PROBES_SHOWN else ''} C")
    if result.column and case.load:
        capacity = result.column.capacity
        lines += [
            f"N = {case.load.axial_force / 1e3:g} kN, imperfection {case.load.imperfection * 1e3:g} mm",
            f"Bending {axis_in_words(capacity.loaded)}: {_check_in_words(capacity.loaded)}",
            f"Other axis, {capacity.other_axis.axis}: {_check_in_words(capacity.other_axis)}",
            column_verdict(result.column),
        ]
    return lines


def fire_in_words(case: Case) -> str:
    if not case.fire:
        return "No fire: 20 C throughout"
    faces = dict.fromkeys(case.fire.faces)
    where = "all faces" if len(faces) == 4 else "the " + ", ".join(faces)
    return f"{case.fire.duration / 60:g} min of {case.fire.curve.label} on {where}"


def axis_in_words(check: BendingCheck) -> str:
    return "about both axes" if check.axis == "biaxial" else f"about {check.axis}"


def column_verdict(column: ColumnResult) -> str:
    loaded, other = column.capacity.loaded, column.capacity.other_axis
    other_governs = column.capacity.failure == "other_axis"
    minutes = column.other_axis_minutes if other_governs else column.minutes
    when = "at 20 C" if minutes is None else f"at {minutes:.4g} min"
    if column.by_minute:
        when += ", its worst time in this run"
    if column.capacity.passes:
        return f"The column passes {when}, with a utilisation of {loaded.utilisation:.3f}."
    cause = f"it buckles about {other.axis}" if other_governs else _cause(loaded)
    caveat = "" if minutes is None else " That time is not its fire resistance: it may fail sooner."
    return f"The column fails the check {when}: {cause}.{caveat}"


def _cause(check: BendingCheck) -> str:
    if check.failure == "axial_force":
        return "the section cannot carry the axial force"
    if check.failure == "buckling":
        return "it buckles under the axial force"
    if check.M0_Ed <= check.M0_Rd:
        return "it gives way in the sense opposite to the moment"
    return "the moment is more than it can carry"


def _check_in_words(check: BendingCheck) -> str:
    if check.M_Rd is None or check.M2 is None:
        return f"no capacity, because {_cause(check)}"
    return (
        f"M0,Rd = {check.M0_Rd / 1e3:.1f} kNm (M_Rd {check.M_Rd / 1e3:.1f}, M2 {check.M2 / 1e3:.1f}) "
        f"against {check.M0_Ed / 1e3:.1f} kNm"
    )
