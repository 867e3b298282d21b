"""Whether the dot after an abbreviation is its own, and goes when it is written out."""

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line

LEADS = "@leads"
"""The cue of a sense that cannot end a sentence, like `approximately`."""


def owns_dot(knowledge: Knowledge, line: Line, place: int, form: str) -> bool:
    """A dot that may end the sentence stays: one too many does less harm than one too few."""
    word = line.words[place]
    if line.text[word.end : word.end + 1] != ".":
        return False
    rest = line.text[word.end + 1 : min(word.end + 4, line.end)]
    following = rest.lstrip()[:1]
    if not following:
        return False
    if following in ",;:)":
        return "." in word.text or (following != ")" and rest[1:2] == " ")
    if not rest[0].isspace():
        return False
    if not knowledge.needs_evidence:
        return _seems_own_in_version_1(knowledge, line, place, form, following)
    return _sentence_goes_on(knowledge, line, place, form, following)


def _sentence_goes_on(
    knowledge: Knowledge, line: Line, place: int, form: str, following: str
) -> bool:
    profile, word = knowledge.profile, line.words[place]
    senses = [s for s in knowledge.inventory.get(word.key, ()) if s.text.lower() == form.lower()]
    has_inner_dots = "." in word.text
    if any(LEADS in sense.cues for sense in senses) or (has_inner_dots and place in line.run_on):
        return True
    if has_inner_dots and any(f">{line.key(place + 2)}" in sense.cues for sense in senses):
        return following.islower()  # p.r.n. pain
    if has_inner_dots and form.split()[-1].lower() in profile.stop_words:
        return True
    is_dotted = has_inner_dots or any(
        written.endswith(".") for sense in senses for written, _ in sense.listings
    )
    if line.is_mixed_case and following.isupper():
        return False
    if line.key(place + 2) in profile.joiners:
        return is_dotted or not word.text.isupper()
    if is_dotted and not has_inner_dots and line.opens_sentence(place):
        return True
    starts_with_capital = line.is_mixed_case and line.words[0].text[0].isupper()
    return (
        profile.dots_abbreviations
        and is_dotted
        and starts_with_capital
        and not word.text.isupper()
        and following.islower()
    )


def _seems_own_in_version_1(
    knowledge: Knowledge, line: Line, place: int, form: str, following: str
) -> bool:
    has_inner_dots = "." in line.words[place].text
    if form.split()[-1].lower() in knowledge.profile.stop_words:
        return has_inner_dots
    if line.is_mixed_case:
        return following.islower()
    return has_inner_dots and following.isalpha()
