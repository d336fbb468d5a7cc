import itertools
import math
import tomllib

import numpy as np
import openpyxl
import pytest
from samples import ROOT

from firefibre import InputError, read_case
from firefibre.study.reader import read_study

FORCE, LENGTH = "column.axial_force_kN", "column.effective_length_mm"
STUDIES = [path for path in sorted((ROOT / "cases").rglob("*.toml")) if "study" in tomllib.loads(path.read_text())]


def rows_of(path):
    study = read_study(path)
    return [study.row(index) for index in range(study.size)]


def sample(distribution, count=4096, method="latin_hypercube", seed=1):
    return (
        f'[study.sample]\nmethod = "{method}"\ncount = {count}\nseed = {seed}\nkeys."{FORCE}" = {{ {distribution} }}\n'
    )


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_shipped_study_has_rows_that_read(path):
    study = read_study(path)
    assert study.warnings == ()
    for index in (0, study.size // 2, study.size - 1):
        read_case(study.base.path, study.row(index))


def test_a_grid_is_every_combination_with_the_last_key_fastest(desk):
    path = desk.write(f'[study.grid]\n"{FORCE}" = [1, 2]\n{LENGTH} = [10, 20, 30]')
    assert rows_of(path) == [{FORCE: a, LENGTH: b} for a, b in itertools.product([1, 2], [10, 20, 30])]


def test_a_key_inside_a_varied_table_is_set_after_it(desk):
    path = desk.write('[study.grid]\n"section.bars.count" = [8]\n"section.bars" = [{ diameter_mm = 20 }]')
    assert list(rows_of(path)[0]) == ["section.bars", "section.bars.count"]


@pytest.mark.parametrize(
    "content",
    [
        f"title,{FORCE},column.thermal_strain\n007,1200.5,true\nB,,FALSE\n".encode(),
        f"\ufeffA\r\n\r\ntitle;{FORCE};column.thermal_strain;\r\n007;1.200,5;WAHR;\r\nB;;FALSCH;\r\n;;;".encode(),
        f'title\t {FORCE} \tcolumn.thermal_strain\n# a note\n"007"\t1,200.5\tTrue\nB\t\tfalse'.encode("utf-16"),
    ],
)  # fmt: skip
def test_a_table_reads_as_people_save_it(desk, content):
    (desk.folder / "rows.csv").write_bytes(content)
    assert rows_of(desk.write('table = "rows.csv"')) == [
        {"title": "007", FORCE: 1200.5, "column.thermal_strain": True},
        {"title": "B", "column.thermal_strain": False},
    ]


def test_a_workbook_combines_with_a_grid(desk):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("rows")
    for row in (["section.bars.count", "fire.faces", "materials.concrete.moisture_percent"], [8, '["top"]', "3 %"]):
        sheet.append(row)
    book.save(desk.folder / "rows.xlsx")
    rows = rows_of(desk.write(f'table = "rows.xlsx"\nworksheet = "rows"\ngrid."{FORCE}" = [1, 2]'))
    shared = {"section.bars.count": 8, "fire.faces": ["top"], "materials.concrete.moisture_percent": 3}
    assert rows == [shared | {FORCE: 1}, shared | {FORCE: 2}]
    assert type(rows[0]["section.bars.count"]) is int


def test_notes_are_left_out_and_a_row_that_sets_nothing_is_pointed_out(desk):
    (desk.folder / "rows.csv").write_text(f"#,Title,{FORCE},# remarks\n1,A,100,cracked\n,Source: the lab\n")
    study = read_study(desk.write('table = "rows.csv"'))
    assert study.row(0) == {"title": "A", FORCE: 100}
    assert "line 3 sets no value" in study.warnings[0]


def test_a_row_of_totals_is_pointed_out(desk):
    (desk.folder / "rows.csv").write_text(f"title,{FORCE}\nA,100\nB,200\nTotal,300\n")
    assert "line 4 looks like a total" in read_study(desk.write('table = "rows.csv"')).warnings[0]


def test_a_spreadsheets_error_is_a_row_and_not_a_comment(desk):
    (desk.folder / "rows.csv").write_text(f"{FORCE}\n100\n#N/A\n300\n")
    assert [row[FORCE] for row in rows_of(desk.write('table = "rows.csv"'))] == [100, "#N/A", 300]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"{FORCE},{LENGTH}\n1,5,3000\n", 'line 2: "3000" stands under no header'),
        (f"{FORCE},{LENGTH}\n1,\n", f"the column {LENGTH} has no values"),
        (f"{FORCE},{FORCE}\n1,2\n", "is varied more than once"),
        (f"name,{FORCE}\na,2\n", "Head a column of names `title`"),
        (f"{FORCE}\n", "no rows below this header"),
        ("force,length\n1,2\n", "has no header row of dotted keys"),
        (f"{FORCE};{LENGTH}\n1,200;3000\n", "line 2: 1,200 could be 1.2 or 1200"),
    ],
)
def test_a_bad_table_is_refused(desk, content, cause):
    (desk.folder / "rows.csv").write_text(content)
    with pytest.raises(InputError, match=r"study\.toml") as raised:
        read_study(desk.write('table = "rows.csv"'))
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "study: has no rows"),
        ("gird = {}", "study.gird: unknown key. Did you mean grid?"),
        (f'grid."{FORCE}" = 5', f"study.grid.{FORCE}: must be a list"),
        (f'grid."{FORCE}" = []', "cannot be empty"),
        ('grid."column..x" = [1]', "is not a dotted key"),
        (f'[study.grid]\n"{FORCE}" = [1]\n{FORCE} = [2]', "is varied more than once"),
        ('table = "none.csv"', "none.csv: cannot be read"),
        (f'worksheet = "a"\ngrid."{FORCE}" = [1]', "needs study.table"),
        ("[study.grid]\n" + "".join(f'"a.k{n}" = [1, 2]\n' for n in range(20)), "has 1,048,576 rows"),
        (sample('distribution = "normal", mean = 1'), "give either sd or cov"),
        (sample('distribution = "normal", mean = 1, cov = 15'), "is this in per cent?"),
        (sample('distribution = "normal", mean = 1, std = 1'), "Did you mean sd?"),
        (sample('distribution = "normal", mean = 0, cov = 0.1'), "no meaning with a mean of 0"),
        (sample('distribution = "normal", mean = 0, sd = 1, low = 9'), "nearly all of the distribution"),
        (sample('distribution = "lognormal", mean = -1, sd = 1'), "must be above 0"),
        (sample('distribution = "uniform", low = 1, high = 2, mean = 1.2'), "is not for a uniform"),
        (sample('distribution = "uniform", low = 2, high = 1'), "must be above low"),
        (sample('distribution = "beta", low = 0, high = 1, mean = 0.5, sd = 0.6'), "does not fit"),
        (sample('distribution = "uniform", low = 1, high = 2', count=10**9), "count: must be a whole number"),
    ],
)
def test_a_bad_study_is_refused(desk, text, cause):
    with pytest.raises(InputError, match=r"study\.toml") as raised:
        read_study(desk.write(text))
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("distribution", "mean", "sd", "skewness"),
    [
        ('distribution = "normal", mean = -30, cov = 0.1', -30, 3, 0),
        ('distribution = "lognormal", mean = 30, cov = 0.2', 30, 6, 3 * 0.2 + 0.2**3),
        ('distribution = "gumbel", mean = 780, cov = 0.3', 780, 234, 1.1395),
        ('distribution = "gamma", mean = 10, sd = 4', 10, 4, 0.8),
        ('distribution = "weibull", mean = 10, cov = 0.52272', 10, 5.2272, 0.6311),  # Rayleigh's
        ('distribution = "beta", mean = 2, sd = 0.70711, low = 1, high = 4', 2, 0.70711, 0.5657),  # Beta(1, 2)
        ('distribution = "uniform", low = 2, high = 8', 5, math.sqrt(3), 0),
        ('distribution = "triangular", low = 1, mode = 1, high = 4', 2, 0.70711, 0.5657),
        ('distribution = "normal", mean = 0, sd = 1, low = 0', 0.79788, 0.60281, 0.9953),  # the half-normal
    ],
)
def test_a_sample_has_the_moments_of_its_distribution(desk, distribution, mean, sd, skewness):
    values = read_study(desk.write(sample(distribution))).factors[0].levels[:, 0]
    assert (values.mean(), values.std()) == pytest.approx((mean, sd), rel=0.005)
    assert np.mean(((values - mean) / sd) ** 3) == pytest.approx(skewness, abs=0.06)


@pytest.mark.parametrize("method", ["latin_hypercube", "sobol"])
def test_a_sample_fills_every_stratum_and_follows_its_seed(desk, method):
    def drawn(seed):
        text = sample('distribution = "uniform", low = 0, high = 32', 32, method, seed)
        return [row[FORCE] for row in rows_of(desk.write(text))]

    assert sorted(map(math.floor, drawn(1))) == list(range(32))
    assert drawn(1) == drawn(1) != drawn(2)
