"""Everything a clinical method may learn from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Self

from normbench.clinical.abbreviations.inventory import Entry
from normbench.normalisers.training_data import TrainingData


@dataclass(frozen=True)
class ClinicalData(TrainingData):
    notes: Sequence[str] = ()
    """Raw text, errors and all."""
    inventories: Sequence[Sequence[Entry]] = ()
    drugs: Sequence[Mapping[str, str]] = ()
    """Each name, with the drug that it stands for."""
    dictionaries: Sequence[Path] = ()
    """Hunspell .dic files."""
    starter: bool = True
    """Whether the plug-in's own abbreviations, words and drugs are added."""

    @classmethod
    def of(cls, data: TrainingData) -> Self:
        """Where there are only pairs, their corrected side serves as the notes."""
        if isinstance(data, cls) and data.notes:
            return data
        notes = [" ".join(pair[1] for pair in sentence) for sentence in data.train]
        if isinstance(data, cls):
            return replace(data, notes=notes)
        return cls(**{f.name: getattr(data, f.name) for f in fields(TrainingData)}, notes=notes)
