"""FreEM norm: sentence pairs, in one or two files for each work and split."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from normbench.core.pairs import Pair, Sentences
from normbench.core.tokens import Tokeniser
from normbench.corpora.conversions import Part
from normbench.corpora.download import remote_files
from normbench.corpora.editions import align_passages, with_apostrophe_of


def parts() -> list[Part]:
    files = defaultdict(list)
    for name, file in remote_files().items():
        if name.startswith("FreEM-corpora/FreEMnorm/split/") and file.size:
            path = PurePosixPath(name)
            files[_work(path.stem), path.parent.name].append(name)
    return [Part(work, split, names) for (work, split), names in sorted(files.items())]


def _work(file_name: str) -> str:
    """Author, year and title, as in Racine1676_Berenice. A play's verse and prose are apart."""
    work = "_".join(file_name.split("_")[:2])
    return work[0].upper() + work[1:]


def read(paths: Sequence[Path], split: str) -> Sentences:
    return align_passages(rows(paths), Tokeniser(inner="", final="'’")).sentences


def rows(paths: Sequence[Path]) -> Iterator[Pair]:
    for path in paths:
        for line in path.read_text(encoding="utf-8").split("\n"):
            old, _, new = line.partition("\t")
            yield old, with_apostrophe_of(old, new)
