"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from normbench.core.errors import NormbenchError

DEFAULT_COLUMNS = "original,normalised"

Lang = Annotated[
    str | None, Option("--lang", metavar="L", help="A language's code, or a plug-in's folder.")
]
RulesOnly = Annotated[
    bool, Option("--rules-only", help="With --lang: not the model that `languages build` made.")
]
Lexicons = Annotated[
    list[Path] | None,
    Option("--lexicon", metavar="FILE", help="A word list or a Hunspell .dic file. Repeatable."),
]
TrainFile = Annotated[Path | None, Option("--train", metavar="FILE", help="Training pairs.")]
DevFile = Annotated[Path | None, Option("--dev", metavar="FILE", help="Pairs to tune on.")]
Protocol = Annotated[
    str, Option("--protocol", metavar="P", help="plain, pettersson2014 or bollmann2019.")
]
Columns = Annotated[
    str, Option("--columns", metavar="OLD,NEW", help="The columns of a Parquet, Arrow or hub set.")
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="For files that are not Unicode.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="PATH", help="Write here, not to the screen.")
]
OutputFolder = Annotated[
    Path, Option("--output", "-o", metavar="FOLDER", help="The folder to write.")
]
Model = Annotated[Path | None, Option("--model", metavar="FOLDER", help="A trained model.")]

Documents = Annotated[
    list[Path] | None,
    Argument(metavar="[FILE]...", help="Files or folders. Default: standard input."),
]
Keep = Annotated[
    Path | None, Option("--keep", metavar="WORDLIST", help="Words to leave as they are written.")
]
Html = Annotated[bool, Option("--html", help="Give a web page with old and new side by side.")]
Jobs = Annotated[
    int, Option("--jobs", "-j", metavar="N", min=0, help="Processes; 0 for one on each core.")
]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
]

Alignment = Annotated[
    str | None, Option("--alignment", metavar="KIND", help="smt: 1:1, 1:n (default) or m:n.")
]
Decoder = Annotated[
    str | None, Option("--decoder", metavar="NAME", help="smt: beam (default) or openfst.")
]
LanguageModel = Annotated[
    Path | None,
    Option("--lm", metavar="FILE", help="hybrid, smt: your own ARPA or KenLM binary model."),
]
Threshold = Annotated[
    float | None,
    Option("--threshold", metavar="X", help="levenshtein: the greatest distance (default: tuned)."),
]
Compounds = Annotated[
    bool | None,
    Option(
        "--compounds/--no-compounds",
        show_default=False,
        help="levenshtein: split compounds (default: by language).",
    ),
]
Rules = Annotated[
    bool | None,
    Option(
        "--rules/--no-rules",
        show_default=False,
        help="levenshtein: use the language's spelling rules (default: yes).",
    ),
]
Texts = Annotated[
    list[Path] | None,
    Option(
        "--text",
        metavar="FILE",
        help="hybrid, levenshtein: old text to learn edits from, unlabelled. Repeatable.",
    ),
]
Grammar = Annotated[
    str | None,
    Option(
        "--grammar",
        metavar="FILE[:RULE]",
        help="grammar, hybrid: your own Pynini or Thrax grammar, as an FST or FAR file.",
    ),
]


def command_group(description: str) -> typer.Typer:
    return typer.Typer(
        help=description,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def given(**settings: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def comma_list(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def column_pair(text: str) -> tuple[str, str]:
    names = comma_list(text)
    if len(names) != 2:
        raise NormbenchError(f"--columns is '{text}'. Give two names with a comma between them.")
    return names[0], names[1]
