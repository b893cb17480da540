"""The scene as the browser gets it: all that replicates do not change. js/src/types.ts describes it."""

import itertools
from typing import Any

import numpy as np

from caviz.analysis.maps import Map
from caviz.analysis.means import design_effects
from caviz.analysis.summaries import headline
from caviz.charts.display import Display
from caviz.charts.scene import Scene
from caviz.designs.catalogue import choices_of
from caviz.designs.design import Design
from caviz.regions.modes import modes_of
from caviz.study.shuffle import can_shuffle
from caviz.widget.packing import pack
from caviz.widget.request import Request, limits_of
from caviz.widget.run import Run

_scene_ids = itertools.count(1)


def scene_of(run: Run, request: Request) -> tuple[Scene, dict[str, Any]]:
    """The scene, and its form for the browser. It is the same object until an option changes it."""
    limits, display = limits_of(run), request.display
    layers = {"individuals", "concentration"}.intersection(display.layers)
    key = (limits.planes(display), layers, layers and display.scaling)
    if run.cache.get("scene", (None,))[0] != key:
        scene = Scene(
            limits.model, limits.map, key[0], request.groups, request.max_points, request.colour_order
        )
        run.cache["scene"] = (key, scene, _describe(run, scene, display))
    return run.cache["scene"][1:]  # type: ignore[no-any-return]


def _design_effects(scene: Scene, design: Design, plane: tuple[int, ...]) -> str | None:
    if not design.survey:
        return None
    return pack(design_effects(scene.model, design, np.array(plane) - 1)[scene.shown])


def _titles(scene: Scene, on: Map, axis: int) -> dict[str, list[str]]:
    return {
        "usual": scene.axis_titles(on, axis, noisy=False),
        "noisy": scene.axis_titles(on, axis, noisy=True),
    }


def _describe(run: Run, scene: Scene, display: Display) -> dict[str, Any]:
    model, subject, limits = scene.model, run.subject, limits_of(run)
    design = run.plan.design
    modes = modes_of(model, design)
    maps = {on.name: on for on in (mode.map(model) for mode in modes)}
    planes = [
        {
            "axes": list(plane),
            "contribution": scene.contribution[p].tolist(),
            "cos2": scene.cos2[p].tolist(),
            "byAxis": {"contribution": pack(scene.by_axis[p][0]), "cos2": pack(scene.by_axis[p][1])},
            "tooltips": scene.tooltips(p),
            "designEffects": _design_effects(scene, design, plane),
            "titles": {name: [_titles(scene, on, axis) for axis in plane] for name, on in maps.items()},
            "bands": {
                name: pack(scene.bands(on, plane, display.scaling))
                for name, on in maps.items()
                if "concentration" in display.layers
            },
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
        "arrows": {"named": scene.arrows.named, "circle": scene.arrows.circle, "note": scene.arrows.note},
        "byImportance": scene.by_importance.tolist(),
        "groups": [{"name": name, "position": position} for name, position in scene.groups.items()],
        "variables": [variable.name for variable in model.variables],
        "keys": [[name, key] for name, key in scene.keys.items() if key != name],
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
                "testsIndependence": mode.tests_independence,
                "resamples": mode.offsets is not None,
            }
            for mode in modes
        ],
        "layers": limits.layers,
        "design": {"name": design.name, "text": design.describe(), "simple": design.simple},
        "designs": choices_of(design),
        "canShuffle": not subject.question and can_shuffle(model, design),
        "canReseed": design.n_given is None,
        "shuffled": subject.shuffled,
        "sampled": subject.sampling is not None,
        "question": subject.question,
        "variables_panel": subject.panel,
    }
