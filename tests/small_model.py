"""The `small_model` fixture: a saved lookup whose every answer the tests know."""

import pytest

import normbench

PAIRS = [
    *[("loue", "love"), ("haue", "have"), ("vnto", "unto"), ("blinde", "blind"), ("wch", "which")],
    *[("shalbe", "shall be"), ("browne", "brown"), ("café", "coffee")],
]


@pytest.fixture(scope="session")
def small_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small") / "model"
    normbench.train(PAIRS, method="filter").save(folder)
    return folder
