"""A chart as an SVG file of its own, for a paper: black on white, with no style sheet."""

import base64
import re
from copy import deepcopy
from xml.etree.ElementTree import Element, tostring

from normbench.evaluation.page.markup import SERIES_COLOURS, Node, card, tag

_INK, _FAINT, _RULE = "#22252a", "#666c75", "#e3e0d8"
_LOOKS = {
    "label": {"fill": _INK},
    "strong": {"fill": _INK, "font-weight": "bold"},
    "tick": {"fill": _FAINT, "font-size": "11"},
    "grid": {"stroke": _RULE},
    "curve": {"fill": "none", "stroke-linejoin": "round"},
    "ring": {"fill": "#ffffff"},
    "band": {"stroke": "none", "fill-opacity": "0.18"},
    "dot": {"stroke-width": "0.5"},
    **{
        f"colour-{number}": {"fill": colour, "stroke": colour, "stroke-width": "1.8"}
        for number, colour in enumerate(SERIES_COLOURS)
    },
}
_MARGIN = 6
_LEGEND_COLUMNS = 3
_LEGEND_ROW_HEIGHT = 18


def chart_card(title: str, chart: Element, *lead: Node) -> Element:
    """The chart under its title, with a link that saves it."""
    content = base64.b64encode(svg_file(chart).encode()).decode()
    name = "-".join(re.findall(r"\w+", _drawing(chart).get("aria-label", title).lower()))
    link = tag(
        "a",
        "Download SVG",
        href=f"data:image/svg+xml;base64,{content}",
        download=f"{name}.svg",
        class_="download",
    )
    return card(title, *lead, chart, link)


def svg_file(chart: Element) -> str:
    drawing = deepcopy(_drawing(chart))
    width, height = map(float, drawing.attrib["viewBox"].split()[2:])
    # On the page the legend is a list below the drawing.
    bottom = height
    for number, item in enumerate(chart.iter("li")):
        row, column = divmod(number, _LEGEND_COLUMNS)
        x, bottom = 8 + column * width / _LEGEND_COLUMNS, height + (row + 1) * _LEGEND_ROW_HEIGHT
        drawing.append(tag("circle", cx=x, cy=bottom - 4, r=3, class_=item.attrib["class"]))
        drawing.append(tag("text", item.text or "", x=x + 10, y=bottom, class_="label"))
    for element in drawing.iter():
        element.attrib.update(_LOOKS.get(element.attrib.pop("class", ""), {}))
    size = f"{width + 2 * _MARGIN:g}", f"{bottom + 2 * _MARGIN:g}"
    drawing.attrib |= {
        "xmlns": "http://www.w3.org/2000/svg",
        "viewBox": f"-{_MARGIN} -{_MARGIN} {size[0]} {size[1]}",
        "width": size[0],
        "height": size[1],
        "font-family": "Helvetica, Arial, sans-serif",
        "font-size": "12.5",
    }
    return tostring(drawing, encoding="unicode")


def _drawing(chart: Element) -> Element:
    return next(chart.iter("svg"))
