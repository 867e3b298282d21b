import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.core.case import Casing


@pytest.mark.parametrize(
    ("original", "form", "cased"),
    [
        ("wch", "which", "which"),
        ("Wch", "which", "Which"),
        ("WCH", "which", "WHICH"),
        ("Shalbe", "shall be", "Shall be"),
        ("SHALBE", "shall be", "SHALL BE"),
        ("Y", "the", "The"),
        ("'Tis", "'t is", "'T is"),
        ("MacDonalde", "macdonald", "MacDonald"),
        ("GROßE", "grosse", "GROSSE"),
        ("&", "and", "and"),
    ],
)
def test_the_pattern_of_capitals_is_kept(original, form, cased):
    assert Casing().restore(original, form) == cased


@given(st.text())
def test_an_unchanged_token_comes_back_exactly(token):
    assert Casing().restore(token, Casing().fold(token)) == token


def test_folding_composes_accents():
    assert Casing().fold("A\u030ar") == "år"


def test_a_language_may_pair_its_own_capitals():
    turkish = Casing(special={"I": "ı", "İ": "i"})
    assert turkish.fold("ILIK İL") == "ılık il"
    assert turkish.restore("Eyi", "iyi") == "İyi"


def test_a_doubled_initial_may_stand_for_a_capital():
    assert Casing(capital_initials=("ff",)).restore("ffrance", "france") == "France"
