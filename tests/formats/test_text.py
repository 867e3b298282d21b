import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.core.tokens import Tokeniser
from normbench.formats import base
from tests.formats.editors import ListEditor, WildEditor, rewrite, rewritten

PROSE = st.lists(
    st.sampled_from(
        [*"aſé -¬⸗\n\r\t,\xad\x0c\x85\u2028\xa0☿", "\r\n", "loue", "-\n", "my selfe", "e\u0301"]
    ),
    max_size=40,
).map("".join)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Loue,\t(he)  is blinde. \r\n\r\nvnto\rme", "Love,\t(he)  is blind. \r\n\r\nunto\rme"),
        ("", ""),
        ("lo-\nue", "lo-\nve"),
        ("lo¬ \r\n  ue haue", "lo¬ \r\n  ve have"),
        ("v⸗\nn⸗\nto", "u⸗\nn⸗\nto"),
        ("lo\xadue", "lo\xadve"),
        ("blind-\ne", "blin-\nd"),
        ("my sel-\nfe", "mysel-\nf"),
        ("shal-\nbe", "shall\nbe"),
        ("sha-\nlbe", "sha-\nll be"),
        ("haue-\nLoue", "have-\nLove"),
        ("haue -\nloue", "have -\nlove"),
        ("haue-\n\nloue-", "have-\n\nlove-"),
        ("haue\n-loue\n-vnto", "have\n-love\n-unto"),
    ],
)
def test_only_words_change_and_broken_ones_are_seen_whole(tmp_path, old, new):
    assert rewrite(tmp_path / "a.txt", old) == new


@pytest.mark.parametrize(
    "word", ["ſoule", "ﬁrſt", "wᵗʰ", "aͤrtzney", "Pom̄ern", "w:th", "H:K:M:ttz", "toꝰjours"]
)
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_old_letters_and_abbreviations_are_one_token(word, form):
    word = unicodedata.normalize(form, word)
    assert [token.text for token in Tokeniser().split(f"({word}:")] == ["(", word, ":"]


def test_markup_is_not_taken_for_text_unasked(tmp_path):
    with pytest.raises(NormbenchError, match="--format xml"):
        rewrite(tmp_path / "edition", "<TEI>loue</TEI>")
    with pytest.raises(NormbenchError, match="is a PDF, which is not a format"):
        rewrite(tmp_path / "a.pdf", "loue")
    assert rewrite(tmp_path / "edition", "<TEI>loue</TEI>", format="text") == "<TEI>love</TEI>"


@given(PROSE)
def test_no_change_gives_the_input_back(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "same.txt"
    assert rewrite(path, text, ListEditor({"absent": "word"})) == text


@given(PROSE)
def test_changes_point_at_their_originals_and_keep_the_lines(text):
    (result,) = normalise_wrapped([text], WildEditor().texts)
    position = 0
    for change in result.changes:
        assert change.start >= position
        assert text[change.start : change.end] == change.original != change.replacement
        position = change.end
    for sign in "\r\n\t,☿":
        assert result.text.count(sign) == text.count(sign)


@given(PROSE)
def test_the_result_does_not_depend_on_batching(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "batched.txt"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(base, "BATCH_CHARACTERS", 8)
        in_pieces = rewrite(path, text, WildEditor())
    assert in_pieces == normalise_wrapped([text], WildEditor().texts)[0].text


def test_a_long_file_comes_in_parts_that_number_their_lines(tmp_path):
    parts = rewritten(tmp_path / "a.txt", ("word " * 200 + "\n") * 500)
    assert len(parts) == 3
    places = [passage.place for part in parts for passage in part.passages]
    assert places == [f"line {number}" for number in range(1, 501)]
