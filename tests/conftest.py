import pytest
from hypothesis import settings
from samples import EXAMPLE

import firefibre

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def example():
    return firefibre.run_case(firefibre.read_case(EXAMPLE))


@pytest.fixture(scope="session")
def hot_fibres(example):
    return firefibre.fibres_at(example.mesh, example.case.materials, example.history, minutes=90)
