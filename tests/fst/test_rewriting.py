from hypothesis import given
from hypothesis import strategies as st

from normbench.fst.edit import Edit
from normbench.fst.edit_table import EditTable
from normbench.fst.rewriting import rewrite
from normbench.lm.characters import CharacterModel

MODEL = CharacterModel.estimate(["love", "dove", "loved", "moving", "out", "loud"], 3)


def test_rules_reach_forms_that_the_model_never_saw():
    rules = EditTable([Edit("u", "v", 0.1), Edit("ſ", "", 0.1), Edit("", "d", 0.1, right="$")])
    (moved, *_), (mout, *_) = rewrite(["moueſ", "mout"], rules, MODEL, 1.0, 3)
    assert moved in ("move", "moved")
    assert mout == "mout"


def test_without_rules_a_word_stays():
    assert rewrite(["loue", "λ"], EditTable([]), MODEL, 1.0, 3) == [["loue"], ["λ"]]


CONTEXTS = st.sampled_from(["", "^", "$", ".", "[^a]", "a|^", "[^b]b?$", r"\W", "(?<!a)", "..$"])


@given(
    st.lists(st.text("ab", max_size=4), max_size=4), st.text("ab", max_size=2), CONTEXTS, CONTEXTS
)
def test_a_rules_context_never_reaches_into_the_next_word(words, old, left, right):
    edit, expected, start = Edit(old, "c", 0.5, left, right), [], 0
    for word in words:
        expected += [start + position for position in edit.positions(word)]
        start += len(word) + 1
    assert edit.positions_by_line("".join(f"{word}\n" for word in words)) == expected
