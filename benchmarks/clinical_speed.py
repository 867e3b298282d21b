"""Speed of the default cleaner, in processor time."""

import statistics
import time

import clinical_data as data
from clinical_spelling import with_slips
from doc_tables import markdown

from normbench.corpora.conversions.mtsamples import abbreviated_sentences

SHORT_NOTE, SHORT_NOTES = 50, 200


def speed_table() -> str:
    notes = data.notes("mtsamples", "test")
    slipped = ["".join(word for word, _ in line) for line in with_slips(notes, "aeinorst", 0.1)]
    kinds = {
        "As written": notes,
        "With a slip in a tenth of the longer words": slipped,
        "Abbreviated, a sentence at a time": [s.text for s in abbreviated_sentences("test")],
    }
    rows = []
    for name, texts in kinds.items():
        data.english.cache_clear()  # so that it remembers no word of the last run
        cleaner, words = data.english(), " ".join(texts).split()
        cleaner.normalise("The paitent is ready.")
        start = time.process_time()
        cleaner.normalise_texts(texts)
        rate = len(words) / (time.process_time() - start)
        times = []
        for first in range(0, SHORT_NOTE * SHORT_NOTES, SHORT_NOTE):
            start = time.process_time()
            cleaner.normalise(" ".join(words[first : first + SHORT_NOTE]))
            times.append(1000 * (time.process_time() - start))
        rows.append([name, int(round(rate, -3)), f"{statistics.median(times):.0f}"])
    return markdown(["Unseen notes", "Words a second", f"{SHORT_NOTE} words, median ms"], rows)


if __name__ == "__main__":
    print(speed_table())
