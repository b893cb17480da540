"""A fitted two-way table."""

import numpy as np

from caviz._base import FloatArray
from caviz.analysis import maps
from caviz.analysis.geometry import directions
from caviz.analysis.model import Model, notes_given, sample_size
from caviz.analysis.table_geometry import TableGeometry
from caviz.data import Table

_TITLES = {
    "ca": "Correspondence analysis",
    "nsca": "Non-symmetric correspondence analysis",
    "ca_replicated": "Correspondence analysis of replicated tables",
}


class TableModel(Model):
    """CA; NSCA if a side is the ``response``; CA of a mean if the ``stack`` of its tables is given."""

    def __init__(
        self,
        table: Table,
        *,
        n: int | None = None,
        response: int | None = None,
        stack: FloatArray | None = None,
    ) -> None:
        self.table, self.response, self.stack = table, response, stack
        self.data_notes = notes_given(table.notes, n)
        self.kind = "nsca" if response is not None else "ca" if stack is None else "ca_replicated"
        self.title = _TITLES[self.kind]
        self.map = self.default_map = maps.TABLE if response is None else maps.NSCA
        self.variables = (table.rows, table.columns)
        self.active = np.concatenate([table.active_rows, table.active_columns])
        self.is_row = np.arange(len(self.active)) < len(table.active_rows)

        margins = np.concatenate([table.counts @ table.active_columns, table.active_rows @ table.counts])
        total = float(margins[self.is_row & self.active].sum())
        self.masses = np.where(self.active, margins / total, 0.0)
        is_response = self.is_row == (response == 0) if response is not None else False
        self.weights = np.where(self.active & is_response, 1.0, self.masses)

        counts = table.counts
        if stack is not None:
            self.n, self.observations = float(len(stack)), np.full(len(margins), float(len(stack)))
        else:
            self.n = sample_size(counts, total, n)
            if self.n not in (None, total):
                counts, margins = counts * (self.n / total), margins * (self.n / total)
            self.observations = margins
            if n is None and self.n is not None:
                self.data_notes += self._percentage_note()
        self._solve(TableGeometry(table.active_rows, table.active_columns, response), counts)

    def _percentage_note(self) -> tuple[str, ...]:
        """Rounded percentages are whole numbers, so they would pass for counts."""
        for name, side in (("row", self.is_row), ("column", ~self.is_row)):
            slack = min(3.0, np.count_nonzero(self.active & ~side) / 2)
            if (np.abs(self.observations[self.active & side] - 100) <= slack).all():
                return (
                    f"Every {name} adds up to about 100. The cells were taken as {self.n:,.0f} counts. "
                    "If they are percentages, give the true sample size with n=.",
                )
        return ()

    def with_n(self, n: int) -> "TableModel":
        return TableModel(self.table, n=n, response=self.response, stack=self.stack)

    def total_inertia(self, on: maps.Map) -> float:
        return float(np.sum(self.values**2))

    def place(self, which: int, counts: FloatArray) -> FloatArray:
        """Principal coordinates of new rows (``which`` is 0) or columns, from their active counts."""
        sides = self.solution.sides
        onto = directions(sides, self.solution.vectors[None])[which][0]
        other = self.masses[self.active & (self.is_row == (which == 1))]
        if which == self.response:
            total = self.table.active_rows @ self.table.counts @ self.table.active_columns
            return np.asarray(counts / (other * total) @ onto)
        result: FloatArray = (counts / counts.sum(axis=1, keepdims=True) - other) @ onto
        return result

    def _squared_distances(self, squares: FloatArray) -> FloatArray:
        """A supplementary point may lie outside the space of the axes, so measure its profile itself."""
        if self.active.all():
            return super()._squared_distances(squares)
        distances = []
        for which, side in enumerate(self.solution.sides):
            profiles = side.counts[0] / side.totals[0][:, None]
            other = self.masses[self.active & (self.is_row == (which == 1))]
            mean = (profiles @ other)[:, None] if which == self.response else other
            distances.append((((profiles - mean) * side.weights[0]) ** 2).sum(axis=1))
        return np.concatenate(distances)
