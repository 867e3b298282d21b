"""explain."""

from typing import Annotated

from typer import Argument

from normbench.cli import options
from normbench.cli.opening import open_normaliser
from normbench.cli.output import print_json, print_table


def explain(
    word: Annotated[str, Argument(metavar="WORD")],
    model: options.Model = None,
    lang: options.Lang = None,
    rules_only: options.RulesOnly = False,
    as_json: options.Json = False,
    decoder: options.Decoder = None,
) -> None:
    """Show a word's candidates and what speaks for each."""
    explained = open_normaliser(model, lang, rules_only, decoder=decoder).explain(word)
    if as_json:
        rows = [{**candidate._asdict(), "evidence": said} for candidate, said in explained]
        print_json({"word": word, "candidates": rows})
        return
    names = list(dict.fromkeys(name for _, said in explained for name in said))
    print_table(
        ["candidate", "confidence", *names],
        (
            [
                candidate.form,
                f"{candidate.confidence:.3f}",
                *(f"{round(said[name], 2):g}" if name in said else "-" for name in names),
            ]
            for candidate, said in explained
        ),
        numeric=["confidence", *names],
    )
