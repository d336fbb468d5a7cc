import json
import math
from pathlib import Path

import pytest
from stability_cases import AREA, CHANNEL, EULER, FY, IT, IW, IY, IZ, PLASTIC, STEEL, E, G, member, summary

from firefibre.cli.main import main

UNIFORM = [{"force_kN_m": 1}]


@pytest.mark.parametrize(
    ("supports", "times_euler", "wave_mm"),
    [
        (["fork", "fork"], 1, 6000),
        (["fixed", "fixed"], 4, 6000),
        (["fixed", "free"], 0.25, 12000),
        (["fork", "fixed"], 2.046, 6000),
    ],
)
def test_supports_give_eulers_loads_and_the_bow_of_table_5_1(supports, times_euler, wave_mm):
    found = summary(member(supports=supports, axial_force_kN=1))
    assert found["buckling"]["factors"][0] == pytest.approx(times_euler * EULER, rel=2e-3)
    assert abs(found["gmnia"]["imperfection"]["modes"][0]["amplitude_mm"]) == pytest.approx(wave_mm / 200)


def test_uniform_moment_buckles_at_the_closed_form_and_takes_half_the_bow():
    """The catalogue's It is 1 % above that of El Darwish and Johnston."""
    found = summary(member(end_moments_kNm=[1, 1]))
    assert found["buckling"]["factors"][0] == pytest.approx(EULER * math.sqrt(IW / IZ + G * IT / EULER), rel=5e-3)
    assert found["gmnia"]["imperfection"]["modes"][0]["amplitude_mm"] == pytest.approx(6000 / 400)


def test_end_moments_keep_their_signs():
    forces = summary(member(end_moments_kNm=[-30, 10], end_moments_z_kNm=[2, 5], axial_force_kN=7, analyses=["linear"]))
    found = forces["linear"]["members"]["member"]
    assert found["moment_y_kNm"] + found["moment_z_kNm"] + found["axial_kN"] == pytest.approx([-30, 10, 2, 5, 7, 7])


@pytest.mark.parametrize(
    ("keys", "collapse"),
    [
        ({"point_loads": [{"at_mm": 3000, "force_kN": 1}]}, 4 / 6),
        ({"supports": ["fixed", "free"], "point_loads": [{"at_mm": 6000, "force_kN": 1}]}, 1 / 6),
        ({"supports": ["fixed", ["z", "ry"]], "line_loads": UNIFORM}, 16 / 36),
        ({"length_mm": 12000, "inner_supports": [{"at_mm": 6000}], "line_loads": UNIFORM}, 11.657 / 36),
    ],
)
def test_held_beams_end_at_their_plastic_collapse_loads(keys, collapse):
    found = summary(member(plane=True, **keys))
    assert (found["gmnia"]["stop"], found["warnings"]) == ("deflection_limit", [])
    assert found["gmnia"]["peak_factor"] == pytest.approx(collapse * PLASTIC, rel=0.01)


def test_winters_spring_braces_a_column_fully():
    springs = [{"at_mm": 3000, "y_kN_m": 16 * EULER / 6}]
    found = summary(member(axial_force_kN=1, springs=springs, analyses=["buckling"]))
    assert found["buckling"]["factors"][0] == pytest.approx(4 * EULER, rel=2e-3)


def test_a_bow_is_amplified_by_the_axial_force():
    force = math.pi**2 * E * IY / 36 / 4
    found = summary(member(plane=True, axial_force_kN=force, bow_mm=[0, 12], analyses=["second_order"]))
    assert abs(found["second_order"]["largest_moment_y_kNm"]) == pytest.approx(force * 0.012 / 0.75, rel=5e-3)


def test_the_worse_sign_of_a_bow_is_kept():
    def peak(bow, both):
        keys = {"plane": True, "axial_force_kN": 1000, "end_moments_kNm": [20, 20], "bow_mm": [0, bow]}
        return summary(member(**keys, imperfection={"both_signs": both}))["gmnia"]["peak_factor"]

    assert peak(20, False) > 1.2 * peak(-20, False)
    assert peak(20, True) == pytest.approx(peak(-20, False))


@pytest.mark.parametrize(("slenderness", "curve_b"), [(0.5, 0.884), (1.0, 0.597), (1.5, 0.342)])
def test_a_column_with_residual_stresses_follows_its_buckling_curve(slenderness, curve_b):
    length = slenderness * 93.9 * math.sqrt(IZ / AREA) * 1e3
    tables = member(length_mm=length, axial_force_kN=AREA * 235e3, imperfection={"residual_stress": "rolled"})
    assert summary(tables, {"materials.steel.grade": "S235"})["gmnia"]["peak_factor"] == pytest.approx(
        curve_b, rel=0.03
    )


def test_a_hot_member_has_the_eurocodes_stiffness_and_strength():
    assert summary(member(temperature_C=600, axial_force_kN=1))["buckling"]["factors"][0] == pytest.approx(
        0.31 * EULER, rel=2e-3
    )
    assert summary(member(temperature_C=600, axial_force_kN=-1))["gmnia"]["peak_factor"] == pytest.approx(
        0.47 * AREA * FY, rel=2e-3
    )


def test_a_member_takes_the_cases_own_section():
    tube = {"section": {"shape": "tube", "diameter_mm": 200, "wall_mm": 10}}
    found = summary(member(section=None, axial_force_kN=1, analyses=["buckling"]) | tube)
    assert found["buckling"]["factors"][0] == pytest.approx(math.pi**3 / 64 * E * (0.2**4 - 0.18**4) / 36, rel=1e-3)


def test_a_composite_beam_reaches_its_plastic_moment():
    tables = member(section=None, plane=True, line_loads=[{"force_kN_m": 8 / 36}]) | {
        "section": {"shape": "profile", "profile": "IPE300", "slab": {"width_mm": 1200, "depth_mm": 120}},
        "materials": STEEL["materials"] | {"concrete": {"grade": "C30/37"}},
    }
    pull = AREA * FY
    assert summary(tables)["gmnia"]["peak_factor"] == pytest.approx(pull * (0.27 - pull / 30e3 / 1.2 / 2), rel=0.015)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"section": {"depth_mm": 700, "web_mm": 5, "flange_mm": [280, 8]}, "end_moments_kNm": [1, 1]}, "class 4"),
        ({"length_mm": 1000, "line_loads": UNIFORM}, "shear"),
        ({"haunches": [{"end": "first", "length_mm": 500, "depth_mm": 600}], "line_loads": UNIFORM}, "slopes by 0.6"),
        ({"supports": ["fixed", "fixed"], "line_loads": UNIFORM}, "hangs from its ends"),
        ({"supports": ["fixed", "fixed"], "line_loads": UNIFORM, "temperature_C": 300}, "no expansion"),
    ],
)
def test_what_the_result_rests_on_is_said(keys, words):
    assert any(words in warning for warning in summary(member(plane=True, **keys))["warnings"])


def test_a_buckled_beam_that_later_hangs_has_the_capacity_of_its_first_peak():
    """It must lie below the critical load, whereas the beam hangs on its side under more."""
    deep, shallow = ({"depth_mm": depth, "web_mm": 12, "flange_mm": [200, 16]} for depth in (500, 300))
    loads = {"line_loads": [{"force_kN_m": 10, "level": "top"}], "imperfection": {"amplitude_mm": 8}}
    held = member(length_mm=8000, section=deep, end_section=shallow, align="top", supports=["fixed"] * 2, **loads)
    found, followed_on = summary(held), summary(held, {"member.limits.drop": 2})
    assert (found["gmnia"]["stop"], found["warnings"]) == ("peak_passed", [])
    assert found["gmnia"]["peak_factor"] < found["buckling"]["first_factor"] < followed_on["gmnia"]["peak_factor"]


def test_a_strain_limit_in_catenary_action_is_said_to_depend_on_the_mesh():
    found = summary(member(plane=True, supports=["fixed", "fixed"], line_loads=UNIFORM, limits={"deflection_mm": 3000}))
    assert found["gmnia"]["stop"] == "strain_limit"
    assert any("change greatly with the mesh" in warning for warning in found["warnings"])


@pytest.mark.parametrize(("is_meshed", "torque"), [(True, 1.0), (True, 0.01), (False, 1.0)])
def test_a_meshed_sections_plastic_torque_is_said_to_be_too_high(is_meshed, torque):
    loads, bar = [{"at_mm": 200, "force_kN": 1, "torque_kNm": torque}], {"width_mm": 40, "depth_mm": 40}
    tables = member(section=None if is_meshed else bar, length_mm=400, point_loads=loads, imperfection={"mode": "none"})
    found = summary(tables | ({"section": bar | {"shape": "rectangle", "material": "steel"}} if is_meshed else {}))
    assert any("yielded in torsion" in warning for warning in found["warnings"]) == (is_meshed and torque == 1)


def test_a_spread_torque_is_whole_at_the_supports():
    found = summary(member(analyses=["linear"], line_loads=[{"lateral_kN_m": 1, "level": "top"}]))
    assert found["linear"]["members"]["member"]["torque_kNm"] == pytest.approx([-3 * 0.15, 3 * 0.15], rel=1e-3)


def test_a_load_above_a_channels_shear_centre_does_not_twist_it():
    loads = [{"at_mm": 1250, "force_kN": 10, "level": "shear_centre", "offset_mm": 100}]
    found = summary(member(section=None, length_mm=2500, analyses=["linear"], point_loads=loads) | CHANNEL)
    inertia = 0.004 * 0.2**3 / 12 + 0.08 * 0.004 * 0.2**2 / 2
    assert found["linear"]["largest_deflection_mm"] == pytest.approx(1e4 * 2.5**3 / (48 * E * inertia), rel=2e-3)


def test_a_channel_buckles_out_of_its_plane_at_the_critical_moment():
    """Thin-walled constants of a channel: Iz, It and Iw."""
    h, b, t, wave = 0.2, 0.08, 0.004, (math.pi / 2.5) ** 2
    inertia, torsion = t * b**3 * (2 * h + b) / (3 * (h + 2 * b)), (h + 2 * b) * t**3 / 3
    warping = t * b**3 * h**2 * (3 * b + 2 * h) / (12 * (6 * b + h))
    found = summary(member(section=None, length_mm=2500, analyses=["buckling"], end_moments_kNm=[1, 1]) | CHANNEL)
    critical = math.sqrt(wave * E * inertia * (G * torsion + wave * E * warping))
    assert found["buckling"]["factors"][0] == pytest.approx(critical, rel=3e-3)
    assert found["buckling"]["shares"][0]["out_of_plane"] == pytest.approx(1, abs=1e-3)


def test_concrete_of_the_smooth_law_buckles_at_that_laws_modulus():
    tables = member(section=None, length_mm=9000, axial_force_kN=1, analyses=["buckling"]) | {
        "section": {"shape": "rectangle", "width_mm": 300, "depth_mm": 300},
        "materials": {"concrete": {"grade": "C30/37", "law": "sargin"}},
    }
    tangent = 1.05 * 22e6 * 3.8**0.3  # EN 1992-1-1 3.1.4(2) and Table 3.1
    assert summary(tables)["buckling"]["factors"][0] == pytest.approx(math.pi**2 * tangent * 0.3**4 / 12 / 81, rel=2e-3)


def test_a_torque_on_concrete_is_said_to_be_unchecked():
    loads = [{"at_mm": 3000, "force_kN": 1, "torque_kNm": 1}]
    tables = member(section=None, plane=False, point_loads=loads, limits={"factor": 1}) | {
        "section": {"shape": "profile", "profile": "IPE300", "slab": {"width_mm": 600, "depth_mm": 120}},
        "materials": STEEL["materials"] | {"concrete": {"grade": "C30/37"}},
    }
    assert any("never cracks" in warning for warning in summary(tables)["warnings"])


def test_shells_that_buckle_locally_ask_for_a_local_imperfection():
    slender = {"section": {"depth_mm": 300, "web_mm": 3, "flange_mm": [200, 4]}, "length_mm": 600}
    found = summary(member(model="shell", axial_force_kN=1, limits={"factor": 260}, **slender))
    assert any("imperfection.local = true" in warning for warning in found["warnings"])


def test_a_lost_path_exits_1_after_writing_its_results(tmp_path, capsys):
    case = Path(__file__).parents[3] / "cases" / "vogel_frame.toml"
    assert main(["run", str(case), "--no-report", "--out", str(tmp_path), "--set", "frame.limits.steps=2"]) == 1
    assert "no capacity" in capsys.readouterr().err
    assert json.loads((tmp_path / "summary.json").read_text())["gmnia"]["peak_factor"] is None


def test_a_path_that_is_cut_short_gives_no_capacity():
    for limits, stop in ({"factor": 10}, "survived"), ({"steps": 2}, "no_convergence"):
        found = summary(member(axial_force_kN=1, limits=limits))["gmnia"]
        assert (found["stop"], found["peak_factor"]) == (stop, None)


@pytest.mark.parametrize(("flange", "is_said"), [(40, False), (60, True)])
def test_a_grade_is_said_not_to_hold_for_thick_plates(flange, is_said):
    section = {"depth_mm": 400, "web_mm": 20, "flange_mm": [300, flange]}
    found = summary(member(section=section, axial_force_kN=1, analyses=["linear"]))
    assert any("60 mm thick" in warning for warning in found["warnings"]) == is_said
