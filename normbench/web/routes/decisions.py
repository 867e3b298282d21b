"""Making, listing and deleting decisions, and training on them."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from normbench.core.errors import NormbenchError
from normbench.review.decisions import standing
from normbench.review.pairs import pair_file, training_pairs
from normbench.review.retraining import learnable
from normbench.web import jobs, limits, tasks
from normbench.web.catalogue import retrained_folder
from normbench.web.routes.common import Bench, Job, Name, Offset, Option
from normbench.web.routes.documents import Deleted
from normbench.web.routes.review import Choice, Reviewed

router = APIRouter(prefix="/api/decisions", tags=["Decisions"])


class NewDecision(Reviewed):
    start: Annotated[Offset, Field(examples=[2])]
    end: Annotated[Offset, Field(examples=[6])]
    replacement: Annotated[Name, Field(examples=["have"])]
    """The original itself rejects a change."""
    everywhere: bool = False


class Deletion(Choice):
    ids: Annotated[list[int], Field(max_length=1_000_000)]


class Retraining(Choice):
    dataset: Name | None = None
    """An id from /api/datasets: more pairs to learn from."""
    text: Annotated[str, Field(max_length=limits.TEXT_LENGTH)] = ""
    """The text under review. The job's result lists what the new model changes in it."""


class Ids(BaseModel):
    ids: list[int]


class Decided(Ids):
    is_new: bool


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
def decide(body: NewDecision, bench: Bench) -> Decided:
    """Record what a word is to be. It is on disk when this answers. A repeat is stored once."""
    reviewer, draft = body.opened(bench)
    span = body.start, body.end
    made = reviewer.decide(draft, *span, body.replacement, everywhere=body.everywhere)
    if body.document and not body.everywhere:
        bench.desk.tie(body.document, body.text, {made.id: span})
    return Decided(ids=[made.id], is_new=made.is_new)


@router.post("/approve")
def approve(body: Reviewed, bench: Bench) -> Ids:
    """Record every undecided change of a text as right for its place."""
    reviewer, draft = body.opened(bench)
    spans = reviewer.approve(draft)
    if body.document:
        bench.desk.tie(body.document, body.text, spans)
    return Ids(ids=list(spans))


@router.get("")
def list_decisions(bench: Bench, model: Option = None) -> Decisions:
    """Newest first. The models of a language share them."""
    made = bench.catalogue.store.all(bench.catalogue.offer(model).scope)
    in_force = {decision.id for decision in standing(made)}
    decisions = [
        Decision(
            **decision._replace(context=decision.words)._asdict(),
            everywhere=not decision.context,
            replaced=decision.id not in in_force,
        )
        for decision in reversed(made)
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
    catalogue = bench.catalogue
    offer = catalogue.untaught(catalogue.offer(body.model))
    decisions = learnable(offer.reviewer.normaliser, catalogue.store.all(offer.scope))
    dataset = bench.datasets.find(body.dataset) if body.dataset else None
    if dataset and offer.task == "clinical":
        raise NormbenchError("A cleaner does not learn from pairs. Drop the dataset.")
    # The model will hold words from notes.
    retrained_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = retrained_folder() / offer.retrained_id
    work = partial(tasks.retrain, offer.load, decisions, dataset, body.text, folder)
    order = jobs.Order("retraining", offer.retrained_id)
    return Job.of(bench.jobs.start(order, work, partial(catalogue.add_retrained, folder)))
