"""The tables and keys of a case file, in the file's own units. docs/case-file.md describes them."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from firefibre.case import grades
from firefibre.case.values import bar_count, catalogue_profile, choice, length, number, number_or_table, point
from firefibre.meshes.mesh import FACES
from firefibre.version import FORMAT

MAX_MINUTES = 2880
IN_PASCALS = "Stresses are in MPa; is this in Pa?"
IN_GIGAPASCALS = "The modulus is in MPa; is this in GPa?"

Points = list[Annotated[list[float], BeforeValidator(point)]]
Faces = list[Annotated[str, choice(*FACES)]]
Side = Annotated[float, length(5, 20_000)]
EffectiveLength = Annotated[float, length(100, 200_000, or_zero=True)]
Moment = Annotated[float, number(-1e12, 1e12)]
Emissivity = Annotated[float, number(0, 1)]
Modulus = Annotated[float, number(10_000, 1_000_000, if_low=IN_GIGAPASCALS, if_high=IN_PASCALS)]
Property = float | list[list[float]]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)


class BarsTable(Table):
    count: Annotated[int | None, BeforeValidator(bar_count)] = None
    diameter_mm: Annotated[float, length(2, 200)]
    axis_distance_mm: Annotated[float | None, length(1, 10_000)] = None
    positions_mm: Annotated[Points, Field(min_length=1, max_length=200)] | None = None


class SectionTable(Table):
    shape: Annotated[
        str,
        choice(
            "rectangle",
            "encased",
            later=("circle", "partially_encased", "profile", "tube", "filled_tube", "polygons", "mesh"),
        ),
    ]
    width_mm: Side
    depth_mm: Side
    material: str = "concrete"
    profile: Annotated[str | None, BeforeValidator(catalogue_profile)] = None
    bars: BarsTable | None = None
    mesh_size_mm: Annotated[float | None, number(1e-9, 20_000)] = None


class ConcreteTable(Table):
    grade: Annotated[str | None, choice(*grades.CONCRETE)] = None
    strength_MPa: Annotated[float | None, number(1, 200, if_high=IN_PASCALS)] = None
    aggregate: Annotated[Literal["siliceous", "calcareous"], choice("siliceous", "calcareous")] = "siliceous"
    moisture_percent: Annotated[float, number(0, 10)] = 1.5
    conductivity: Annotated[Literal["lower", "upper"], choice("lower", "upper")] = "lower"
    density_kg_m3: Annotated[float, number(1000, 5000)] = 2300.0
    emissivity: Emissivity = 0.7
    law: Annotated[str, choice("en1992", later=("sargin",))] = "en1992"


class SteelTable(Table):
    grade: Annotated[str | None, choice(*grades.STEEL)] = None
    yield_MPa: Annotated[float | None, number(10, 2000, if_high=IN_PASCALS)] = None
    modulus_MPa: Modulus = 210_000.0
    poisson: Annotated[float, number(0, 0.5)] = 0.3
    emissivity: Emissivity = 0.7


class RebarTable(SteelTable):
    grade: Annotated[str | None, choice(*grades.REBAR, later=("B450A", "B500A", "B550A"))] = None
    modulus_MPa: Modulus = 200_000.0


class CustomTable(Table):
    kind: Annotated[str, choice("custom")]
    density_kg_m3: Annotated[Property, number_or_table(1e-3, 1e5)]
    specific_heat_J_kgK: Annotated[Property, number_or_table(1e-3, 1e7)]
    conductivity_W_mK: Annotated[Property, number_or_table(1e-4, 1e5)]
    emissivity: Emissivity = 0.7


class MaterialsTable(Table):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, CustomTable] = Field(init=False)

    concrete: ConcreteTable = Field(default_factory=ConcreteTable)
    steel: SteelTable = Field(default_factory=SteelTable)
    rebar: RebarTable = Field(default_factory=RebarTable)

    def by_name(self) -> dict[str, Any]:
        return dict(self)


class FireTable(Table):
    curve: Annotated[str, choice("iso834", "parametric", later=("astm_e119", "hydrocarbon", "external", "table"))]
    duration_min: Annotated[float, number(1e-3, MAX_MINUTES, if_high="Times are in minutes; is this in seconds?")]
    faces: Annotated[Faces, Field(min_length=1)] | None = None
    insulated_faces: Faces = Field(default_factory=list)
    ambient_C: Annotated[float, number(-60, 200, if_high="Temperatures are in C; is this in K?")] = 20.0
    convection_W_m2K: Annotated[float | None, number(0, 1e5)] = None
    opening_factor: Annotated[float | None, number(0.002, 1)] = None
    fire_load_MJ_m2: Annotated[float | None, number(1, 10_000)] = None
    thermal_inertia: Annotated[float | None, number(20, 20_000)] = None
    growth: Annotated[str | None, choice("slow", "medium", "fast")] = None


class ColumnTable(Table):
    method: Annotated[str, choice("curvature", later=("isotherm500", "zone"))] = "curvature"
    axial_force_kN: Annotated[float, number(-1e12, 1e12)]
    moment_y_kNm: Moment = 0.0
    moment_z_kNm: Moment = 0.0
    effective_length_mm: EffectiveLength
    effective_length_z_mm: EffectiveLength | None = None
    imperfection_mm: Annotated[float, length(0.1, 10_000, or_zero=True)] = 0.0
    curvature_factor: Annotated[float, number(1, 100)] = 10.0
    thermal_strain: bool = True
    find_fire_resistance: bool = False


class OutputTable(Table):
    times_min: Annotated[list[Annotated[float, number(0, MAX_MINUTES)]], Field(max_length=1000)] | None = None
    probes_mm: Annotated[Points, Field(max_length=1000)] = Field(default_factory=list)


class SolverTable(Table):
    step_tolerance_K: Annotated[float, number(0.001, 5)] = 1.0
    use_symmetry: bool = True


class CaseFile(Table):
    format: Annotated[int, Field(ge=1, le=FORMAT)] = FORMAT
    title: Annotated[str, Field(max_length=1000)] | None = None
    section: SectionTable
    materials: MaterialsTable = Field(default_factory=MaterialsTable)
    fire: FireTable | None = None
    column: ColumnTable | None = None
    output: OutputTable = Field(default_factory=OutputTable)
    solver: SolverTable = Field(default_factory=SolverTable)
