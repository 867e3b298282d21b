"""Benchmark files: found on disk or downloaded, and always checked against their SHA-256."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote

from normbench.core import environment
from normbench.core.checksums import file_sha256
from normbench.core.errors import NormbenchError
from normbench.corpora.transfer import download

_COMMITS = {
    "spyysalo/ncbi-disease": "5a266c6fc76fb2b5184cfa397ff0a5ecdb133aec",
    "dmis-lab/BioSyn": "c984e904e8c17bf9fa24e75c8bd80025efc43d6d",
    "lisavirginia/clinical-abbreviations": "c2530a6519ec02246a4f577bf073e4dfe9428518",
    "ML4LHS/clinspacy": "2efc73a3dbd152cb57aa65e263ae37310e068c61",
    "coastalcph/histnorm": "0eac17927d3a3fa5cc4e2472d57f3acca41c6655",
    "aruljohn/Bible-kjv-1611": "8ef066868ad1b7204d7be48658ea3bd1783d409b",
    "aruljohn/Bible-kjv": "a9aa4e55afbb3e095f57e4b14cd1f22c5ee8d7c9",
    "DiseaseOntology/HumanDiseaseOntology": "9fbefd6651b79526165453395d06c8fd4bfe4247",
    "DiseaseOntology/SymptomOntology": "7a295d9856d8ce1af613e5b53b6af84940260605",
    "EducationalTestingService/TOEFL-Spell": "252ee893b75dbf6186facf9ffda5fc4bc5dc9eca",
    "FreEM-corpora/FreEMnorm": "f2831fc241ef390e3c45aa02a9521153ff68ae96",
    "MADStudioNU/the-pulter-project": "9801baec43b5707406f1de6e472025cfd2a6f9a0",
    "babylonhealth/primock57": "cd2ac707ad03cb4d2531f4ec6b90c659bf4357c5",
    "chapmanbe/negex": "d136b972b5d214959807ad5de1881a3225541fe7",
    "fastdatascience/drug_named_entity_recognition": "fc46f9c8241f49f8dd225bd92d7ded9e727bc965",
    "glutanimate/wordlist-medicalterms-en": "d87b48ead05667e1b3585cd785eaa815f27c4f3d",
    "nytud/parallelbible": "c311b71659995077be59c530eac622e1ef35120b",
    "sveinbjornt/sagadb.org": "804779dc6da9a9e79dd192f4748a22f9ac5d75a8",
    "wooorm/dictionaries": "8cfea406b505e4d7df52d5a19bce525df98c54ab",
}


@dataclass(frozen=True)
class RemoteFile:
    path: str
    """`<owner>/<repository>/<path in it>`, which is also its place on disk."""
    url: str
    sha256: str
    size: int

    @property
    def repository(self) -> str:
        return "github.com/" + "/".join(self.path.split("/")[:2])

    @property
    def cached(self) -> Path:
        return environment.cache_folder() / "downloads" / self.path

    def on_disk(self) -> Path | None:
        folder = environment.data_folder()
        places = [folder / self.path, self.cached] if folder else [self.cached]
        return next((place for place in places if place.is_file()), None)

    def fetch(self) -> Path:
        """A verified copy. A damaged download is fetched anew; the user's own is never touched."""
        found = self.on_disk()
        if found and file_sha256(found) == self.sha256:
            return found
        if found and (found != self.cached or environment.is_offline()):
            raise self._damaged(found)
        if environment.is_offline():
            raise NormbenchError(
                f"{self.path} is not on disk, and NORMBENCH_OFFLINE forbids downloading it. "
                "Unset that, or point NORMBENCH_DATA at a folder that holds the file."
            )
        mirror = environment.mirror()
        url = f"{mirror.rstrip('/')}/{quote(self.path)}" if mirror else self.url
        download(url, self.cached, self.sha256, self.size)
        return self.cached

    def require_intact(self) -> None:
        """Refuse a damaged copy, for callers that must not download another."""
        found = self.on_disk()
        if found and file_sha256(found) != self.sha256:
            raise self._damaged(found)

    def _damaged(self, path: Path) -> NormbenchError:
        return NormbenchError(
            f"{path} does not match its SHA-256 checksum, so it is not the benchmark's file. "
            f"Remove it and fetch again, or replace it with {self.url}"
        )


@cache
def remote_files() -> dict[str, RemoteFile]:
    files = {}
    with Path(__file__).with_name("files.tsv").open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            owner, name, inner = row["path"].split("/", 2)
            commit = _COMMITS[f"{owner}/{name}"]
            url = f"https://raw.githubusercontent.com/{owner}/{name}/{commit}/{quote(inner)}"
            files[row["path"]] = RemoteFile(row["path"], url, row["sha256"], int(row["bytes"]))
    return files
