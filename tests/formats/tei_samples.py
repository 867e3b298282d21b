"""Small editions, written with [old|new] for a choice."""

import re

HEADER = """<teiHeader><fileDesc><title>loue</title></fileDesc><profileDesc><charDecl>
<glyph xml:id="v"><mapping type="standard">v</mapping></glyph>
</charDecl></profileDesc></teiHeader>"""


def edition(body, prologue=""):
    return (
        f'{prologue}<TEI xmlns="http://www.tei-c.org/ns/1.0">{HEADER}'
        f"<text xml:lang='en'><body><p>{body}</p></body></text></TEI>"
    )


def with_choices(text):
    return re.sub(r"\[([^][|]*)\|([^]]*)]", r"<choice><orig>\1</orig><reg>\2</reg></choice>", text)


def without_additions(xml):
    xml = re.sub(r"<choice><orig>(.*?)</orig><reg>[^<]*</reg></choice>", r"\1", xml, flags=re.S)
    return re.sub(r' norm="[^"]*"', "", xml)
