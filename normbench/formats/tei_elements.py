"""What the elements of TEI P5 mean for the spelling of the text."""

import re

from normbench.core.line_breaks import HYPHENS
from normbench.formats.xml_nodes import Element


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


UNSEEN = _names(
    "teiHeader facsimile standOff note noteGrp del surplus metamark desc figDesc witDetail wit "
    "listWit interp interpGrp index formula code egXML binaryObject idno fs certainty precision "
    "span spanGrp respons xenoData rt"
)
"""Not the source's running text, and no interruption of it."""

SOURCE_SIDES = ("orig", "sic", "abbr", "am")
EDITOR_SIDES = ("reg", "corr", "expan", "ex")

_PLAIN_TEXT = _names(
    "altIdent att charName collection constraint defaultVal depth dim f geo gi glyphName height "
    "ident institution localName locus mapping measureGrp memberOf msName oRef oVar "
    "outputRendition pRef pVar postBox postCode repository series string tag unicodeName val "
    "value width"
)
WITHOUT_CHOICE = _PLAIN_TEXT | _names(
    "am c ex g m subst binaryObject code egXML formula idno interp xenoData"
)
"""The schema lets these hold no `choice`."""

SETTLED = _PLAIN_TEXT | _names("foreign orig reg sic corr abbr expan")
"""Someone has decided on these already, or they are not words of the language. They serve as
context."""

NAMES = _names(
    "name persName placeName orgName geogName objectName eventName addName forename surname "
    "genName nameLink settlement country region district bloc street origPlace speaker role actor "
    "roleName rs bibl biblStruct biblFull title author editor docAuthor publisher pubPlace"
)

BREAKS = _names("lb pb cb gb")
GLYPHS = _names("g c")
WITHIN_WORDS = BREAKS | GLYPHS | _names("hi seg pc emph unclear supplied damage add am ex anchor m")
"""What may be enclosed in an `orig` along with the word that it interrupts."""

INLINE = WITHIN_WORDS | _names(
    "w phr cl name persName placeName orgName geogName objectName eventName roleName addName "
    "forename surname genName nameLink settlement country region district bloc rs ref ptr date "
    "time num measure unit title term q said soCalled mentioned distinct gloss subst mod restore "
    "retrace secl milestone handShift addSpan delSpan damageSpan rhyme caesura ruby rb foreign "
    "orig reg sic corr abbr expan"
)
"""A word goes on across their tags."""

BLOCKS = _names(
    "p ab l lg line head list item label table row cell sp speaker stage div floatingText opener "
    "closer dateline byline salute signed postscript trailer addrLine titlePart castItem u zone"
)
"""Paragraphs, even amid text. Other elements are paragraphs only where no text surrounds them."""

ASIDES = _names("fw figure")
"""Passages of their own, which the paragraph around them flows past."""

_COPIED_FURNITURE = re.compile("catch|[ck]ustod|reclam|sig|num|^bot|^foot", re.IGNORECASE)
_HYPHEN_GLYPH = re.compile("hyph|shy$", re.IGNORECASE)


def is_catchword(element: Element) -> bool:
    """Or a signature or page number: all that `fw` holds, but for running titles."""
    if element.name != "fw":
        return False
    if kind := element.get("type"):
        return _COPIED_FURNITURE.search(kind) is not None
    at_the_foot = _COPIED_FURNITURE.search(element.get("place")) is not None
    return at_the_foot or element.text.rstrip().endswith(HYPHENS)


def continues_word(element: Element) -> bool:
    if element.attributes.get("break") == "no" and element.name not in ASIDES:
        return True
    return element.name == "g" and _HYPHEN_GLYPH.search(element.get("ref")) is not None


def side_of(choice: Element, names: tuple[str, ...]) -> Element | None:
    return next((side for name in names if (side := choice.child(name))), None)


def variants_of(apparatus: Element) -> list[Element]:
    """The lemma first, if there is one."""
    variants = []
    for child in apparatus.child_elements:
        if child.name == "rdgGrp":
            variants += variants_of(child)
        elif child.name in ("lem", "rdg"):
            variants.append(child)
    return sorted(variants, key=lambda variant: variant.name != "lem")
