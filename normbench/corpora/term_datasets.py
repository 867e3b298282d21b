"""The registry's terminologies and corpora of marked spans."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

from normbench.core.errors import unknown_name
from normbench.corpora.download import RemoteFile, remote_files


@dataclass(frozen=True)
class TermDataset:
    name: str
    language: str
    description: str
    credit: str
    licence: str
    parts: Mapping[str, str]
    word_list_credit: None = None

    @property
    def files(self) -> list[RemoteFile]:
        return [remote_files()[path] for path in self.parts.values()]

    @property
    def is_on_disk(self) -> bool:
        return all(file.on_disk() for file in self.files)


_NCBI = "spyysalo/ncbi-disease/original-data"
TERM_DATASETS = {
    dataset.name: dataset
    for dataset in (
        TermDataset(
            "medic",
            "en",
            "MEDIC of July 2012: a vocabulary of 11,915 diseases, for `terms index`",
            "Comparative Toxicogenomics Database (Davis et al.), as prepared for BioSyn",
            "CTD's own terms apply",
            {"vocabulary": "dmis-lab/BioSyn/preprocess/resources/medic_06Jul2012.txt"},
        ),
        TermDataset(
            "ncbi-disease",
            "en",
            "NCBI Disease: abstracts with diseases marked and coded to MEDIC, for `terms`",
            "Islamaj Doğan, Leaman and Lu (2014)",
            "Public domain",
            {
                "train": f"{_NCBI}/train/NCBItrainset_corpus.txt",
                "dev": f"{_NCBI}/devel/NCBIdevelopset_corpus.txt",
                "test": f"{_NCBI}/test/NCBItestset_corpus.txt",
            },
        ),
    )
}


def paths_of(source: str | PathLike[str], usual_parts: Sequence[str]) -> list[Path]:
    """The files of a dataset given as NAME or NAME:PART, downloaded if need be; else the path."""
    name, _, part = fspath(source).partition(":")
    if name not in TERM_DATASETS or Path(source).is_file():
        return [Path(source)]
    parts = TERM_DATASETS[name].parts
    wanted = [part] if part else usual_parts
    if missing := [it for it in wanted if it not in parts]:
        raise unknown_name(f"part of {name}", missing[0], parts)
    return [remote_files()[parts[it]].fetch() for it in wanted]
