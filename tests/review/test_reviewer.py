import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import normbench
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.normalisers.base import Candidate
from normbench.review.decisions import DecisionStore
from normbench.review.doubts import survey
from normbench.review.draft import LONGEST_PASSAGE, Draft
from normbench.review.pairs import pair_file, training_pairs
from normbench.review.reviewer import Reviewer
from tests.review.opinions import OPINIONS, Opinionated, decide

FIXTURE = Path(__file__).parents[1] / "fixtures" / "web-v1" / "decisions.sqlite"


def result(reviewer, text):
    return reviewer.normalise(text).text


def doubts(reviewer, text):
    found = survey(reviewer.words(reviewer.draft(text)), 5)
    return [doubt.word.original for doubt in found.doubts]


@given(
    st.lists(st.sampled_from([*OPINIONS, "Lo", "ue", " ", " ", "\n", "-\n", "\xad", "😀", "\r\n"]))
)
def test_with_no_decisions_the_result_is_the_models_own(pieces):
    text, model = "".join(pieces), Opinionated()
    (expected,) = normalise_wrapped([text], model.normalise_texts)
    assert Reviewer(model, DecisionStore(), "test").normalise(text) == expected


def test_joins_are_the_models_own_too():
    model = normbench.train([("my selfe", "myself"), ("loue", "love")] * 2, method="filter")
    text = "I loue my selfe"
    assert Reviewer(model, DecisionStore(), "test").normalise(text) == model.normalise(text)


@given(st.text("abC -¬\n\xad"))
def test_a_draft_mends_as_files_are_mended_and_finds_its_way_back(text):
    draft, asked = Draft(text), []
    normalise_wrapped([text], lambda new: asked.extend(new) or Opinionated().normalise_texts(new))
    assert re.findall(r"\w+", draft.text) == re.findall(r"\w+", "\n".join(asked))
    for offset, character in enumerate(draft.text):
        start, end = draft.typed_span(offset, offset + 1)
        assert (text[start:end], draft.mended_offset(start)) == (character, offset)


def test_a_long_line_is_cut_between_words():
    text = "loue and more " * 1000
    passages = Draft(text).passages
    assert "".join(passage.text for passage in passages) == text
    assert all(
        len(passage.text) <= LONGEST_PASSAGE and passage.text.endswith(" ") for passage in passages
    )


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("ye [ye] ye", "the ye the"),
        ("ye\n[ye]\nye", "the\nye\nthe"),
        ("ye " * 6 + "[ye]" + " ye" * 6, "the " * 6 + "ye" + " the" * 6),
        ("[Y-\ne] and ye", "Y-\ne and the"),
    ],
)
def test_a_decision_for_a_place_leaves_a_sure_model_alone_elsewhere(reviewer, marked, expected):
    decide(reviewer, marked, "Ye" if "Y" in marked else "ye")
    assert result(reviewer, marked.replace("[", "").replace("]", "")) == expected


def test_a_place_is_found_again_after_typing_around_it(reviewer):
    decide(reviewer, "O [ye]", "ye")
    assert result(reviewer, "ye start\nO ye of little faith") == "the start\nO ye of little faith"


def test_one_decision_outvotes_an_unsure_model_and_several_a_sure_one(reviewer):
    decide(reviewer, "a [doe] ran", "doe")
    decide(reviewer, "hear [ye]", "ye")
    assert result(reviewer, "Doe and ye") == "Doe and the"
    for marked in ("come [ye]", "go [ye]"):
        decide(reviewer, marked, "ye")
    assert result(reviewer, "Doe and ye") == "Doe and ye"


def test_every_occurrence_takes_each_words_capitals_and_allows_exceptions(reviewer):
    decide(reviewer, "[Hart]", "Heart", everywhere=True)
    exception = decide(reviewer, "the [hart] ran", "hart")
    assert result(reviewer, "hart HART\nthe hart ran") == "heart HEART\nthe hart ran"
    reviewer.store.delete("test", [exception.id])
    assert result(reviewer, "hart HART\nthe hart ran") == "heart HEART\nthe heart ran"


def test_a_decision_reaches_a_text_that_was_seen_before(reviewer):
    text = "ſo so ﬁne e\u0301e"
    assert result(reviewer, text) == text
    for word in ("ſo", "ﬁne", "ée"):
        decide(reviewer, f"[{word}]", "x", everywhere=True)
    assert result(reviewer, text) == "x so x x"


def test_keeping_a_name_does_not_keep_the_word(reviewer):
    decide(reviewer, "Mr [Browne]", "Browne", everywhere=True)
    assert result(reviewer, "Mr Browne wore browne") == "Mr Browne wore brown"


def test_words_can_be_joined(reviewer):
    decide(reviewer, "[my selfe] alone", "myself", everywhere=True)
    assert result(reviewer, "My selfe, thy selfe") == "Myself, thy self"


def test_doubts_count_repeats_and_include_unchanged_words(reviewer):
    assert doubts(reviewer, "loue browne doe hart") == ["hart", "doe", "browne"]
    assert doubts(reviewer, "doe hart and doe") == ["doe", "hart"]
    decide(reviewer, "[doe]", "do", everywhere=True)
    assert doubts(reviewer, "doe hart and doe") == ["hart"]


def test_a_common_word_with_no_rival_is_no_doubt_however_often_it_stands(reviewer):
    assert doubts(reviewer, "in " * 50 + "then doe") == ["doe", "then"]


def test_approving_twice_records_once(reviewer):
    draft = reviewer.draft("I doe loue")
    assert [len(reviewer.approve(draft)) for _ in range(2)] == [2, 0]
    assert reviewer.normalise("they doe").changes[0].confidence > 0.55


@pytest.mark.parametrize(
    ("marked", "form"),
    [("[ye]", " "), ("[ye]", "a\0"), ("[ye\nye]", "x"), ("ye[]", "x"), ("ye[ ]ye", "x")],
)
def test_a_decision_needs_a_word_and_a_form(reviewer, marked, form):
    with pytest.raises(NormbenchError):
        decide(reviewer, marked, form)


def test_threads_get_their_own_answers(reviewer):
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda n: result(reviewer, f"loue {n}"), range(200)))
    assert results == [f"love {n}" for n in range(200)]


def test_pairs_hold_the_decisions_in_force_and_no_formula(reviewer):
    decide(reviewer, "[hart]", "hurt")
    decide(reviewer, "[hart]", "heart", everywhere=True)
    decide(reviewer, "[ye]", "=1+1")
    decide(reviewer, "[doe]", '"@x"')
    pairs = pair_file(training_pairs(reviewer.store.all("test")))
    assert pairs == "hart\theart\n\nye\t'=1+1\n\ndoe\t'\"@x\"\n\n"


def test_places_stored_in_version_1_are_still_found(tmp_path):
    store = DecisionStore(shutil.copy(FIXTURE, tmp_path))
    text = "ye hart\nye hart"
    assert result(Reviewer(Opinionated(), store, "historical:en"), text) == "the heart\nye heart"


def test_the_same_decision_twice_is_stored_once(reviewer):
    with ThreadPoolExecutor(2) as pool:
        made = list(pool.map(lambda _: decide(reviewer, "a [doe]", "doe"), range(2)))
    assert sorted(made) == [(1, False), (1, True)]
    assert [decide(reviewer, "a [doe]", form).is_new for form in ("do", "doe")] == [True, True]


class Moody(Opinionated):
    """Like a model that judges a text's age: `vnto` anywhere in the call changes `doe`."""

    def propose_words(self, words, limit):
        form = "do" if "vnto" in words else "doe"
        return [[Candidate(form, 0.9)] if word == "doe" else [] for word in words]


def test_a_page_is_read_with_its_whole_document():
    reviewer = Reviewer(Moody(), DecisionStore(), "test")
    filler = "".join(f"line {number} of many\n" for number in range(1000))

    def first_word(text, quick=False):
        draft = reviewer.draft(text)
        read = reviewer.guessed_words if quick else reviewer.words
        reviewed = read(draft, draft.passages[:1])
        return reviewed and next(iter(reviewed))[1][0].form

    assert first_word(f"doe\n{filler}") == "doe"
    assert first_word(f"doe\n{filler}vnto", quick=True) == "doe"
    assert first_word(f"doe\n{filler}vnto") == "do"
    assert first_word(f"doe\n{filler}vnto", quick=True) is None
    assert result(reviewer, f"doe\n{filler}vnto").startswith("do\n")
