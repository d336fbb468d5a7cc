"""A solve that is called from Python keeps BLAS to one thread, and gives the caller's threads back."""

import pytest
import scipy.linalg  # noqa: F401  # SciPy has a BLAS of its own
from samples import EXAMPLE
from threadpoolctl import ThreadpoolController

import firefibre
from firefibre import threads


@pytest.mark.parametrize(("chosen", "expected"), [(None, 1), ("2", 2)])
def test_blas_has_one_thread_during_a_solve_unless_the_user_chose(monkeypatch, chosen, expected):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    if chosen:
        monkeypatch.setenv("OPENBLAS_NUM_THREADS", chosen)
    threads._libraries.cache_clear()
    blas = ThreadpoolController().select(user_api="blas")
    case = firefibre.read_case(EXAMPLE, {"fire.duration_min": 5, "output.times_min": None})
    during = set()

    def counts():
        return {library["num_threads"] for library in blas.info()}

    with blas.limit(limits=2):
        before = counts()
        mesh = firefibre.run_case(case, progress=lambda _: during.update(counts())).mesh
        firefibre.solve_heating(mesh, case.materials, case.fire, progress=lambda _: during.update(counts()))
        assert (max(during), max(before), counts()) == (expected, 2, before)
