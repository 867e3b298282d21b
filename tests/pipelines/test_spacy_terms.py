from pathlib import Path

import pytest

spacy = pytest.importorskip("spacy")

MODEL = Path(__file__).parents[1] / "fixtures" / "terms-v2" / "lookup"


def test_entities_have_codes_and_assertions_and_the_pipeline_can_be_saved(tmp_path, home):
    import normbench.pipelines.spacy_terms  # noqa: F401

    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "DATE", "pattern": "Monday"}])
    nlp.add_pipe("normbench_terms", config={"model": str(MODEL)})
    nlp.to_disk(tmp_path / "nlp")
    doc = spacy.load(tmp_path / "nlp")("No chest pain since Monday. Takes aspirin 75 mg.")
    assert [
        (ent.text, ent.label_, ent.kb_id_, ent._.assertion, ent._.dose) for ent in doc.ents
    ] == [
        ("chest pain", "Symptom", "S1", "absent", None),
        ("Monday", "DATE", "", None, None),
        ("aspirin", "Medication", "M1", "present", "75 mg"),
    ]
