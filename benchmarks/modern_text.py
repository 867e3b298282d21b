"""The share of words that a language's built-in normaliser changes in text that is already modern.

python benchmarks/modern_text.py LANG FILE

FILE is plain text, or CoNLL-U with `# text =` lines.
"""

import argparse
from collections import Counter
from pathlib import Path

from normbench.api.models import built_in
from normbench.core.decoding import TextReader
from normbench.core.tokens import is_word

SENTENCE = "# text = "


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lang")
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    lines = TextReader().read(arguments.file).splitlines()
    if arguments.file.suffix == ".conllu":
        lines = [line.removeprefix(SENTENCE) for line in lines if line.startswith(SENTENCE)]
    model = built_in(arguments.lang)
    split = model.language.tokeniser.split
    words = sum(is_word(token.text) for line in lines for token in split(line))
    changes = Counter(
        f"{change.original} > {change.replacement}"
        for result in model.normalise_texts(lines)
        for change in result.changes
    )
    print(f"{changes.total():,} of {words:,} words changed: {changes.total() / words:.2%}")
    print("Commonest:", ", ".join(change for change, _ in changes.most_common(8)))


if __name__ == "__main__":
    main()
