"""Speed and memory of the default cleaner, in CPU seconds. Needs `prepared` and Linux."""

import resource
import statistics
import tempfile
import time
from pathlib import Path

import clinical_data as data
from clinical_spelling import with_slips

import normbench


def main() -> None:
    texts = data.lines("en-mtsamples-abbreviated/train.txt")
    texts += [row["text"] for row in data.rows("en-e3c-raw/cases.tsv")][:1400]
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        normbench.train_clinical("en", notes=texts, abbreviations=data.inventories()).save(
            Path(folder, "model")
        )
        words = sum(len(text.split()) for text in texts)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        print(f"Training on {words:,} words: {time.process_time() - start:.1f} s, {peak:,} MB")

        notes = data.unseen_notes("test")
        slipped = [
            "".join(written for written, _ in line) for line in with_slips(notes, "aeinorst", 0.1)
        ]
        sentences = [sentence["text"] for sentence in data.abbreviated("test")]
        for name, some in (
            ("Unseen notes", notes),
            ("With slips", slipped),
            ("Abbreviated", sentences),
        ):
            start = time.process_time()
            cleaner = normbench.load_clinical(Path(folder, "model"))
            loaded = time.process_time()
            cleaner.normalise_texts(some)
            rate = sum(len(text.split()) for text in some) / (time.process_time() - loaded)
            print(f"{name}: loads in {loaded - start:.1f} s, then {rate:,.0f} words a second")

        for name, some in (("with slips", slipped), ("abbreviated", sentences)):
            cleaner, tokens, times = (
                normbench.load_clinical(Path(folder, "model")),
                " ".join(some).split(),
                [],
            )
            for first in range(0, 50 * 400, 50):
                start = time.process_time()
                cleaner.normalise(" ".join(tokens[first : first + 50]))
                times.append(1000 * (time.process_time() - start))
            print(
                f"A 50-word note, {name}: first {times[0]:.1f} ms, "
                f"median {statistics.median(times):.1f} ms, "
                f"95th percentile {statistics.quantiles(times, n=20)[-1]:.1f} ms"
            )


if __name__ == "__main__":
    main()
