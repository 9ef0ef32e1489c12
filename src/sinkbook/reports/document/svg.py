"""A drawing's marks as SVG."""

from collections.abc import Callable, Iterable, Sequence

from markupsafe import escape

from sinkbook.book import Cell, Parameter
from sinkbook.reports.document.drawing import INK, Area, Dots, Ground, Line, Mark

#: Wraps markup in a link to a figure's explanation.
Linked = Callable[[str, Cell | Parameter | None], str]
#: The strokes of each hatch, on a tile of 6 pixels.
_HATCHES = {
    "-": "M0,3h6",
    "|": "M3,0v6",
    "+": "M0,3h6M3,0v6",
    "/": "M0,6L6,0",
    "\\": "M0,0L6,6",
    "x": "M0,6L6,0M0,0L6,6",
    ".": "M2.5,2.5h1v1h-1z",
}


def svg_marks(marks: Iterable[Mark], name: str, linked: Linked) -> str:
    """`name` starts the ids of its patterns, so no other drawing on the page may have it."""
    return "".join(_mark(mark, f"{name}-{at}", linked) for at, mark in enumerate(marks))


def _mark(mark: Mark, name: str, linked: Linked) -> str:
    match mark:
        case Area():
            return f'<polygon points="{_points(mark.points)}" fill="{mark.colour}"/>'
        case Ground():
            return _ground(mark, name)
        case Line():
            stroke = f'stroke="{mark.colour}" stroke-width="{mark.width}"'
            if mark.dashed:
                stroke += ' stroke-dasharray="5 3"'
            return f'<polyline points="{_points(mark.points)}" fill="none" {stroke}/>'
        case Dots():
            dots = "".join(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{mark.radius}"/>' for x, y in mark.points)
            return f'<g fill="{mark.colour}" fill-opacity="{mark.opacity}">{dots}</g>'
    look = f'text-anchor="{mark.anchor}" fill="{mark.colour}"'
    if mark.bold:
        look += ' font-weight="650"'
    return linked(f'<text x="{mark.x:.1f}" y="{mark.y:.1f}" {look}>{escape(mark.text)}</text>', mark.source)


def _ground(ground: Ground, name: str) -> str:
    path = "".join(f"M{_points(ring.tolist())}Z" for ring in ground.rings)
    edge = f' stroke="{INK}" stroke-width="{ground.edge}"' if ground.edge else ""
    if not ground.hatch:
        return f'<path d="{path}" fill="{ground.colour or "none"}"{edge}/>'
    return (
        f'<pattern id="{name}" width="6" height="6" patternUnits="userSpaceOnUse">'
        f'<rect width="6" height="6" fill="{ground.colour}"/>'
        f'<path d="{_HATCHES[ground.hatch]}" stroke="#fff" stroke-width="0.6"/></pattern>'
        f'<path d="{path}" fill="url(#{name})"{edge}/>'
    )


def _points(points: Sequence[Sequence[float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
