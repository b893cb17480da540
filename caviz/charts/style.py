"""Colours, shapes and line styles."""

#: Okabe and Ito's colour-blind-safe colours, less the two that vanish on white or on black.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C8C8C"]
#: Circle, square, triangle, diamond, inverted triangle, plus, star, hourglass. Their number shares no
#: factor with that of the colours, so 56 groups all differ.
SHAPES = [
    "M1,0A1,1,0,1,1,-1,0A1,1,0,1,1,1,0Z",
    "M-.9,-.9H.9V.9H-.9Z",
    "M0,-1.2L1.15,.85H-1.15Z",
    "M0,-1.25L1.25,0L0,1.25L-1.25,0Z",
    "M0,1.2L1.15,-.85H-1.15Z",
    "M-.4,-1.1H.4V-.4H1.1V.4H.4V1.1H-.4V.4H-1.1V-.4H-.4Z",
    "M0,-1.3L.4,-.4L1.3,0L.4,.4L0,1.3L-.4,.4L-1.3,0L-.4,-.4Z",
    "M-1,-1H1L.3,0L1,1H-1L-.3,0Z",
]
#: Overlaid modes take these in turn.
DASHES = {
    "solid": [1, 0],
    "dashed": [6, 3],
    "dash-dot": [8, 3, 2, 3],
    "long dashes": [14, 4],
    "dash-dot-dot": [8, 3, 2, 3, 2, 3],
}
DOUBTFUL_DASH = [1, 3]
#: Ink and paper.
THEMES = {"light": ("#1f2328", "#ffffff"), "dark": ("#e6e6e6", "#16181d")}
FONT = "Arial, Helvetica, Liberation Sans, sans-serif"
FONT_SIZE = 11
#: Vertices of an ellipse. A spline through this many is within 0.01% of it.
VERTICES = 24
DOUBT_NOTE = "Hollow points and dotted outlines are not reliable"


def swatch(position: int) -> dict[str, str]:
    return {"colour": COLOURS[position % len(COLOURS)], "shape": SHAPES[position % len(SHAPES)]}
