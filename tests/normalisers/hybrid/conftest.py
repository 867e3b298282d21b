from functools import cache

import pytest

import normbench


@pytest.fixture(scope="package")
def untaught():
    """Gives a language's model with no pairs, made once."""
    return cache(lambda code: normbench.train(lang=code))


@pytest.fixture(scope="package")
def english(untaught):
    return untaught("en")
