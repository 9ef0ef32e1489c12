"""A drawing as a PNG picture, for Word and for files of their own."""

from io import BytesIO
from typing import Any

import numpy as np

from sinkbook.reports.document.drawing import INK, TEXT_PX, Area, Drawing, Ground, Label, Line


def as_png(drawing: Drawing, sharpness: float = 2.5) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.patches import Polygon
    from matplotlib.transforms import Affine2D

    # At 72 to the inch, a point of type is one of the drawing's pixels.
    figure = Figure(figsize=(drawing.width / 72, drawing.height / 72), dpi=72 * sharpness)
    place = Affine2D().scale(sharpness, -sharpness).translate(0, drawing.height * sharpness)
    for order, mark in enumerate(drawing.marks):
        common: dict[str, Any] = {"transform": place, "zorder": order}
        if isinstance(mark, Ground):
            figure.add_artist(_patch(mark, common))
            continue
        common["color"] = mark.colour
        if isinstance(mark, Label):
            side = {"start": "left", "middle": "center", "end": "right"}[mark.anchor]
            common |= {"size": TEXT_PX - 1, "weight": "bold" if mark.bold else "normal", "family": "DejaVu Sans"}
            figure.text(mark.x, mark.y, mark.text, ha=side, parse_math=False, usetex=False, **common)
        elif isinstance(mark, Area):
            figure.add_artist(Polygon(mark.points, linewidth=0, **common))
        elif mark.points:
            common |= (
                {"lw": mark.width, "ls": "--" if mark.dashed else "-", "solid_capstyle": "butt"}
                if isinstance(mark, Line)
                else {"ls": "", "marker": "o", "ms": 2 * mark.radius, "mew": 0, "alpha": mark.opacity}
            )
            across, down = zip(*mark.points, strict=True)
            figure.add_artist(Line2D(across, down, **common))
    picture = BytesIO()
    figure.savefig(picture, format="png", dpi="figure", metadata={"Software": None})
    return picture.getvalue()


def _patch(ground: Ground, common: dict[str, Any]) -> Any:
    from matplotlib import rc_context
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    ends = np.cumsum([len(ring) for ring in ground.rings])
    codes = np.full(ends[-1], Path.LINETO)
    codes[ends - 1] = Path.CLOSEPOLY
    codes[[0, *ends[:-1]]] = Path.MOVETO
    path = Path(np.concatenate(ground.rings), codes)
    # Matplotlib hatches in the colour of the edge.
    edge = "white" if ground.hatch else INK
    with rc_context({"hatch.linewidth": 0.6}):
        return PathPatch(path, fc=ground.colour or "none", ec=edge, lw=ground.edge, hatch=ground.hatch * 3, **common)
