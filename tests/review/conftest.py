import pytest

from normbench.review.decisions import DecisionStore
from normbench.review.reviewer import Reviewer
from tests.review.opinions import Opinionated


@pytest.fixture
def reviewer():
    return Reviewer(Opinionated(), DecisionStore(), "test")
