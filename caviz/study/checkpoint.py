"""A study's finished work on disk: a folder with ``study.json`` and one ``.npz`` file for each task."""

import json
import os
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import numpy as np

from caviz._base import CavizError
from caviz.study.trials import Outcomes

FORMAT = 2
_READABLE = (1, 2)


class Checkpoint:
    """Opens or starts a folder, and refuses one that belongs to other settings."""

    def __init__(self, folder: str | os.PathLike[str], settings: dict[str, Any]) -> None:
        self._folder = Path(folder)
        settings, header = json.loads(json.dumps(settings)), self._folder / "study.json"
        if header.exists():
            self._format, self._settings = self._check(header, settings)
            return
        if self._folder.is_file() or any(x.suffix != ".partial" for x in self._folder.glob("*")):
            raise CavizError(f"checkpoint={str(folder)!r} exists and is not a study. Name a new folder.")
        self._folder.mkdir(parents=True, exist_ok=True)
        self._settings = settings
        self._write_header()

    def load(self, first_sample: int) -> Outcomes | None:
        path = self._path(first_sample)
        if not path.exists():
            return None
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                part = {name: arrays[name] for name in ("hit", "area", "offset", "variance")}
                unknown = np.full(part["hit"].shape, np.nan)  # what format 1 did not record
                later = {"reliable": unknown, "joint_hit": unknown, "revision": np.ones(unknown.shape[:2])}
                return part | {name: arrays.get(name, default) for name, default in later.items()}
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise CavizError(f"{path} is damaged. Delete it, and the study will redo that part.") from error

    def save(self, first_sample: int, outcomes: dict[str, Any]) -> None:
        if self._format != FORMAT:  # so that an earlier caviz does not take the new samples for its own
            self._write_header()
        self._write(self._path(first_sample), lambda file: np.savez_compressed(file, **outcomes))

    def _write_header(self) -> None:
        text = json.dumps({"format": FORMAT, "settings": self._settings}, indent=1)
        self._write(self._folder / "study.json", lambda file: file.write(text.encode()))
        self._format = FORMAT

    def _path(self, first_sample: int) -> Path:
        return self._folder / f"samples-{first_sample:07d}.npz"

    def _check(self, header: Path, settings: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        try:
            stored = json.loads(header.read_bytes())
            version, theirs = stored["format"], dict(stored["settings"])
        except (ValueError, KeyError, TypeError) as error:
            raise CavizError(f"{header} is damaged. Restore it, or name a new folder.") from error
        if version not in _READABLE:
            raise CavizError(
                f"{header} has format {version!r}, and this caviz reads up to {FORMAT}. Upgrade caviz."
            )
        changes = [
            "the population" if name == "population" else f"{name} (was {theirs.get(name)!r}, now {value!r})"
            for name, value in settings.items()
            if theirs.get(name) != value
        ]
        if changes:
            raise CavizError(
                f"The study in {self._folder} has other settings: {', '.join(changes)}. "
                "Use the same ones to resume it, or name a new folder."
            )
        return version, settings

    @staticmethod
    def _write(path: Path, write: Callable[[IO[bytes]], object]) -> None:
        """A kill at any moment leaves the whole file or none."""
        partial = path.with_suffix(f".{os.getpid()}.partial")
        with partial.open("wb") as file:
            write(file)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
