import pytest

from normbench.fst.edit import Edit
from normbench.fst.edit_table import EditTable
from normbench.normalisers.edit_weights import learn_edits, tune_threshold, without_redundant


def costs(pairs):
    return {(edit.old, edit.new): edit.cost for edit in learn_edits(pairs)}


def test_an_edit_costs_the_share_of_times_that_its_letter_stays():
    learned = costs({("loue", "love"): 3, ("sunne", "sun"): 1, ("up", "up"): 50})
    assert learned["u", "v"] == pytest.approx(1 / (3 + 1))


@pytest.mark.parametrize(
    ("pair", "edit"),
    [
        (("shoppe", "shop"), ("pe", "")),
        (("wch", "which"), ("", "hi")),
        (("þe", "the"), ("þ", "th")),
        (("citie", "city"), ("ie", "y")),
    ],
)
def test_the_four_operations_on_two_characters_are_learned(pair, edit):
    assert costs({pair: 2})[edit] < 1


def test_the_threshold_is_the_mean_distance_and_two_deviations():
    pairs = {("a", "a"): 1, ("ab", "cd"): 1}
    assert tune_threshold(pairs, EditTable([])) == pytest.approx(1 + 1.96)


def test_two_letter_edits_are_kept_only_where_they_save_something():
    single, useful = Edit("e", "", 0.2), Edit("ph", "f", 0.3)
    redundant, accident = Edit("ee", "e", 0.2), Edit("", "xy", 0.9995)
    assert without_redundant([redundant, useful, accident, single]) == [single, useful]
