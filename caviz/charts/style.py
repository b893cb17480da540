"""Colours, shapes, and the constants that lay out a map. The browser gets them from here."""

from typing import Any

#: By palette and theme: (marker, label) colours. The markers of "colour" are Okabe and Ito's, which are
#: safe for colour-blind readers, less the two that vanish on white or on black. Each label's colour is
#: its marker's, darkened or lightened to a contrast of at least 4.5 with the paper.
PALETTES = {
    "colour": {
        "light": [
            ("#0072B2", "#0066A0"),
            ("#D55E00", "#B34F00"),
            ("#009E73", "#007857"),
            ("#CC79A7", "#A8457B"),
            ("#E69F00", "#916400"),
            ("#56B4E9", "#1777AD"),
            ("#8C8C8C", "#666666"),
        ],
        "dark": [
            ("#0072B2", "#4AA3DB"),
            ("#D55E00", "#F08A3C"),
            ("#009E73", "#2FC49B"),
            ("#CC79A7", "#DB9BBF"),
            ("#E69F00", "#EDB53A"),
            ("#56B4E9", "#8CCDF1"),
            ("#8C8C8C", "#B0B0B0"),
        ],
    },
    "grey": {
        "light": [("#111111", "#101010"), ("#858585", "#6B6B6B"), ("#4D4D4D", "#404040")],
        "dark": [("#F2F2F2", "#F0F0F0"), ("#808080", "#9A9A9A"), ("#BABABA", "#C4C4C4")],
    },
}
COLOURS = [marker for marker, _ in PALETTES["colour"]["light"]]
#: Circle, square, triangle, diamond, inverted triangle, plus, star, hourglass. Their number shares no
#: factor with that of the colours, so 56 groups all differ, and 24 in grey.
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
#: An ellipse is a cardinal spline through this many points. With this tension it is true to 0.001%.
VERTICES, TENSION = 8, -0.125
MOST_PANELS = 36

#: Lengths are in ems, so that a map keeps its look at any font size.
RULES: dict[str, float] = {
    "regionMargin": 0.5,  # between the outermost region and the frame
    "pointMargin": 4,  # and the outermost point, where labels go
    "marginShare": 0.09,  # but neither takes more than this share of the panel
    "laneMargin": 0.8,  # above and below the intervals of a single axis, in lanes
    "marker": 0.42,  # half the width of a marker
    "fullOutlines": 45,  # more outlines in a panel are drawn paler, so that they do not hide the points
    "lineHeight": 1.15,
    "padding": 0.15,  # around a label's text
    "widestLine": 13,
    "mostLines": 4,
    "clearance": 0.3,  # a label without a leader is this much nearer to its marker than to any other
    "fill": 0.2,  # the share of a panel that labels may take before further ones must lie beside their point
    "mostLed": 60,  # and their number, since the search for their places takes its square
    "leading": 5,  # this many of the most important points are always labelled, as are the extreme ones
    "choices": 240,  # how many of its best spots a label considers
    "rounds": 7,  # of bargaining, in each of which a clash between labels costs twice as much
    # A spot costs its distance from the point, and:
    "squareCost": 0.12,  # times the square of that
    "leaderCost": 1,
    "inwardCost": 1.5,  # for lying toward the middle of the map
    "crossingCost": 3,  # for each leader that its leader crosses
    "strikeCost": 2,  # for each marker that its leader runs over
    "neighbourCost": 1,  # for each other marker right beside it
    "blockedCost": 1000,  # for hiding a marker or a leader, which only a label that is needed may do
}
NOTES = {
    "doubtful": "Dotted points and outlines are not reliable.",
    "supplementary": "Hollow points do not shape the axes.",
    "concentration": "Broad bands show where a category's individuals lie. They are not confidence regions.",
    "independence": "Lebart and Beh picture a test of independence: a point departs from it "
    "if its outline misses the origin.",
    "truth": "Crosses mark the true points; bold ones were missed.",
}


def swatch(position: int, palette: str, theme: str) -> dict[str, Any]:
    """The look of the group at this position."""
    colours = PALETTES[palette][theme]
    colour, text = colours[position % len(colours)]
    return {"colour": colour, "text": text, "shape": SHAPES[position % len(SHAPES)]}
