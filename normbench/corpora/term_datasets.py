"""The registry's terminologies and corpora of marked spans."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

from normbench.core.errors import unknown_name
from normbench.core.paths import as_path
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
_ONTOLOGIES, _OBO = "DiseaseOntology", "src/ontology"
_DRUGS = (
    "fastdatascience/drug_named_entity_recognition/harvesting_data_from_source/drugs_dictionary"
)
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
            "disease-ontology",
            "en",
            "Disease Ontology: the 4,750 diseases with NCI Thesaurus links, for `terms index`",
            "The Disease Ontology project",
            "CC0",
            {"vocabulary": f"{_ONTOLOGIES}/HumanDiseaseOntology/{_OBO}/subsets/NCIthesaurus.obo"},
        ),
        TermDataset(
            "symptom-ontology",
            "en",
            "Symptom Ontology: 895 signs and symptoms, for `terms index`",
            "The Disease Ontology project",
            "CC0",
            {"vocabulary": f"{_ONTOLOGIES}/SymptomOntology/{_OBO}/symp.obo"},
        ),
        TermDataset(
            "medlineplus-drugs",
            "en",
            "Drugs and their brand names from MedlinePlus, for `terms index`",
            "Collected by Thomas Wood, Fast Data Science",
            "MIT",
            {"vocabulary": f"{_DRUGS}_medlineplus.csv"},
        ),
        TermDataset(
            "wikipedia-drugs",
            "en",
            "Drugs and their brand names from Wikipedia, for `terms index`",
            "Wikipedia's authors; collected by Thomas Wood, Fast Data Science",
            "CC BY-SA 3.0",
            {"vocabulary": f"{_DRUGS}_wikipedia.csv"},
        ),
        TermDataset(
            "negex",
            "en",
            "2,376 clinical sentences, each with a finding marked for negation, time and "
            "experiencer, for `terms evaluate`",
            "Wendy Chapman and colleagues",
            "None stated",
            {"sentences": "chapmanbe/negex/genConText/rsAnnotations-1-120-random.txt"},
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
    if name not in TERM_DATASETS or as_path(source).is_file():
        return [as_path(source)]
    parts = TERM_DATASETS[name].parts
    wanted = [part] if part else usual_parts
    if missing := [own for own in wanted if own not in parts]:
        raise unknown_name(f"part of {name}", missing[0], parts)
    return [remote_files()[parts[own]].fetch() for own in wanted]
