import pytest

from firefibre.thermal.curves import ParametricCurve, StandardCurve


def gas(curve, *minutes):
    return [20 + curve.rise(60 * each) for each in minutes]


def test_iso_834():
    assert gas(StandardCurve(), 0, 30, 60, 90, 120) == pytest.approx([20, 842, 945, 1006, 1049], abs=0.5)


def test_ventilation_controlled_fire_matches_access_steel_sx042a():
    curve = ParametricCurve(0.1024, 181.8e6, 1234, 1200)
    assert not curve.is_fuel_controlled
    assert (curve.heating_factor, curve.cooling_start() / 3600) == pytest.approx((5.791, 0.355), abs=1e-3)
    assert gas(curve, 0.3551 * 60, 30) == pytest.approx([1052, 1566 - 250 * 5.791 * 0.5], abs=0.6)


def test_fuel_controlled_fire_cools_from_its_peak_without_a_jump():
    """By hand from EN 1991-1-2 Annex A, where x = 4/3."""
    curve = ParametricCurve(0.08, 100e6, 1160, 1200)
    assert gas(curve, 20, 20.0001, 25, 30, 41) == pytest.approx([717.2, 717.2, 550.6, 383.9, 20], abs=0.06)
    assert [kink / 60 for kink in curve.kinks()] == pytest.approx([20, 40.9], abs=0.05)


@pytest.mark.parametrize(
    ("openings_m2", "expected"),
    [
        (50.4, [689.1, 782.7, 402.5, 20]),
        (36.00001, [689.1, 782.7, 508.8, 236.8]),
        (32.4, [844.0, 946.9, 781.2, 540.9]),
        (7.2, [269.3, 430.1, 533.1, 604.3]),
    ],
)
def test_both_regimes_match_leonardo_handbook_5_figure_7(openings_m2, expected):
    """As tabulated in fsetools, with its tolerance."""
    curve = ParametricCurve(openings_m2 / 360, 600e6 * 100 / 360, 1500, 1200)
    assert gas(curve, 10, 20, 30, 40) == pytest.approx(expected, abs=10)


def test_factor_k_slows_a_small_fire_in_a_light_room():
    k = 1 + (0.08 - 0.04) / 0.04 * (60 - 75) / 75 * (1160 - 580) / 1160
    assert ParametricCurve(0.08, 60e6, 580, 1200).heating_factor == pytest.approx(k * (0.018 / 0.04 * 2) ** 2)


def test_warns_only_outside_annex_a():
    assert ParametricCurve(0.2, 50e6, 2200, 1200).warnings() == []
    assert len(ParametricCurve(0.21, 49e6, 2201, 1200).warnings()) == 3
