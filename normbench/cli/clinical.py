"""clinical train, clean, discover, decide and decisions."""

import json
import logging
import re
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import normbench
from normbench.cli import options
from normbench.cli.output import output_stream, require_writable
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

app = options.command_group(
    "Correct spelling and expand abbreviations in clinical notes. "
    "A research tool, not a medical device."
)

Lang = Annotated[str, Option("--lang", metavar="L", help="en, sv, hu, or a plug-in's folder.")]
Corpus = Annotated[
    list[Path] | None,
    Option(
        "--corpus",
        metavar="FILE",
        help="Raw notes, one a line, or a folder of .txt files. Repeatable.",
    ),
]


@app.command()
def train(
    lang: Lang,
    output: options.OutputFolder,
    corpus: Corpus = None,
    abbreviations: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Abbreviations and their senses. Repeatable."),
    ] = None,
    lexicons: options.Lexicons = None,
    drugs: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Drug names, a drug a line. Repeatable.")
    ] = None,
    public: Annotated[
        bool, Option("--public", help="Add public notes, inventories, word and drug lists.")
    ] = False,
    starter: Annotated[
        bool, Option(help="Add the language's starter abbreviations, words and drugs.")
    ] = True,
    method: Annotated[
        str,
        Option(metavar="M", help="clinical, siklosi-word, siklosi-context, wong or tengstrand."),
    ] = "clinical",
    encoding: options.Encoding = None,
) -> None:
    """Learn from raw notes, word lists and abbreviation inventories."""
    from normbench.core.model_folder import require_replaceable

    require_replaceable(output)
    cleaner = normbench.train_clinical(
        lang,
        corpus=corpus or (),
        abbreviations=abbreviations or (),
        lexicons=lexicons or (),
        drugs=drugs or (),
        public=public,
        starter=starter,
        method=method,
        encoding=encoding,
    )
    cleaner.save(output)
    warning = "; it holds phrases of the notes, so guard it as you do them" if corpus else ""
    log.info("Saved the model in %s%s", output, warning, extra={"summary": True})


@app.command()
def clean(
    files: options.Documents = None,
    model: options.Model = None,
    lang: options.Lang = None,
    spelling: Annotated[bool, Option(help="Correct spelling.")] = True,
    expand: Annotated[bool, Option(help="Expand abbreviations.")] = True,
    decisions: Annotated[bool, Option(help="Heed the decisions recorded on this machine.")] = True,
    min_confidence: Annotated[
        float | None,
        Option(
            metavar="X", min=0, max=1, help="Below this, flag a word and leave it. Default: 0.4."
        ),
    ] = None,
    usage: Annotated[
        str | None,
        Option(metavar="U", help="british or american. Default: told from each note."),
    ] = None,
    keep: options.Keep = None,
    file_format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="F",
            help="As for normalise, or note: a file is one note, not one a line.",
        ),
    ] = None,
    column: Annotated[
        str | None, Option(metavar="NAME", help="A table's column of notes, by heading or number.")
    ] = None,
    as_json: Annotated[
        bool, Option("--json", help="Give the changes and flags, with offsets, as JSON Lines.")
    ] = False,
    as_html: options.Html = False,
    output: options.Output = None,
    in_place: Annotated[
        bool, Option("--in-place", help="Replace each input with its result.")
    ] = False,
    encoding: options.Encoding = None,
    jobs: options.Jobs = 1,
) -> None:
    """Clean notes. A word changes only on evidence; --json and --html show doubtful ones."""
    if as_json and as_html:
        raise NormbenchError("Give either --json or --html, not both.")
    settings = options.given(
        spelling=spelling, expand=expand, certainty=min_confidence, usage=usage and usage.lower()
    )
    to_screen = output == Path("-") or not (output or in_place)
    outcome = normbench.normalise_files(
        normbench.load_clinical(model, lang=lang, decisions=decisions, **settings),
        files or ["-"],
        sys.stdout.buffer if to_screen else output,
        in_place=in_place,
        format=file_format,
        column=column,
        view="json" if as_json else "html" if as_html else None,
        keep=keep,
        encoding=encoding,
        jobs=jobs,
    )
    if outcome.failed:
        raise NormbenchError(
            f"{len(outcome.failed):,} files failed, as said above. Mend and run again."
        )


@app.command()
def discover(
    abbreviations: Annotated[
        list[str] | None,
        Argument(metavar="[ABBREVIATION]...", help="Default: all that the corpus seems to hold."),
    ] = None,
    corpus: Corpus = None,
    lang: options.Lang = None,
    method: Annotated[
        str, Option(metavar="M", help="phrases, or a word space: ri, rp, ri_rp, rp_ri or ri+rp.")
    ] = "phrases",
    top: Annotated[int, Option(metavar="N", min=1, help="Expansions for each.")] = 10,
    min_count: Annotated[
        int, Option(metavar="N", min=1, help="How often one must occur to be found.")
    ] = 3,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Rank expansions for a corpus's abbreviations, as an inventory that `train` reads."""
    for name in abbreviations or ():
        if len(Path(name).suffix) > 2 and Path(name).is_file():
            raise NormbenchError(f"{name} is a file, not an abbreviation. Put --corpus before it.")
    require_writable([output] if output else [], corpus or ())
    found = normbench.discover_abbreviations(
        corpus or (),
        abbreviations or (),
        lang=lang,
        method=method,
        limit=top,
        min_count=min_count,
        encoding=encoding,
    )
    if missing := len(set(abbreviations or ()) - {row.abbreviation for row in found}):
        log.warning("Nothing in the corpus fits %d of the abbreviations that you named.", missing)
    elif not found:
        log.warning("No abbreviation with an expansion was found. Try a lower --min-count.")
    with output_stream(output, corpus or ()) as stream:
        stream.write("abbreviation\tsense\tscore\n")
        stream.writelines(f"{short}\t{sense}\t{score:.4f}\n" for short, sense, score in found)


@app.command()
def decide(
    word: Annotated[str, Argument(metavar="WORD", help="As it stands in notes.")],
    replacement: Annotated[
        str | None, Argument(metavar="[REPLACEMENT]", help="Default: the word is to stay.")
    ] = None,
    model: options.Model = None,
    lang: options.Lang = None,
    context: Annotated[
        str | None,
        Option(metavar="TEXT", help="A sentence that holds the word. Default: every occurrence."),
    ] = None,
) -> None:
    """Record what a word means, for the next note and all later ones. Prints the decision's id."""
    text = context or word
    found = re.search(rf"(?<!\w){re.escape(word)}(?!\w)", text, re.IGNORECASE)
    if not found:
        raise NormbenchError("The word is not in --context. Give a sentence that holds it.")
    cleaner = normbench.load_clinical(model, lang=lang)
    print(
        *cleaner.store.record(cleaner.scope, [cleaner.decision(text, *found.span(), replacement)])
    )


@app.command()
def decisions(
    lang: Lang,
    delete: Annotated[
        list[int] | None, Option(metavar="ID", help="Forget this decision. Repeatable.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List or delete the recorded decisions."""
    from normbench.languages.registry import load_language
    from normbench.review.decisions import DecisionStore, scope_of

    store, scope = DecisionStore(), scope_of(load_language(lang).code)
    if unknown := set(delete or ()) - {decision.id for decision in store.all(scope)}:
        raise NormbenchError(f"There is no decision {min(unknown)}. List them without --delete.")
    if delete:
        log.info("Decisions deleted: %d", store.delete(scope, delete), extra={"summary": True})
    for decision in () if delete else store.all(scope):
        if as_json:
            print(json.dumps(decision._asdict(), ensure_ascii=False))
        else:
            print(decision.id, *decision[:2], " ".join(decision.words), sep="\t")
