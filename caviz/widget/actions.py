"""What the page asks for that replaces the run: a seed, a scheme, a shuffle, a sample, other data."""

import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from caviz import datasets
from caviz._base import CavizError
from caviz.widget import subject as subjects
from caviz.widget.code import Writer
from caviz.widget.run import Run, Settings
from caviz.widget.subject import Subject

LARGEST_UPLOAD = 200 * 2**20


class Actions:
    """Each method gives a job that makes the next run."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self._settings, self._seed = settings, seed
        self._unshuffled: Run | None = None
        self._shuffles = 0
        self._upload = bytearray()

    def job(self, message: dict[str, Any], buffers: list[Any], run: Run | None) -> Callable[[], Run] | None:
        match message["type"]:
            case "example":
                return lambda: self._start(subjects.of_data(datasets.load(message["name"]), Writer({})))
            case "upload":
                return self._receive(message, buffers)
            case "seed" if run:
                return lambda: self._again(run.subject, run, run.plan.seed + 1)
            case "resampling" if run:
                options = run.subject.options | {"resampling": message["name"], "zero_mean": 0.0}
                return lambda: self._again(
                    replace(run.subject, options=options, written={}), run, run.plan.seed
                )
            case "shuffle" if run:
                self._unshuffled = source = (run.subject.shuffled and self._unshuffled) or run
                self._shuffles += 1
                return lambda: self._quick(subjects.shuffled(source.subject, self._shuffles), run)
            case "unshuffle" if run and run.subject.shuffled and (real := self._unshuffled):
                return lambda: real
            case "sample" if run and (sampling := run.subject.sampling):
                old = run.subject
                return lambda: self._quick(
                    subjects.like(old, subjects.of_sample(sampling, old.seed + 1)), run
                )
        return None

    def _start(self, subject: Subject) -> Run:
        return Run(subject, self._settings, self._seed)

    def _again(self, subject: Subject, old: Run, seed: int) -> Run:
        pace = "step" if old.stepping else "watch" if old.paced else "instant"
        return Run(subject, replace(self._settings, n_resamples=old.target, pace=pace), seed)

    def _quick(self, subject: Subject, old: Run) -> Run:
        """Here the point is the finished picture, not the way there."""
        return Run(subject, replace(self._settings, pace="instant"), old.plan.seed)

    def _receive(self, message: dict[str, Any], buffers: list[Any]) -> Callable[[], Run] | None:
        """A file comes in pieces, because a Jupyter server drops large messages."""
        if message["size"] > LARGEST_UPLOAD:
            raise CavizError(
                f"{message['name']} is larger than {LARGEST_UPLOAD // 2**20} MB, too large to upload. "
                "Pass its path to caviz.explore() instead."
            )
        if message["offset"] == 0:
            self._upload = bytearray()
        if message["offset"] != len(self._upload):
            raise CavizError(f"A part of {message['name']} was lost on the way. Choose the file again.")
        self._upload += b"".join(buffers)
        if len(self._upload) < message["size"]:
            return None
        file, self._upload = io.BytesIO(self._upload), bytearray()
        file.name = message["name"]
        return lambda: self._start_upload(file)

    def _start_upload(self, file: io.BytesIO) -> Run:
        try:
            return self._start(subjects.of_data(file, Writer({})))
        except CavizError as error:
            if "=" not in str(error):
                raise
            way = f"Change the file, or give such options in a cell: caviz.explore({file.name!r}, ...)"
            raise CavizError(f"{error}\n{way}") from error
