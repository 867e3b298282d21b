import pickle

import pytest

from normbench.review.corrections import Corrections
from tests.review.opinions import decide

LINES = ["ye hart and ye Browne", "", "a doe ran, my selfe", "O ye few", "O ye few", "Doe loue"]


def corrected(reviewer, **lists):
    corrections = Corrections(tuple(reviewer.store.all(reviewer.scope)))
    model = reviewer.normaliser
    results = model.normalise_texts(LINES, **lists)
    return pickle.loads(pickle.dumps(corrections)).applied(model, results, **lists)


@pytest.mark.parametrize("with_places", [False, True])
def test_a_run_over_files_gets_what_the_page_shows(reviewer, with_places):
    decide(reviewer, "[hart]", "heart", everywhere=True)
    decide(reviewer, "[Browne]", "Browne", everywhere=True)
    decide(reviewer, "[my selfe]", "myself", everywhere=True)
    expected = "the heart and the Browne\n\na do ran, myself\nO the few\nO the few\nDo love"
    if with_places:
        decide(reviewer, "O ye few\nO [ye] few", "ye")
        decide(reviewer, "see the [doe]", "doe")
        expected = "the heart and the Browne\n\na doe ran, myself\nO the few\nO ye few\nDoe love"
    assert "\n".join(result.text for result in corrected(reviewer)) == expected
    assert reviewer.normalise("\n".join(LINES)).text == expected


def test_the_lists_of_a_run_outrank_decisions(reviewer):
    for word, form in (("hart", "heart"), ("ye", "you"), ("loue", "luv")):
        decide(reviewer, f"[{word}]", form, everywhere=True)
    results = corrected(reviewer, keep=["hart"], replace={"ye": "thee"})
    assert (results[0].text, results[-1].text) == ("thee hart and thee Brown", "Do luv")
