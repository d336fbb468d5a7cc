"""Whole runs, with the default mesh and steps, against independent calculations."""

import tomllib
from dataclasses import replace

import pytest
from samples import ROOT, run

from firefibre import curvature_method, moment_curvature

COLUMNS = tomllib.loads((ROOT / "validation" / "columns.toml").read_text())
EXAMPLE = tomllib.loads((ROOT / "validation" / "encased_column.toml").read_text())


def test_example_temperatures(example):
    assert example.history.probes_at(90) == pytest.approx(EXAMPLE["independent"]["probes_C"], abs=3, rel=0.01)


def test_example_capacities(example, hot_fibres):
    capacity, expected = example.column.capacity, EXAMPLE["independent"]
    assert capacity.loaded.M0_Rd / 1e3 == pytest.approx(expected["M0_Rd_kNm"], rel=0.02)
    assert capacity.other_axis.M0_Rd / 1e3 == pytest.approx(expected["weak_axis_M0_Rd_kNm"], rel=0.03)
    unstrained = curvature_method(hot_fibres, replace(example.case.load, thermal_strain=False)).loaded
    assert unstrained.M0_Rd / 1e3 == pytest.approx(expected["no_thermal_strain_M0_Rd_kNm"], rel=0.02)


def test_example_curve(hot_fibres):
    moments = moment_curvature(hot_fibres, 1750e3, EXAMPLE["curvatures_per_m"]).moments
    assert moments / 1e3 == pytest.approx(EXAMPLE["independent"]["moments_kNm"], rel=0.02)


@pytest.mark.parametrize("name", COLUMNS)
def test_other_columns(name):
    result, expected = run(COLUMNS[name]["case"]), COLUMNS[name]["expected"]
    assert result.history.probe_temperatures[-1] == pytest.approx(expected["probes_C"], abs=3, rel=0.01)
    assert result.column.capacity.loaded.M0_Rd / 1e3 == pytest.approx(expected["M0_Rd_kNm"], rel=0.03)
