import itertools
import shutil

import numpy as np
import pytest

import normbench
from normbench import Document, NormbenchError, Span
from normbench.core.changes import Change, Normalised
from normbench.terms.extraction.chances import span_chances
from normbench.terms.extraction.ngram_finder import _best_path
from normbench.terms.extraction.originals import in_original
from normbench.terms.extraction.tokens import sentences, tokenise


def described(spans):
    return [(span.text, span.type, span.id) for span in spans]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("echo 8/87 showing EF 20-25%", "echo 8 / 87 showing EF 20 - 25 %"),
        ("5L o2 x3 7mcg", "5 L o2 x3 7 mcg"),
        ("can't eval/monitoring. iv's", "can't eval / monitoring . iv's"),
        ("1.2 or .5 ...", "1.2 or .5 . . ."),
        ("Dr. Who r/o mi 3 p.m. a&ox3", "Dr. Who r/o mi 3 p.m. a&ox3"),
    ],
)
def test_tokens_follow_the_thesis(text, tokens):
    assert [token.text for token in tokenise(text)] == tokens.split()


def test_sentences_end_at_lines_and_full_stops():
    found = sentences("Plan\n-no E. coli. 0.5 mg given")
    assert [len(sentence) for sentence in found] == [1, 6, 3]


def test_best_coverage_solves_the_thesis_example(terminology):
    extractor = normbench.coverage_extractor(terminology)
    assert described(extractor.extract("treated for mi and swollen legs")) == [
        ("mi", "Disease", "D1"),
        ("swollen legs", "Symptom", "S4"),
    ]
    spans = extractor.extract("Pulmonary hypertension, pnuemonia; green chest. tan sxns")
    assert [span.id for span in spans] == ["D3", "D13"]
    terminology.add_shortcut("tan sxns", "S5")
    assert [span.id for span in extractor.extract("has tan sxns")] == ["S5"]


def test_the_crf_finds_names_that_it_was_not_trained_on(extractor):
    text = "Admitted with fever. History of ovarian cancer. Started on aspirin."
    spans = extractor.extract(text)
    assert described(spans) == [
        ("fever", "Symptom", "S2"),
        ("ovarian cancer", "Disease", "D5"),
        ("aspirin", "Medication", "M1"),
    ]
    assert all(text[span.start : span.end] == span.text for span in spans)
    assert extractor.extract("") == extractor.extract(" \n") == []


def test_a_definition_holds_in_later_lines(extractor):
    lines = ["History of renal failure (RF).", "", "Treated for RF last year."]
    first, blank, last = extractor.extract_lines(lines)
    assert [span.id for span in first + blank + last] == ["D6", "D6", "D6"]


@pytest.mark.parametrize("method", ["forward", "best-path"])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_thesis_taggers_learn_and_are_stored(samples, index, tmp_path, method, order):
    notes = samples / "notes.pubtator"
    trained = normbench.train_extractor(notes, index=index, method=method, order=order)
    trained.save(tmp_path / "model")
    spans = normbench.load_extractor(tmp_path / "model").extract("Admitted with chest pain.")
    assert described(spans) == [("chest pain", "Symptom", "S1")]
    assert trained.extract("") == []


def test_part_of_speech_tells_two_uses_of_a_word_apart(written, tmp_path):
    treebank = "they\tPRP\nfall\tVB\n\nbad\tJJ\nfall\tNN\n\n" * 20
    tagger = normbench.train_tagger(written("tags.tsv", treebank))
    notes = [Document("", "bad fall", (Span(4, 8, "Injury", "fall"),))]
    notes += [Document("", "they fall"), Document("", "bad day"), Document("", "rain fall")]
    normbench.train_extractor(notes, method="forward", pos=tagger).save(tmp_path / "model")
    extractor = normbench.load_extractor(tmp_path / "model")
    assert [len(extractor.extract(text)) for text in ("bad fall", "they fall")] == [1, 0]


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_best_path_is_the_best_of_all_paths(order):
    tables = np.random.default_rng(order).normal(size=(5, *[3] * order))

    def score(path):
        padded = [0] * (order - 1) + list(path)
        return sum(table[tuple(padded[at : at + order])] for at, table in enumerate(tables))

    best = max(itertools.product(range(3), repeat=5), key=score)
    assert _best_path(iter(tables), order) == list(best)


def test_a_spans_chance_is_that_of_all_paths_through_it():
    random = np.random.default_rng(0)
    scores, steps = (random.normal(size=size).astype(np.float32) for size in ((4, 5), (5, 5)))
    odds = {
        "".join("BIESO"[tag] for tag in path): np.exp(
            scores[range(4), path].sum() + steps[path[:-1], path[1:]].sum()
        )
        for path in itertools.product(range(5), repeat=4)
    }
    found = span_chances(scores, steps, np.arange(4))
    assert any(end - start > 1 for start, end, _ in found)
    for start, end, chance in found:
        tags = "S" if end - start == 1 else "B" + "I" * (end - start - 2) + "E"
        through = sum(it for path, it in odds.items() if path[start:end] == tags)
        assert chance == pytest.approx(through / sum(odds.values()), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "negated"),
    [
        ("no chest pain", [True]),
        ("Denies fever, cough or chest pain", [True, True, True]),
        ("Denies chills, cough or fever", [True, True]),
        ("No fever but a cough", [True, False]),
        ("No fever. Cough.", [True, False]),
        ("-no fever\n-cough", [True, False]),
        ("Pneumonia was ruled out", [True]),
        ("Pneumonia cannot be ruled out", [False]),
        ("Pneumonia was not ruled out", [False]),
        ("No change in the cough", [False]),
        ("Not eating, fever", [False]),
        ("Fever without cough", [False, True]),
    ],
)
def test_negation(terminology, text, negated):
    spans = normbench.coverage_extractor(terminology).extract(text)
    assert [span.negated for span in spans] == negated


def test_spans_point_into_the_note_as_it_was_before_cleaning(extractor):
    cleaner = normbench.train_clinical("en")
    text = "Pt admitted with chest pian. Hx of HTN. Started on asprin."
    assert described(extractor.extract(text, cleaner=cleaner))[-2:] == [
        ("HTN", "Disease", "D2"),
        ("asprin", "Medication", "M1"),
    ]


def test_a_span_inside_a_replacement_takes_the_whole_original():
    changes = (Change(0, 3, "CHF", "bad heart", "", 1), Change(8, 12, "fevr", "fever", "", 1))
    cleaned = Normalised("CHF and fevr now", changes)
    places = [(0, 3), (4, 9), (10, 13), (14, 23)]
    spans = in_original(cleaned, [Span(*place, "", "") for place in places])
    assert [span.text for span in spans] == ["CHF", "and", "fevr now"]


def test_without_an_index_the_ids_are_those_of_the_training_notes(samples, tmp_path):
    normbench.train_extractor(samples / "notes.pubtator").save(tmp_path / "model")
    spans = normbench.load_extractor(tmp_path / "model").extract("Complains of chest pain.")
    assert described(spans) == [("chest pain", "Symptom", "S1")]


def test_one_annotated_sentence_is_enough_to_train():
    note = Document("", "has gout today", (Span(4, 8, "Disease", "gout"),))
    assert normbench.train_extractor(note).extract(note.text) == list(note.spans)
    with pytest.raises(NormbenchError, match="no spans"):
        normbench.train_extractor(Document("", "all well"))


def test_a_model_works_when_moved_and_is_refused_when_cut_off(extractor_folder, tmp_path):
    moved = shutil.copytree(extractor_folder, tmp_path / "moved")
    assert normbench.load_extractor(moved).extract("Takes aspirin daily.")[0].id == "M1"
    cut = shutil.copytree(extractor_folder, tmp_path / "cut")
    (cut / "index" / "concepts.npy").write_bytes(b"")
    with pytest.raises(NormbenchError, match="damaged"):
        normbench.load_extractor(cut)
