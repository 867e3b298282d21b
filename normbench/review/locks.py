"""Showing as the file will have them the words that it has settled, and its names."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

from normbench.core.changes import Change, Normalised, kind_of_change
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import HYPHENS
from normbench.core.spans import Span, shifted, spans_of
from normbench.formats import base
from normbench.languages.letter_forms import LetterForms
from normbench.normalisers.base import Candidate
from normbench.review.draft import Lock
from normbench.review.words import ShownWord, kind_of


def locks_of(passages: Sequence[base.Passage], text: str) -> list[Lock]:
    """What a format says of its passages, at the offsets of the text that it had normalised."""
    own = [list(_own_locks(passage)) for passage in passages]
    if not any(own):
        return []
    lines = [passage.result.original for passage in passages]
    locks: list[Lock] = []
    for found, span in zip(own, _found_in(text, lines), strict=True):
        if span:
            start, end = span
            locks += (lock.moved(start + lock.start, min(start + lock.end, end)) for lock in found)
    return locks


def _found_in(text: str, lines: Sequence[str]) -> Iterator[Span | None]:
    """The lines of a scanned page come in another order there, and with broken words mended."""
    if "\n".join(lines).rstrip("\n") == text:
        yield from spans_of(lines, gap=1)
        return
    whole_lines, asked = defaultdict[str, deque[Span]](deque), text.split("\n")
    for line, span in zip(asked, spans_of(asked, gap=1), strict=True):
        whole_lines[line].append(span)
    position = 0
    for line in lines:
        if whole_lines[line]:
            yield whole_lines[line].popleft()
            continue
        part = line.strip().rstrip("".join(HYPHENS))
        if (start := text.find(part, position)) < 0 and (start := text.find(part)) < 0:
            yield None
            continue
        position = start + len(part)
        yield start - line.index(part), position


def _own_locks(passage: base.Passage) -> Iterator[Lock]:
    readings = passage.result.changes
    yield from (Lock(change.start, change.end, change.replacement) for change in readings)
    read = {(change.start, change.end) for change in readings}
    yield from (Lock(*span) for span in passage.fixed if span not in read)
    yield from (Lock(*span, is_name=True) for span in passage.names)


def with_locks(
    text: str, words: Iterable[ShownWord], locks: Sequence[Lock], letter_forms: LetterForms
) -> list[ShownWord]:
    """Whatever touches a lock is shown as the file has it."""
    readings = [
        Change(start, end, text[start:end], reading, "spelling", 1.0)
        for start, end, reading, _ in locks
        if reading is not None and 0 <= start <= end <= len(text)
    ]
    shown, locked = [], [(reading.start, reading.end) for reading in readings]
    at_offset = defaultdict[int, list[Lock]](list)
    for lock in locks:
        for offset in _reach(lock, text):
            at_offset[offset].append(lock)
    for word in words:
        met = {lock for offset in range(word.start, word.end) for lock in at_offset.get(offset, ())}
        if not met:
            shown.append(word)
        elif all(lock.is_name for lock in met):
            shown.append(_as_name(word, letter_forms))
        else:
            locked.append((word.start, word.end))
    shown += (_locked(text, start, end, readings) for start, end in _merged(locked) if start < end)
    return sorted(shown, key=attrgetter("start"))


def require_open(
    text: str, start: int, end: int, form: str, locks: Iterable[Lock], letter_forms: LetterForms
) -> None:
    """Refuse a decision that would be missing from the file."""
    original, offsets = text[start:end], set(range(start, end))
    met = [lock for lock in locks if not offsets.isdisjoint(_reach(lock, text))]
    if not all(lock.is_name for lock in met):
        raise NormbenchError(f"The file has settled '{original}'. Change it in the file itself.")
    if met and _name_form(original, form, letter_forms) != form:
        raise NormbenchError(
            f"The file marks '{original}' as a name, so only letter forms such as ſ, u and v "
            "change. Respell it in the file itself."
        )


def _reach(lock: Lock, text: str) -> range:
    """The offsets that it holds. A lacuna holds the letters on both sides of it."""
    if lock.start == lock.end:
        return range(lock.start - 1, lock.end + 1)
    return range(max(lock.start, 0), min(lock.end, len(text)))


def _merged(spans: Iterable[Span]) -> list[Span]:
    """A reading may cover several words, or a letter of one."""
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _locked(text: str, start: int, end: int, readings: Iterable[Change]) -> ShownWord:
    own = (shifted(each, -start) for each in readings if start <= each.start and each.end <= end)
    result = Normalised(text[start:end], tuple(own))
    kind = kind_of(result.original, result.text)
    return ShownWord(start, end, result.original, [Candidate(result.text, 1.0)], kind, "locked")


def _as_name(word: ShownWord, letter_forms: LetterForms) -> ShownWord:
    form = _name_form(word.original, word.form, letter_forms)
    if form == word.form != word.original:
        return word._replace(options=word.options[:1], is_name=True)
    # The model's doubts are about a spelling that a name does not take.
    status = word.status if form == word.form else "proposed"
    options, kind = [Candidate(form, 1.0)], kind_of(word.original, form)
    return word._replace(options=options, kind=kind, status=status, is_name=True)


def _name_form(original: str, form: str, letter_forms: LetterForms) -> str:
    if form == original:
        return original
    change = Change(0, len(original), original, form, kind_of_change(original, form), 1.0)
    restricted = letter_forms.restricted(change)
    return restricted.replacement if restricted else original
