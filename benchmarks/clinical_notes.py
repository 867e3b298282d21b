"""Harm and help in notes that clinicians wrote, and drug names that must stay."""

import csv
from collections import Counter, defaultdict
from pathlib import Path

import clinical_data as data
from doc_tables import markdown, percent

from normbench.clinical.base import ClinicalNormaliser
from normbench.corpora.abbreviating import sense_key
from normbench.corpora.notes import NOTE_DATASETS

LABELS = Path(__file__).with_name("labels") / "primock57.tsv"


def verdicts(cleaner: ClinicalNormaliser, split: str) -> Counter[str]:
    labels: defaultdict[str, dict[int, dict[str, str]]] = defaultdict(dict)
    with LABELS.open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            labels[row["note"]][int(row["start"])] = row
    counts = Counter[str]()
    for note in NOTE_DATASETS["primock57"].notes(split):
        labelled, result = labels[note.name], cleaner.normalise(note.text)
        made = result.without_flags().changes
        counts["needed"] += sum(label["change"] == "needed" for label in labelled.values())
        counts.update(changes=len(made), flags=len(result.changes) - len(made))
        for change in made:
            label = labelled.get(change.start)
            answers = label["answers"].split("|") if label else []
            if label and sense_key(change.replacement) in map(sense_key, answers):
                counts["made"] += label["change"] == "needed"
            else:
                counts["wrong"] += 1
    return counts


def real_notes_table() -> str:
    rows = []
    for split, which in (("test", "8 held out"), ("dev", "17 tuned on")):
        for name, cleaner in (("Starter", data.starter()), ("`--public`", data.public())):
            counts = verdicts(cleaner, split)
            wrong, made = counts["wrong"] / counts["changes"], counts["made"] / counts["needed"]
            rows.append(
                [
                    *(which, name),
                    f"{percent(wrong)} ({counts['wrong']} of {counts['changes']})",
                    f"{percent(made)} ({counts['made']} of {counts['needed']})",
                    counts["flags"],
                ]
            )
    return markdown(["Notes", "Cleaner", "Wrong changes", "Needed changes made", "Flags"], rows, 2)


def drugs_table() -> str:
    """The starter alone, since `--public` learns these very names."""
    cleaner = data.starter()
    names = [
        name.title() for name in data.drug_names("test") if name not in cleaner.knowledge.drugs
    ]
    rows = []
    for frame in (
        "1. {} 10 mg daily.",
        "Start {}.",
        "Medications: {}",
        "She feels that {} helps.",
        "{} helps.",
        "{} costs too much.",
    ):
        results = cleaner.normalise_texts([frame.format(name) for name in names])
        kinds = [change.kind for result in results for change in result.without_flags().changes]
        written_out = kinds.count("abbreviation")
        rows.append([f"`{frame.format('NAME')}`", len(kinds) - written_out, written_out])
    return markdown(["Place", f"Respelt, of {len(names):,}", "Written out"], rows)


if __name__ == "__main__":
    print(real_notes_table(), drugs_table(), sep="\n\n")
