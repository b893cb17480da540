"""What the browser gets: a scene for each analysis and view, and complete snapshots of its regions.

js/src/types.ts describes both. Arrays travel as base64 of 32-bit floats, since JSON has no NaN.
"""

import base64
import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from caviz._base import CavizError, FloatArray
from caviz.analysis.fit import headline
from caviz.charts.display import Display, Limits
from caviz.charts.scene import Scene
from caviz.regions import comparison
from caviz.regions.bootstrap import bootstrap
from caviz.regions.evidence import FEWEST_REPLICATES, RARE, doubts, rare
from caviz.regions.formulas import View
from caviz.regions.hulls import peeled_hull
from caviz.regions.modes import Mode, modes_of
from caviz.regions.spread import fewest_replicates
from caviz.resampling.experiment import Kind, Main
from caviz.resampling.schemes import scheme_names
from caviz.resampling.supplied import ReadyMade
from caviz.study.shuffle import can_shuffle
from caviz.widget.code import Writer
from caviz.widget.run import Run
from caviz.widget.tracker import EXACT_UP_TO, Estimate, Tracker

SLIDER_LEVELS = np.arange(50, 100) / 100
_CLOUD_DOTS = 9000
_scene_ids = itertools.count(1)


@dataclass(frozen=True)
class Request:
    """The widget's options at one moment."""

    display: Display
    selection: list[tuple[str, str]]
    groups: Any
    max_points: int
    colour_order: list[str]
    extra_modes: tuple[str, ...] = ()

    def bare(self) -> "Request":
        """Without anything that takes time to work out."""
        return replace(self, display=replace(self.display, modes=[], layers=[]), selection=[])

    def modes(self, run: Run) -> list[Mode]:
        """The checked modes, and those in front that cost nothing more: their checkboxes need no kernel."""
        offered = modes_of(run.plan.model)
        wanted = {offered[0].name, *self.display.modes, *self.extra_modes}
        return [
            mode for mode in offered if mode.name in wanted or (mode.prominent and mode.experiment is Main)
        ]

    def experiments(self, run: Run) -> list[Kind]:
        """Those beside the main one that the snapshot draws on."""
        kinds = [mode.experiment for mode in self.modes(run) if mode.offsets] + self.for_comparison(run)
        return [kind for kind in dict.fromkeys(kinds) if kind is not Main]

    def for_comparison(self, run: Run) -> list[Kind]:
        if len(self.selection) != 2:
            return []
        model = run.plan.model
        return comparison.experiments_for(model, *(model.labels.index(point) for point in self.selection))


def limits_of(run: Run) -> Limits:
    return Limits(run.plan.model, run.plan.model.default_map, run.plan.n_axes)


def pack(values: Any) -> str:
    return base64.b64encode(np.asarray(values, dtype="<f4").tobytes()).decode("ascii")


def scene_of(run: Run, request: Request) -> tuple[Scene, dict[str, Any]]:
    """The scene, and its form for the browser. It is the same object until an option changes it."""
    limits, display = limits_of(run), request.display
    key = (limits.planes(display), "individuals" in display.layers and display.scaling)
    if run.cache.get("scene", (None,))[0] != key:
        scene = Scene(
            limits.model, limits.map, key[0], request.groups, request.max_points, request.colour_order
        )
        run.cache["scene"] = (key, scene, _describe(run, scene, display))
    return run.cache["scene"][1:]  # type: ignore[no-any-return]


def _describe(run: Run, scene: Scene, display: Display) -> dict[str, Any]:
    model, subject, limits = scene.model, run.subject, limits_of(run)
    modes = modes_of(model)
    maps = {on.name: on for on in (mode.map(model) for mode in modes)}
    planes = [
        {
            "axes": list(plane),
            "contribution": scene.contribution[p].tolist(),
            "cos2": scene.cos2[p].tolist(),
            "titles": {name: [scene.axis_title(on, axis) for axis in plane] for name, on in maps.items()},
            "individuals": {
                name: pack(scene.individuals(on, plane, display.scaling))
                for name, on in maps.items()
                if "individuals" in display.layers
            },
        }
        for p, plane in enumerate(scene.planes)
    ]
    return {
        "id": next(_scene_ids),
        "title": headline(model),
        "reason": subject.reason,
        "notes": [note for note in (*subject.fit.notes, scene.note) if note not in ("", subject.reason)],
        "points": scene.points,
        "byImportance": scene.by_importance.tolist(),
        "groups": [{"name": name, **swatch} for name, swatch in scene.groups.items()],
        "variables": [variable.name for variable in model.variables],
        "lines": scene.lines(),
        "planes": planes,
        "nAxes": limits.n_axes,
        "inertias": {
            name: {"name": on.inertia, "percent": model.percent(on)[:20].tolist()}
            for name, on in maps.items()
        },
        "modes": [
            {
                "name": mode.name,
                "label": mode.label,
                "explanation": mode.explanation,
                "map": mode.map(model).name,
                "front": mode.prominent or mode is modes[0],
                "resamples": mode.offsets is not None,
            }
            for mode in modes
        ],
        "layers": limits.layers,
        "scheme": run.plan.scheme.name,
        "schemes": list(scheme_names(model)),
        "canShuffle": can_shuffle(model),
        "canReseed": not isinstance(run.plan.scheme, ReadyMade),
        "shuffled": subject.shuffled,
        "sampled": subject.sampling is not None,
    }


def snapshot_of(run: Run, n: int, request: Request) -> dict[str, Any]:
    """The regions of the first ``n`` replicates."""
    scene, described = scene_of(run, request)
    display, at_rest = request.display, n >= run.limit
    levels = np.union1d(SLIDER_LEVELS, [display.level])
    old, trackers, panels = run.cache.get("trackers", {}), {}, []
    for (p, plane), mode in itertools.product(enumerate(scene.planes), request.modes(run)):
        key = (mode.name, plane, display.scaling, display.critical, *levels)
        view = View(scene.model, mode.map(scene.model), np.array(plane) - 1, display.scaling)
        trackers[key] = tracker = old.get(key) or Tracker(run, mode, view, display.critical, levels)
        estimate = tracker.estimate(min(n, run.available(mode.experiment)), exact=at_rest)
        panel = _panel(scene, mode, tracker, estimate) | {"plane": p}
        if mode.name in display.modes and mode.offsets and estimate.n:
            panel |= _layers(run, scene, display, tracker, estimate, at_rest)
        if run.subject.sample is not None:
            panel |= _truth(run, scene, mode, view, estimate, levels, key[:4])
        panels.append(panel)
    run.cache["trackers"] = trackers
    return {
        "scene": described["id"],
        "levels": levels.tolist(),
        "fewest": [fewest_replicates(level) for level in levels],
        "panels": panels,
        "reordered": float(run.replicates(Main, 0, n)["reordered"].mean()) if n else 0.0,
        "comparison": _comparison(run, n, request) if len(request.selection) == 2 else "",
        "madeFor": {"level": display.level, "selection": request.selection},
        "code": _code(run, n),
    }


def _panel(scene: Scene, mode: Mode, tracker: Tracker, estimate: Estimate) -> dict[str, Any]:
    spread, shown, model = estimate.spread, scene.shown, scene.model
    reasons = doubts(model, mode, spread, estimate.n, tracker.caution)
    if mode.offsets and estimate.n < FEWEST_REPLICATES:  # nothing is drawn yet, so nothing is in doubt
        reasons = [RARE if flag else "" for flag in rare(model)]
    covariance = spread.in_plane()[1][shown].reshape(-1, 4)[:, [0, 3, 1]]
    return {
        "mode": mode.name,
        "n": estimate.n,
        "points": pack(
            np.column_stack([scene.placed(spread.centre), covariance, tracker.reach(estimate, shown)])
        ),
        "critical": pack(estimate.critical[shown]),
        "error": pack(estimate.error),
        "caution": tracker.caution,
        "doubts": {str(i): reasons[point] for i, point in enumerate(shown) if reasons[point]},
    }


def _layers(
    run: Run, scene: Scene, display: Display, tracker: Tracker, estimate: Estimate, at_rest: bool
) -> dict[str, Any]:
    def offsets(start: int, stop: int) -> FloatArray:
        spread = tracker.spread(start, stop)
        return (spread.cloud() - spread.in_plane()[0][:, None])[scene.shown]

    n, trace = estimate.n, tracker.trace(estimate)
    layers: dict[str, Any] = {"trace": {"n": list(trace), "radius": pack(list(trace.values()))}}
    if run.stepping:
        layers["latest"] = pack(offsets(n - 1, n))
    if run.stepping or "cloud" in display.layers:
        layers["cloud"] = pack(offsets(0, min(n, _CLOUD_DOTS // len(scene.shown), 500)))
    if "hulls" in display.layers:
        clouds = offsets(0, n if at_rest else min(n, EXACT_UP_TO))
        layers["hulls"] = {
            str(i): pack(peeled_hull(clouds[i], display.level))
            for i, point in enumerate(scene.points)
            if point["variable"] in display.ellipses or display.facet == "variable"
        }
    return layers


def _truth(
    run: Run, scene: Scene, mode: Mode, view: View, estimate: Estimate, levels: FloatArray, key: Any
) -> dict[str, Any]:
    """The true points, which of them each region holds, and the count over all finished samples."""
    subject = run.subject
    assert subject.sample is not None
    assert subject.sampling is not None
    if "truth" not in run.cache:
        run.cache["truth"] = subject.sample.place_truth(run.plan)
    offsets = run.cache["truth"].offsets(mode, view)
    hits = estimate.spread.holds(offsets, estimate.critical)
    tally = subject.sampling.tally.setdefault(key, {})
    if estimate.n >= run.target or not mode.offsets:
        tally[subject.seed] = (hits[:, np.isin(levels, SLIDER_LEVELS)].sum(axis=0), len(hits))
    count = {
        "samples": len(tally),
        "points": sum(points for _, points in tally.values()),
        "hits": sum((held for held, _ in tally.values()), 0 * SLIDER_LEVELS).tolist(),
    }
    places = scene.placed(view.centre + offsets)
    return {"truth": pack(places), "held": pack(hits[scene.shown]), "tally": count}


def _comparison(run: Run, n: int, request: Request) -> str:
    if n < max(run.limit, FEWEST_REPLICATES) or min(map(run.available, request.for_comparison(run))) < n:
        return "The two selected points will be compared when the replicates are in."
    (a, b), display = request.selection, request.display
    try:
        return repr(comparison.compare(run.evidence(n), a, b, None, display.level, display.axes))
    except CavizError as error:
        return str(error)


def _code(run: Run, n: int) -> str:
    """The lines that make ``boot``. The browser adds the call of `plot`, as it has the latest options."""
    subject, plan = run.subject, run.plan
    last, remark = n or run.target, ""
    if plan.scheme.name == "balanced" and last not in plan.ends:
        last = min(end for end in plan.ends if end > last)
        remark = "# A balanced run cannot be cut short, so this gives its finished regions.\n"
    ends = [min(end, last) for end in plan.ends]
    runs = [high - low for low, high in itertools.pairwise(ends) if high > low]
    if plan.scheme.name != "balanced" and "matched" not in (m.name for m in modes_of(plan.model)):
        runs = [ends[-1]]  # only a balanced run depends on where it ends
    written = [f"n_resamples={runs[0]}", f"rng={plan.seed}", *map("=".join, subject.written.items())]
    options = {name: value for name, value in subject.options.items() if name not in subject.written}
    call = Writer({}).call(bootstrap, subject.code, *written, **options)
    imports = "import pandas as pd\nimport caviz" if "pd.DataFrame(" in subject.code else "import caviz"
    return f"{imports}\n\n{remark}boot = {call}" + "".join(f".extend({more})" for more in runs[1:])
