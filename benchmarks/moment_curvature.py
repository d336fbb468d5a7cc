"""The example's moment-curvature curve at 20 C against OpenSeesPy, with the same fibres and steps.

OpenSees is timed with its cheap built-in laws, and without building its model. A second, untimed run gives
it the Eurocode curves as tables, to show that both programs find the same moments.
"""

import numpy as np
import openseespy.opensees as ops

import firefibre
from benchmarks.timing import EXAMPLE, judge, median_seconds
from firefibre.arrays import FloatArray

AXIAL_FORCE = 1750e3
CURVATURES = np.linspace(0, 0.05, 101)[1:]
# OpenSees' fibre section gives wrong moments beyond 10,000 fibres, which the default mesh exceeds.
MESH_SIZE_MM = 16
MATERIALS = {"concrete": 1, "steel": 2, "rebar": 3}


def main() -> bool:
    case = firefibre.read_case(EXAMPLE, {"section.mesh_size_mm": MESH_SIZE_MM})
    fibres = firefibre.fibres_at(firefibre.mesh_section(case.section), case.materials)

    def ours() -> FloatArray:
        return firefibre.moment_curvature(fibres, AXIAL_FORCE, CURVATURES).moments

    _build(fibres, same_laws=True)
    difference = np.abs(_analyse() / ours() - 1).max()
    rounds = []
    for _ in range(9):
        _build(fibres, same_laws=False)
        rounds.append(median_seconds({"OpenSeesPy": _analyse, "firefibre": ours}, 1))
    theirs, our_time = (float(np.median([each[name] for each in rounds])) for name in ("OpenSeesPy", "firefibre"))

    count = sum(len(group.area) for group in fibres.groups)
    print(f"Moment-curvature, {count:,} fibres, {len(CURVATURES)} steps. Moments agree within {difference:.3%}.")
    print(
        f"  OpenSeesPy {theirs * 1e3:.1f} ms, firefibre {our_time * 1e3:.1f} ms: {theirs / our_time:.1f} times faster"
    )
    return judge("at least as fast, with the same moments", theirs >= our_time and difference < 1e-3)


def _build(fibres: firefibre.Fibres, same_laws: bool) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    if same_laws:
        ratios = np.linspace(1, 0, 101)
        strains = [-1, -0.02, *(-0.0025 * ratios), 1]
        _tabulate(1, strains, [0, 0, *(-25e6 * 3 * ratios / (2 + ratios**3)), 0])
    else:
        ops.uniaxialMaterial("Concrete01", 1, -25e6, -0.0025, 0.0, -0.02)
    for tag, strength, modulus in (2, 275e6, 210e9), (3, 500e6, 200e9):
        if same_laws:
            _tabulate(tag, [-1, -strength / modulus, strength / modulus, 1], [-strength, -strength, strength, strength])
        else:
            ops.uniaxialMaterial("ElasticPP", tag, modulus, strength / modulus)
    ops.section("Fiber", 1)
    for group in fibres.groups:
        for y, z, area in zip(group.y, group.z, group.area, strict=True):
            ops.fiber(float(z), float(y), float(area), MATERIALS[group.material])
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 0)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -AXIAL_FORCE, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 1.0, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")


def _tabulate(tag: int, strains: list[float], stresses: list[float]) -> None:
    ops.uniaxialMaterial("ElasticMultiLinear", tag, "-strain", *map(float, strains), "-stress", *map(float, stresses))


def _analyse() -> FloatArray:
    failures = ops.analyze(1)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, 0.0, 1.0)
    ops.integrator("DisplacementControl", 2, 3, float(CURVATURES[0]))
    moments = []
    for _ in CURVATURES:
        failures += ops.analyze(1)
        moments.append(ops.getLoadFactor(2))
    if failures:
        raise RuntimeError("OpenSees did not converge")
    return np.array(moments)
