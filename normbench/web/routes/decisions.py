"""Making, listing and deleting decisions, and training on them."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from normbench.core.errors import NormbenchError
from normbench.languages.language import Language
from normbench.review.pairs import pair_file, training_pairs, with_counterweight
from normbench.review.rulings import standing
from normbench.web import limits, tasks
from normbench.web.catalogue import retrained_folder
from normbench.web.routes.common import Bench, Job, Name, Offset, Option
from normbench.web.routes.review import Choice, Reviewed

router = APIRouter(prefix="/api/decisions", tags=["Decisions"])


class NewDecision(Reviewed):
    start: Offset
    end: Offset
    replacement: Name
    """The original itself rejects a change."""
    everywhere: bool = False


class Deletion(Choice):
    ids: Annotated[list[int], Field(max_length=1_000_000)]


class Retraining(Choice):
    dataset: Name | None = None
    """An id from /api/datasets: more pairs to learn from."""
    text: Annotated[str, Field(max_length=limits.TEXT_LENGTH)] = ""
    """The text under review. With no dataset, words of it that the model is sure of stand in."""


class Ids(BaseModel):
    ids: list[int]


class Deleted(BaseModel):
    deleted: int


class Decision(BaseModel):
    id: int
    original: str
    replacement: str
    everywhere: bool
    context: list[str]
    replaced: bool
    made_at: float


class Decisions(BaseModel):
    decisions: list[Decision]


@router.post("")
def decide(body: NewDecision, bench: Bench) -> Ids:
    """Record what a word is to be. It is on disk when this answers."""
    reviewer, draft = body.opened(bench)
    ids = reviewer.decide(draft, body.start, body.end, body.replacement, everywhere=body.everywhere)
    return Ids(ids=ids)


@router.post("/approve")
def approve(body: Reviewed, bench: Bench) -> Ids:
    """Record every undecided change of a text as right for its place."""
    reviewer, draft = body.opened(bench)
    return Ids(ids=reviewer.approve(draft))


@router.get("")
def list_decisions(bench: Bench, model: Option = None) -> Decisions:
    """Newest first. The models of a language share them."""
    made = bench.catalogue.store.all(bench.catalogue.offer(model).scope)
    in_force = {decision.id for decision in standing(made)}
    decisions = [
        Decision(
            **it._replace(context=it.words)._asdict(),
            everywhere=not it.context,
            replaced=it.id not in in_force,
        )
        for it in reversed(made)
    ]
    return Decisions(decisions=decisions)


@router.post("/delete")
def delete(body: Deletion, bench: Bench) -> Deleted:
    """Forget decisions. Any that they replaced hold again, so this is also undo."""
    scope = bench.catalogue.offer(body.model).scope
    return Deleted(deleted=bench.catalogue.store.delete(scope, body.ids))


@router.get("/pairs", response_class=Response)
def export_pairs(bench: Bench, model: Option = None) -> Response:
    """The decisions in force, as a file for `--train`."""
    pairs = training_pairs(bench.catalogue.store.all(bench.catalogue.offer(model).scope))
    return Response(pair_file(pairs), media_type="text/tab-separated-values")


@router.post("/retrain", status_code=202)
def retrain(body: Retraining, bench: Bench) -> Job:
    """Start a job that trains the model ID-retrained. The model ID stays as it is."""
    offer = bench.catalogue.offer(body.model)
    if not (pairs := training_pairs(bench.catalogue.store.all(offer.scope))):
        raise NormbenchError("There are no decisions to learn from. Review some words first.")
    # The model will hold words from notes.
    retrained_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = retrained_folder() / offer.retrained_id
    if offer.task == "clinical":
        if body.dataset:
            raise NormbenchError("A cleaner does not learn from pairs. Drop the dataset.")
        work = partial(tasks.retrain_cleaner, pairs, offer.language, folder)
    else:
        dataset = bench.datasets.find(body.dataset) if body.dataset else None
        pairs = pairs if dataset else with_counterweight(offer.reviewer, body.text)
        lang = None if offer.language == Language().code else offer.language
        work = partial(tasks.retrain_normaliser, pairs, dataset, lang, folder)
    return Job.of(bench.jobs.start(work, lambda _: bench.catalogue.add_retrained(folder)))
