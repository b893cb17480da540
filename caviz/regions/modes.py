"""The modes. One entry here is all that the API, the charts, the widget and the study need."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from caviz._base import CavizError, FloatArray, IntArray, check_option, listing
from caviz.analysis import maps
from caviz.analysis.maps import Map
from caviz.analysis.model import Model
from caviz.regions import delta, formulas
from caviz.regions.formulas import View
from caviz.resampling.assigned import MOST_INDIVIDUALS, Assigned, can_assign
from caviz.resampling.experiment import Kind, Main, Replicates
from caviz.resampling.shrunk import MOST_ANSWERS, Shrunk, can_shrink


@dataclass(frozen=True)
class Mode:
    """A way to draw regions. It has ``offsets`` from an ``experiment``, or else a ``covariance``."""

    name: str
    explanation: str
    scope: str  # where it applies, in words
    applies: Callable[[Model], bool]
    offsets: Callable[[View, Replicates], FloatArray] | None = None
    covariance: Callable[[View], FloatArray] | None = None
    experiment: Kind = Main
    map: Callable[[Model], Map] = lambda model: model.default_map
    caution: Callable[[Model, IntArray], str] = lambda model, axes: ""  # why not to trust it here
    prominent: bool = False  # shown in front in the widget, not behind "More"
    aims_at_own_map: bool = False  # its target is the population's own map, not its projected profiles
    experimental: bool = False

    @property
    def label(self) -> str:
        return self.name.capitalize()


def _kinds(*kinds: str) -> Callable[[Model], bool]:
    return lambda model: model.kind in kinds


_MODES = [
    Mode(
        "complete",
        "Refits the map to every resample, so it counts the uncertainty of the axes too.",
        "tables",
        _kinds("ca", "nsca", "ca_replicated"),
        formulas.complete,
        prominent=True,
    ),
    Mode(
        "corrected",
        "Refits every resample and allows for the Burt diagonal, which never varies.",
        "MCA",
        _kinds("mca"),
        formulas.corrected,
        prominent=True,
    ),
    Mode(
        "matched",
        "Experimental: pairs each resampled individual with a similar one, then refits.",
        f"the indicator and doubled variants of MCA, up to {MOST_INDIVIDUALS:,} unweighted individuals",
        can_assign,
        formulas.assigned,
        experiment=Assigned,
        map=lambda model: model.map,
        experimental=True,
    ),
    Mode(
        "total",
        "Shows where each resample's own map puts the point, turning of the axes included.",
        "all fits",
        lambda model: True,
        formulas.total,
        aims_at_own_map=True,
    ),
    Mode(
        "adjusted",
        "The same map without that allowance, so its regions are too small.",
        "MCA",
        _kinds("mca"),
        formulas.complete,
        prominent=True,
    ),
    Mode(
        "unadjusted",
        "The raw Burt map, whose diagonal pushes points outward.",
        "MCA",
        _kinds("mca"),
        formulas.complete,
        map=lambda model: maps.BURT,
        prominent=True,
    ),
    Mode(
        "partial",
        "Keeps the sample's axes fixed, so noise can look like structure.",
        "all fits",
        lambda model: True,
        formulas.partial,
        prominent=True,
    ),
    Mode(
        "calibrated",
        "Resamples a less associated population, to hold its level on weak data.",
        f"CA, and MCA of up to {MOST_ANSWERS:,} answers",
        can_shrink,
        formulas.calibrated,
        experiment=Shrunk,
        prominent=True,
    ),
    Mode(
        "procrustes",
        "As Total, after turning each resample's map to fit the sample's.",
        "all fits",
        lambda model: True,
        formulas.rotated,
        aims_at_own_map=True,
    ),
    Mode(
        "delta",
        "A formula that approximates Total without resampling.",
        f"fits of up to {delta.MOST_POINTS:,} points",
        lambda model: len(model.active) <= delta.MOST_POINTS,
        covariance=formulas.linearised,
        caution=delta.caution,
        aims_at_own_map=True,
    ),
    Mode(
        "barycentric",
        "The standard error of a category's mean individual, as FactoMineR draws it.",
        "MCA",
        _kinds("mca"),
        covariance=formulas.barycentric,
        map=lambda model: maps.BURT,
    ),
]
MODES = {mode.name: mode for mode in _MODES}


def modes_of(model: Model) -> list[Mode]:
    """The modes that apply to a fit. The first is its default."""
    return [mode for mode in MODES.values() if mode.applies(model)]


def find_mode(model: Model, name: str | None) -> Mode:
    available = modes_of(model)
    if name is None:
        return available[0]
    names = [mode.name for mode in available]
    if isinstance(name, str) and name in MODES and name not in names:
        raise CavizError(
            f"mode={name!r} does not apply to this fit: it is for {MODES[name].scope}. "
            f"Use one of {listing(names, 20)}."
        )
    return MODES[check_option("mode", name, names)]


def find_modes(model: Model, names: Any) -> list[Mode]:
    """The modes for a name, several names or None, without repeats."""
    several = names if isinstance(names, list | tuple) else [names]
    return list(dict.fromkeys(find_mode(model, name) for name in several))
