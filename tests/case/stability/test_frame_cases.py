import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stability_cases import CHANNEL, IY, E, frame, summary

BEAM = {"A": [0, 0], "B": [4000, 0]}
PORTAL = {"A": [0, 0], "B": [0, 4000], "C": [4000, 4000], "D": [4000, 0]}
ROD = {
    "area_mm2": 1e4,
    "inertia_y_mm4": 2e7,
    "inertia_z_mm4": 1e7,
    "torsion_mm4": 3e7,
    "modulus_MPa": 2e5,
    "poisson": 0.25,
}


def test_a_pinned_portal_sways_at_the_closed_form():
    """kh tan kh = 6 for equal members."""
    loads = [{"node": node, "force_kN": [0, -1]} for node in "BC"]
    members = {ends: {"section": ROD | {"area_mm2": 1e7}} for ends in ("AB", "BC", "CD")}
    found = summary(frame(PORTAL, members, {"A": "pinned", "D": "pinned"}, loads=loads, analyses=["buckling"]))
    assert found["buckling"]["factors"][0] == pytest.approx(1.34955**2 * 4000 / 16, rel=1e-3)


def test_a_sway_mode_takes_the_codes_sway_and_bow():
    loads = [{"node": node, "force_kN": [0, -100]} for node in "BC"]
    found = summary(frame(PORTAL, {"AB": {}, "BC": {}, "CD": {}}, {"A": "fixed", "D": "fixed"}, loads=loads))
    expected = 4000 * math.sqrt(0.75) / 200 + 4000 / 250
    assert abs(found["gmnia"]["imperfection"]["modes"][0]["amplitude_mm"]) == pytest.approx(expected)


def test_a_column_in_pieces_has_the_bow_of_the_whole():
    nodes = {"A": [0, 0], "B": [0, 1500], "C": [0, 4000], "D": [0, 6000]}
    tables = frame(
        nodes, {"AB": {}, "CB": {}, "CD": {}}, {"A": "pinned", "D": ["x"]}, loads=[{"node": "D", "force_kN": [0, -1]}]
    )
    found = summary(tables)["gmnia"]
    assert (abs(found["imperfection"]["modes"][0]["amplitude_mm"]), found["deflection_limit_mm"]) == pytest.approx(
        (24, 600)
    )


def test_a_bent_cantilever_bends_and_twists():
    nodes = {"A": [0, 0, 0], "B": [2000, 0, 0], "C": [2000, 1000, 0]}
    loads = [{"node": "C", "force_kN": [0, 0, -1]}]
    tables = frame(
        nodes, {"AB": {"section": ROD}, "BC": {"section": ROD}}, {"A": "fixed"}, loads=loads, analyses=["linear"]
    )
    assert summary(tables)["linear"]["nodes_mm"]["C"][2] == pytest.approx(-1e3 * (9 / 3 / 4000 + 2 / 2400))


def test_up_turns_a_member_on_its_side():
    members, loads = {"AB": {"section": ROD, "up": [0, 1, 0]}}, [{"node": "B", "force_kN": [0, -1]}]
    found = summary(frame(BEAM, members, {"A": "fixed"}, loads=loads, analyses=["linear"]))
    assert found["linear"]["nodes_mm"]["B"][2] == pytest.approx(-1e3 * 64 / 3 / 2000)


def test_a_semi_rigid_joint_and_a_sprung_support_take_half_the_fixed_moment():
    stiffness, load = 3 * E * IY / 4, {"line_loads": [{"force_kN_m": 8}]}
    jointed = frame(
        BEAM, {"AB": load | {"hinges": [{"node": "A", "stiffness_kNm_rad": stiffness}]}}, {"A": "fixed", "B": "roller"}
    )
    sprung = frame(BEAM, {"AB": load}, {"A": "pinned", "B": "roller"})
    for tables, more in (jointed, {}), (sprung, {"frame.supports[0].ry_kNm_rad": stiffness}):
        found = summary(tables, more | {"frame.analyses": ["linear"]})
        assert found["linear"]["members"]["A-B"]["moment_y_kNm"][0] == pytest.approx(-8, rel=1e-3)


def test_a_pinned_truss_is_no_mechanism():
    nodes, members = BEAM | {"C": [2000, 1500]}, {ends: {"hinges": list(ends)} for ends in ("AC", "CB", "AB")}
    tables = frame(
        nodes,
        members,
        {"A": "pinned", "B": "roller"},
        loads=[{"node": "C", "force_kN": [0, -120]}],
        analyses=["linear"],
    )
    assert [each["axial_kN"][0] for each in summary(tables)["linear"]["members"].values()] == pytest.approx(
        [100, 100, -80]
    )


@settings(max_examples=10, deadline=None)
@given(st.floats(0, 3000), st.booleans(), st.booleans())
def test_reactions_balance_the_loads_whichever_way_a_rafter_runs(rise, backwards, on_plan):
    nodes = PORTAL | {"C": [4000, 4000 + rise]}
    rafter = {
        "line_loads": [{"force_kN_m": 3, "horizontal_kN_m": 1, "level": "top", "on_plan": on_plan}],
        "haunches": [{"end": "first", "length_mm": 900, "depth_mm": 500}],
    }
    members = {"AB": {}, "CB" if backwards else "BC": rafter, "CD": {}}
    found = summary(frame(nodes, members, {"A": "fixed", "D": "pinned"}, analyses=["linear"]))["linear"]
    length = math.hypot(4, rise / 1e3)
    total = np.sum([each["force_kN"] for each in found["reactions"]], axis=0)
    assert total == pytest.approx([-length, 0, 3 * (4 if on_plan else length)], abs=1e-6)


def test_a_load_on_a_node_passes_through_a_channels_centroid():
    loads = [{"node": "B", "force_kN": [0, 0, -100]}]
    tables = frame({"A": [0, 0, 0], "B": [0, 0, 1000]}, {"AB": {}}, {"A": "fixed"}, loads=loads, analyses=["linear"])
    del tables["frame"]["members"][0]["section"]
    assert summary(tables | CHANNEL)["linear"]["nodes_mm"]["B"] == pytest.approx([0, 0, -1e5 / E / 1440e-6], abs=1e-6)


def test_an_arch_of_straight_pieces_is_imperfect_as_a_whole():
    """A pinned arch of 120 degrees buckles in two half waves. Curve a has a bow of 1/250."""
    angles = {chr(65 + index): math.radians(10 * index - 60) for index in range(13)}
    nodes = {name: [1e4 * math.sin(angle), 1e4 * math.cos(angle)] for name, angle in angles.items()}
    loads = [{"node": name, "force_kN": [-math.sin(angle), -math.cos(angle)]} for name, angle in angles.items()]
    pieces = {a + b: {"elements": 2} for a, b in pairwise(nodes)}
    found = summary(frame(nodes, pieces, {"A": "pinned", "M": "pinned"}, loads=loads))["gmnia"]
    length = 1e4 * math.radians(120)
    assert abs(found["imperfection"]["modes"][0]["amplitude_mm"]) == pytest.approx(length / 2 / 250, rel=0.01)
    assert found["deflection_limit_mm"] == pytest.approx(length / 10, rel=0.01)


def test_a_roof_of_two_ridges_is_no_arch():
    nodes = {name: [4000 * index, 300 * (index % 2)] for index, name in enumerate("ABCDE")}
    rafters = {a + b: {"line_loads": [{"force_kN_m": 1}]} for a, b in pairwise(nodes)}
    found = summary(frame(nodes, rafters, {"A": "pinned", "C": "roller", "E": "roller"}, limits={"factor": 1}))
    assert found["gmnia"]["deflection_limit_mm"] == pytest.approx(math.hypot(4000, 300) / 10)
