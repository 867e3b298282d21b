"""Training and opening part-of-speech taggers.

Tagged text is the path of a CoNLL-U or two-column file, or a list of sentences of `(token, tag)`.
"""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from normbench.api.inputs import PathName
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.tagging.adaptation import CORRECTING
from normbench.tagging.inputs import Inputs, Tagged, corpus_sizes
from normbench.tagging.tagger import Tagger, read_tagger

log = logging.getLogger(__name__)


def train_tagger(
    source: Tagged | Tagger | None = None,
    target: Tagged | None = None,
    *,
    adapt: str | None = None,
    lexicon: PathName | Mapping[str, str] | None = None,
    base_tags: Tagged | None = None,
    tags: str | None = None,
    lang: PathName | None = None,
    encoding: str | None = None,
) -> Tagger:
    """Train on the source domain and adapt to the target.

    Args:
        source: Tagged general text, or a tagger trained on such text alone.
        target: Tagged text of your own domain.
        adapt: The method; by default `stacked`, if there are both texts.
        lexicon: A table of words and tags, or SPECIALIST's LRAGR.
        base_tags: Another tagger's output on the target text, in place of `source`.
        tags: The CoNLL-U column, "upos" or "xpos".
        lang: The language; by default it is told from the text.
        encoding: That of files which are not Unicode.
    """
    others = {"target": target, "target base": base_tags}
    inputs = Inputs.read(source, others, lexicon, tags, lang, encoding)
    trainer, text = inputs.trainer, inputs.text("target")
    method = adapt or next(
        method for method in ("stacked", "target", "source") if not trainer.obstacle(method, text)
    )
    trainer.require(method, text)
    require_use([method], lexicon=lexicon, base_tags=base_tags)
    tagger = Tagger(method, inputs.column, inputs.language, trainer.train(method, text))
    used = {"source": method != "target", "target": method != "source"}
    sizes = [f"{size.tokens:,} {size.role}" for size in corpus_sizes(inputs) if used[size.role]]
    log.info(
        "Trained %s%s: %s tags, language %s%s",
        *(method, f" on {' and '.join(sizes)} tokens" * bool(sizes)),
        *(inputs.column.upper(), inputs.language),
        f", {len(tagger.rules):,} rules" * (method == "clinadapt"),
        extra={"summary": True},
    )
    return tagger


def load_tagger(path: PathName) -> Tagger:
    """Open a saved tagger.

    Args:
        path: The folder that `Tagger.save` wrote.
    """
    return read_tagger(as_path(path))


def require_use(methods: Sequence[str], **given: Any) -> None:
    """Refuse an input that none of the methods would use."""
    for name, value in given.items():
        if value is not None and not set(methods) & set(CORRECTING):
            raise NormbenchError(
                f"--{name.replace('_', '-')} serves {' and '.join(CORRECTING)}, not "
                f"{' or '.join(methods)}. Drop it, or choose one of those with a --target."
            )
