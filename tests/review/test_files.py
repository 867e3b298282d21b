"""What the page shows is what the file gets."""

import pytest

from normbench import NormbenchError
from normbench.review.draft import NO_TIES
from normbench.review.files import corrected_document, open_document
from normbench.review.uploads import Upload


def region(kind, *lines):
    line = '<TextLine custom="{}"><TextEquiv><Unicode>{}</Unicode></TextEquiv></TextLine>'
    content = "".join(line.format(custom, text) for text, custom in lines)
    return f'<TextRegion type="{kind}">{content}</TextRegion>'


TEI = """<TEI><text><sp><speaker>Browne</speaker><l>ye <foreign>loue</foreign> <gap/>selfe
<choice><orig>do</orig><reg>dough</reg></choice>e browne
<![CDATA[ye loue]]></l></sp></text></TEI>"""
PAGE = "<PcGts><Page>{}{}</Page></PcGts>".format(
    region("catch-word", ("loue", "")),
    region(
        "paragraph",
        ("ye lo-", ""),
        ("ue of Brow-", "person {offset:6; length:5;}"),
        ("ne and my selfe-", ""),
    ),
)


def opened(reviewer, content):
    upload = Upload(content.encode(), "a.xml")
    text, _, _, locks = open_document(upload, reviewer.normaliser.language)
    return upload, reviewer.draft(text, separate=True, locks=locks)


@pytest.mark.parametrize(
    ("content", "shown", "locked"),
    [
        (TEI, "Browne the loue selfe doughe brown ye loue", ["loue", "selfe", "doe", "ye", "loue"]),
        (PAGE, "the love of Browne and my selfe- loue", ["selfe", "loue"]),
    ],
)
def test_what_a_file_would_not_take_is_not_shown_or_approved(reviewer, content, shown, locked):
    _, draft = opened(reviewer, content)
    words = [word for _, own in reviewer.words(draft) for word in own]
    assert reviewer.result(draft).text.split() == shown.split()
    assert [word.original for word in words if word.status == "locked"] == locked
    assert len(reviewer.approve(draft)) == 2


def test_a_decision_is_refused_by_its_word_unless_it_reaches_the_file(reviewer):
    upload, draft = opened(reviewer, TEI.replace("Browne", "Iohn Browne"))

    def decide(word, form):
        start = draft.text.index(word)
        reviewer.decide(draft, start, start + len(word), form, everywhere=False)

    for word, cause in (("doe", "settled 'doe'"), ("Browne", "'Browne' as a name")):
        with pytest.raises(NormbenchError, match=cause):
            decide(word, "Brown")
    decide("Iohn", "John")
    assert b"<reg>John</reg>" in corrected_document(upload, reviewer, lambda _: NO_TIES)
