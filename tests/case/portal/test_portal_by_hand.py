"""A welded S460 frame with fixed bases, a steep roof and class 4 webs, worked by hand in N and mm.

The forces are read from cross_sections.csv. Everything after them is worked here from the plates and the clauses.
"""

import csv
import math

import numpy as np
import pytest

from firefibre import read_case, run_case, summarise, write_results

FY, E, G = 460, 210e3, 210e3 / 2.6
EPS = math.sqrt(235 / FY)
RAFTER, COLUMN, HAUNCH_DEPTH = (600, 5, 220, 14), (700, 6, 260, 16), 1000  # depth, web, flange's width and thickness


def plates(depth, web, *flange):
    return {"depth_mm": depth, "web_mm": web, "flange_mm": list(flange)}


PORTAL = {
    "span_mm": 20_000,
    "eaves_height_mm": 7000,
    "pitch_deg": 15,
    "column": plates(*COLUMN),
    "rafter": plates(*RAFTER),
    "haunch": {"length_mm": 2500, "depth_mm": HAUNCH_DEPTH},
    "bases": "fixed",
    "purlins": {"spacing_mm": 2000},
    "fly_braces": {"knee": True, "haunch_tip": True},
    "rafter_buckling_length": "eaves_to_apex",
    "loads": {"snow": {"plan_kN_m": 12}, "wind": {"roof_pressure_kN_m": -3}},
    "combinations": {"snow": {"snow": 1}, "uplift": {"wind": 1}},
    "analyses": ["hand_checks"],
}


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    result = run_case(read_case({"materials": {"steel": {"grade": "S460"}}, "portal": PORTAL}))
    write_results(result, folder := tmp_path_factory.mktemp("portal"), report=False)
    with (folder / "cross_sections.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    summary = summarise(result)

    def forces(*key):
        here = [row for row in rows if (row["combination"], row["sway_to"], row["member"]) == key]
        return np.array(sorted([float(row[each]) for each in ("at_mm", "axial_kN", "moment_kNm")] for row in here))

    def worked(name, by_hand):
        """Ours, and the higher by hand of the sway's two senses at the same place."""
        check = (summary["haunch_checks"] | summary["member_checks"])[name]
        at, uses = np.linspace(check["from_mm"] + 0.1, check["to_mm"] - 0.1, 49), []
        for sway in ("left", "right"):
            table = forces(check["combination"], sway, check["member"])
            if "rafter" in check["member"]:  # a length may run over the apex
                other = forces(check["combination"], sway, ({"left rafter", "right rafter"} - {check["member"]}).pop())
                table = np.vstack([table, other[::-1] * (-1, 1, 1) + (2 * table[-1, 0], 0, 0)])
            uses.append(by_hand(at, 1e3 * np.interp(at, *table.T[:2]), 1e6 * np.interp(at, *table.T[::2])))
        return check["utilisation"], max(uses)

    return worked


def constants(h, tw, b, tf):
    """A, I_y, I_z and I_t."""
    hw = h - 2 * tf
    inertia = (b * h**3 - (b - tw) * hw**3) / 12
    return 2 * b * tf + hw * tw, inertia, (2 * tf * b**3 + hw * tw**3) / 12, (2 * b * tf**3 + hw * tw**3) / 3


def effective(h, tw, b, tf):
    """A_eff and W_eff. The flanges are fully effective."""
    (area, inertia, *_), hw = constants(h, tw, b, tf), h - 2 * tf
    squashed, bent = (hw / tw / (28.4 * EPS * math.sqrt(k)) for k in (4, 23.9))
    kept = (bent - 0.11) / bent**2 * hw / 2
    lost = hw / 2 - kept
    height = 0.6 * kept + lost / 2
    shift = lost * tw * height / (area - lost * tw)
    inertia -= lost * tw * (height**2 + lost**2 / 12) + (area - lost * tw) * shift**2
    return area - (1 - (squashed - 0.22) / squashed**2) * hw * tw, inertia / (h / 2 + shift)


def chi(slenderness, alpha, plateau=0.2, beta=1.0):
    phi = (1 + alpha * (slenderness - plateau) + beta * slenderness**2) / 2
    return min(1, 1 / slenderness**2, 1 / (phi + math.sqrt(phi**2 - beta * slenderness**2)))


def rafter_resistances(length, gradient=1.0):
    """Lambda_z, N_b,z,Rd on curve c, and M_b,Rd on curve d."""
    (_, _, lateral, torsion), (area, modulus) = constants(*RAFTER), effective(*RAFTER)
    euler = math.pi**2 * E * lateral / length**2
    critical = gradient * euler * math.sqrt((RAFTER[0] - RAFTER[3]) ** 2 / 4 + G * torsion / euler)
    flexural, lateral = math.sqrt(area * FY / euler), math.sqrt(modulus * FY / critical)
    return flexural, chi(flexural, 0.49) * area * FY, chi(lateral, 0.76, 0.4, 0.75) * modulus * FY


def test_class_4_rafter_between_purlins(frame):
    def by_hand(at, axial, moment):
        slenderness, squash, bending = rafter_resistances(np.ptp(at))
        n = axial.max() / squash
        return n + (1 - 0.05 * min(slenderness, 1) * n / 0.75) * moment.max() / bending

    ours, expected = frame("zone_C", by_hand)
    assert ours == pytest.approx(expected, rel=0.002)


def test_bottom_flange_under_uplift(frame):
    def by_hand(at, axial, moment):
        quarters = np.maximum(-moment[12:37:12], 0) / -moment.min()
        return -moment.min() / rafter_resistances(np.ptp(at), math.sqrt(35 / (1 + quarters**2 @ (9, 16, 9))))[2]

    ours, expected = frame("rafter_bottom_flange", by_hand)
    assert ours == pytest.approx(expected, rel=0.005)


def test_fixed_column_in_its_plane(frame):
    def by_hand(at, axial, moment):
        (_, major, lateral, torsion), (area, modulus) = constants(*COLUMN), effective(*COLUMN)
        euler = math.pi**2 * E * lateral / np.ptp(at) ** 2
        # The moment reverses, and the part that compresses the other flange is left out: C_1 is that of psi = 0.
        critical = 1.77 * euler * math.sqrt((COLUMN[0] - COLUMN[3]) ** 2 / 4 + G * torsion / euler)
        bending = chi(math.sqrt(modulus * FY / critical), 0.76, 0.4, 0.75) * modulus * FY
        slenderness = math.sqrt(area * FY * 7000**2 / (math.pi**2 * E * major))
        n = axial.max() / (chi(slenderness, 0.34) * area * FY)
        assert moment[0] / moment[-1] < -0.5  # so that C_my is at its floor
        return n + 0.4 * (1 + 0.6 * slenderness * n) * np.abs(moment).max() / bending

    ours, expected = frame("column_in_plane", by_hand)
    assert ours == pytest.approx(expected, rel=0.002)


def test_strut_at_the_third_point(frame):
    def by_hand(at, axial, moment):
        _, tw, b, tf = RAFTER
        depth = HAUNCH_DEPTH - (HAUNCH_DEPTH - RAFTER[0]) / 3
        area, inertia, *_ = constants(depth, tw, b, tf)
        force, bending = axial[16], -moment[16]
        web = (depth / 2 + force * inertia / (area * bending) - tf) / 3
        tee = b * tf + web * tw
        flange, stem = (force / area + bending * (depth / 2 - z) / inertia for z in (tf / 2, tf + web / 2))
        slenderness = np.ptp(at) / math.sqrt(tf * b**3 / 12 / tee) / (math.pi * math.sqrt(E / FY))
        return (flange * b * tf + stem * web * tw) / (chi(slenderness, 0.49) * tee * FY)

    ours, expected = frame("t_strut_1", by_hand)
    assert ours == pytest.approx(expected, rel=0.002)


def test_bs5950_with_one_purlin_in_the_haunch(frame):
    def by_hand(at, axial, moment):
        h, tw, b, tf = RAFTER
        area, _, lateral, torsion = constants(*RAFTER)
        depths = np.linspace(HAUNCH_DEPTH, h, len(at))
        x, slenderness = 0.566 * (h - tf) * math.sqrt(area / torsion), np.ptp(at) / math.sqrt(lateral / area)
        taper = 1 + 3 / (x - 9) * (HAUNCH_DEPTH / h - 1) ** (2 / 3)
        ratios = np.maximum(-moment, 0) / (b * tf * (depths - tf) + tw * (depths - 2 * tf) ** 2 / 4)
        gradient = (ratios[::12] @ (1, 3, 4, 3, 1) + 2 * (ratios.max() - ratios[[0, -1]].max())) / (12 * ratios.max())
        arm = h / (h - tf)  # 2 a / h_s
        slenderness *= taper * math.sqrt(gradient * 2 * arm / (1 + arm**2 + 0.05 * (slenderness / x) ** 2))
        plateau, euler = 0.4 * math.pi * math.sqrt(E / FY), math.pi**2 * E / slenderness**2
        assert plateau < slenderness < 2 * plateau
        phi = (FY + (1 + 0.014 * (slenderness - plateau)) * euler) / 2
        areas, moduli = np.array([effective(depth, tw, b, tf) for depth in depths]).T
        return (axial / areas - moment / moduli).max() * (phi + math.sqrt(phi**2 - euler * FY)) / (euler * FY)

    ours, expected = frame("bs5950", by_hand)
    assert ours == pytest.approx(expected, rel=0.002)
