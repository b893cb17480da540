"""The user's data with the keywords that make a fit of it, and the edits that the Variables panel makes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from caviz._base import CavizError, check_option
from caviz.analysis.catalogue import ANALYSES
from caviz.analysis.fit import Fit
from caviz.analysis.origin import Origin
from caviz.data import (
    ANSWERS_ONLY,
    KEYWORD_OF,
    TABLE_ONLY,
    Role,
    Roles,
    Source,
    as_list,
    choose,
    is_file,
    label,
    load,
    read_source,
    roles_of,
)

_ANSWERS_ONLY = ANSWERS_ONLY | {"variant"}
_TABLE_ONLY = TABLE_ONLY | {"predictor"}
#: What stays when the same individuals go into another analysis.
_SHARED = {*KEYWORD_OF.values(), "replicate_scale", "missing", "max_categories", "n"}
_READING = ("sheet", "header_line", "encoding")
_QUARTILES = 4


@dataclass(frozen=True, eq=False)
class Arrangement:
    """An edit gives a new arrangement, which `fitted` then tries."""

    data: Any  # as it was given: a frame, a path or an uploaded file
    analysis: str | None = None  # None leaves it to the keywords and the data
    options: Mapping[str, Any] = field(default_factory=dict)  # keywords of the analysis
    reading: Mapping[str, Any] = field(default_factory=dict)  # keywords of `read`
    source: Source | None = None  # None until the data has been read with those
    roles: Roles = field(default_factory=Roles)  # of the last fit
    hints: Roles | None = None  # of the first fit, whose reasons say what the columns hold
    parked: Mapping[str, Any] = field(default_factory=dict)  # MCA's keywords, while two variables are crossed
    reason: str = ""  # why this analysis was chosen

    @property
    def is_table(self) -> bool:
        """Whether the data's cells are the counts."""
        return self.analysis != "mca" and "columns" not in self.options

    @property
    def is_crossed(self) -> bool:
        """Whether the data's rows are summed into a table."""
        return self.analysis != "mca" and "columns" in self.options

    def loaded(self) -> "Arrangement":
        """With the data read and the analysis decided."""
        if self.analysis is not None:
            check_option("analysis", self.analysis, ANALYSES)
        options = dict(self.options)
        implied = "nsca" if "predictor" in options else "mca" if "variant" in options else None
        source, analysis, reason = self.source or self._read(), self.analysis or implied, self.reason
        if self.hints is None:
            choice = choose(self.data if hasattr(self.data, "toarray") else source, options)
            analysis = analysis or choice.analysis
            if (analysis == "mca") == (choice.analysis == "mca"):
                source, options = choice.data, choice.options | options
            elif "counts" in choice.options:
                options = {"counts": choice.options["counts"]} | options
            reason = choice.reason if analysis == choice.analysis and "counts" not in self.options else ""
        return replace(self, source=source, analysis=analysis, options=options, reason=reason)

    def _read(self) -> Source:
        if not self.reading:
            return load(self.data)
        if self.is_file:
            return read_source(self.data, **self.reading)
        return load(self.data.mask(self.data.isin(self.reading["na_values"])))

    @property
    def is_file(self) -> bool:
        """Whether the data is a path or a file object."""
        return is_file(self.data)

    def fitted(self) -> tuple["Arrangement", Fit]:
        """Fit a `loaded` arrangement. In the one returned, what was guessed is said in keywords."""
        assert self.analysis is not None
        foreign = self.options.keys() & (_TABLE_ONLY if self.analysis == "mca" else _ANSWERS_ONLY)
        if foreign or (self.analysis == "ca" and "predictor" in self.options):
            name = min(foreign, default="predictor")
            raise CavizError(f"{name}= does not apply to analysis={self.analysis!r}. Leave one of them out.")
        fit = ANALYSES[self.analysis].quietly(self.source, **self.options)
        totals = fit._model.totals
        checked = totals.table or totals.answers
        assert checked is not None
        options = {**self.options, **checked.roles.assumed}
        fit = type(fit)(fit._model, Origin(self.analysis, self.data, options))
        if "passive" in options and totals.answers:  # as pairs, which the panel can take away one by one
            options["passive"] = [(v.name, text) for v in totals.answers.variables for text in v.passive]
        return replace(self, options=options, roles=checked.roles, hints=self.hints or checked.roles), fit

    def edited(self, edit: Mapping[str, Any]) -> "Arrangement":
        """Apply a message of the panel. Only a change of the kind of data loses the roles given so far."""
        match edit["edit"]:
            case "role" if self.is_table or "side" in edit:
                return self._with_points(edit.get("side", "columns"), edit["names"], edit["role"])
            case "role":
                return self._with_columns(edit["names"], edit["role"])
            case "classes":
                return self._with_classes(edit["name"], edit["value"])
            case "split":
                return self._with_entry("split", edit["name"], edit["value"] or None)
            case "passive":
                pair = (edit["name"], edit["category"])
                others = [other for other in self.options.get("passive", ()) if other != pair]
                return self._with(passive=[*others, pair] if edit["value"] else others)
            case "option":
                name = check_option("option", edit["name"], ("missing", "empty", "n", "predictor"))
                return self._with(**{name: edit["value"]})
            case "pair":
                return self._crossed(edit["rows"], edit["columns"])
            case "analysis":
                return self._as(check_option("analysis", edit["name"], ANALYSES), edit["table"])
            case "gaps":
                gaps = [*self.reading.get("na_values", ()), *edit["words"]]
                return replace(self, reading={**self.reading, "na_values": gaps}, source=None)
            case "reading":
                reading = {**self.reading, check_option("option", edit["name"], _READING): edit["value"]}
                if edit["name"] == "sheet":
                    reading.pop("header_line", None)
                return Arrangement(self.data, reading={k: v for k, v in reading.items() if v is not None})
        raise CavizError(f"The Variables panel has no edit called {edit['edit']!r}. Reload the page.")

    def _with(self, **changes: Any) -> "Arrangement":
        """Set keywords, or drop those that are None or empty."""
        unset = {
            name
            for name, value in changes.items()
            if value is None or (isinstance(value, list | dict) and not value)
        }
        return replace(self, options={k: v for k, v in {**self.options, **changes}.items() if k not in unset})

    def _with_entry(self, keyword: str, name: str, value: Any) -> "Arrangement":
        """Set or drop one column's entry in ``bins`` or ``split``. None of its new categories is passive."""
        entries = {label(key): rule for key, rule in self.options.get(keyword, {}).items()} | {name: value}
        changed = self._with(**{keyword: {key: rule for key, rule in entries.items() if rule is not None}})
        if self.is_crossed:
            return changed._with(supplementary=None, leave_out=None)
        return changed._without_passive([name])

    def _with_classes(self, name: str, rule: Any) -> "Arrangement":
        """Cut a column into classes, which makes it active unless it is a supplementary variable already."""
        changed = self._with_entry("bins", name, rule)
        was_cut = name in map(label, self.options.get("bins", ()))
        if self.is_crossed or (was_cut and rule is not None):
            return changed
        if rule is not None:
            return changed._with_columns([name], "active")
        return (
            changed._with_columns([name], "supplementary") if self._holds(name) == "measurement" else changed
        )

    def _without_passive(self, names: list[str]) -> "Arrangement":
        starts = tuple(f"{name}: " for name in names)  # of a split column's variables
        pairs = self.options.get("passive", ())
        return self._with(passive=[p for p in pairs if p[0] not in names and not p[0].startswith(starts)])

    def _holds(self, name: str) -> str:
        """What the first fit took a column for."""
        hints = self.hints or Roles()
        if name in hints.measurements:
            return "measurement"
        role = hints.columns.get(name)
        return "categories" if role is None or not role.guessed else "other"

    def _with_columns(self, names: list[str], role: str) -> "Arrangement":
        """Give columns of individuals' data a role, and take it from any column that held it alone."""
        keyword = KEYWORD_OF.get(role)  # type: ignore[call-overload]
        if role in ("weight", "count") and len(names) > 1:
            raise CavizError(f"Only one column can be the {role}. Choose one.")
        if keyword is None:
            check_option("role", role, ("active", "supplementary", "left out"))
        former = [name for name in self._named(keyword) if name not in names] if keyword else []
        changes: dict[str, Any] = {}
        for key in KEYWORD_OF.values():
            if set(held := self._named(key)) & set(names):
                changes[key] = _one_or_list([name for name in held if name not in names])
        if keyword:
            changes[keyword] = _one_or_list(names)
        if self.is_crossed:
            return self._with(**changes)
        lists = {
            key: [n for n in self._named(key) if n not in names]
            for key in ("variables", "supplementary", "leave_out")
        }
        lists["leave_out"] += former + (names if role == "left out" else [])
        lists["supplementary"] += names if role == "supplementary" else []
        changed = self._with(**changes)
        if role == "active":
            for name in names:
                if self._holds(name) == "measurement" and name not in map(
                    label, changed.options.get("bins", ())
                ):
                    changed = changed._with_entry("bins", name, _QUARTILES)
            # Only variables= overrules the guess that a column is no variable.
            if "variables" in self.options or "other" in map(self._holds, names):
                assert self.source is not None
                taken = {
                    *lists["supplementary"],
                    *lists["leave_out"],
                    *(n for key in KEYWORD_OF.values() for n in changed._named(key)),
                }
                listed = (
                    {*lists["variables"], *names}
                    if "variables" in self.options
                    else self.source.columns.keys() - taken
                )
                lists["variables"] = [name for name in self.source.columns if name in listed]
        elif role != "supplementary":
            for name in names:
                changed = changed._with_entry("bins", name, None)._with_entry("split", name, None)
        given = self.options.get("supplementary")
        if isinstance(given, Mapping) and "individuals" in given:
            return changed._with(**{**lists, "supplementary": {**given, "variables": lists["supplementary"]}})
        return changed._with(**lists)

    def _named(self, keyword: str | None) -> list[str]:
        """The columns that a keyword names. Values given as an array name none."""
        given = self.options.get(keyword or "")
        if isinstance(given, Mapping):
            given = given.get("variables", given.get("columns"))
        if self.source is None or (
            keyword in KEYWORD_OF.values() and not isinstance(given, str | int | list | tuple)
        ):
            return []
        return [name for name in map(label, as_list(given)) if name in self.source.columns]

    def _with_points(self, side: str, names: list[str], role: str) -> "Arrangement":
        """Give rows or columns of a table a role."""
        check_option("role", role, ("active", "supplementary", "left out", "labels"))
        known = self.roles
        sides = {"rows": dict(known.rows), "columns": dict(known.table_columns)}
        sides[check_option("side", side, sides)] |= dict.fromkeys(names, Role(role, ""))  # type: ignore[arg-type]
        changes: dict[str, Any] = {}
        if self.is_table:
            labels = (
                names
                if role == "labels"
                else [name for name in known.named("labels") if side == "rows" or name not in names]
            )
            if role == "labels":
                sides["rows"] = {}
                sides["columns"] |= {n: Role("left out", "") for n in known.named("labels") if n not in names}
            if labels != known.named("labels"):
                changes["rows"] = _one_or_list(labels)
        hints = self.hints or Roles()
        guesses = hints.rows if side == "rows" else hints.table_columns
        if role == "active" and any(name in guesses and guesses[name].guessed for name in names):
            changes["guess"] = False
        for keyword, wanted in (("supplementary", "supplementary"), ("leave_out", "left out")):
            chosen = {
                key: [n for n, one in roles.items() if one.role == wanted and one.reason != "all zero"]
                for key, roles in sides.items()
            }
            changes[keyword] = {key: names for key, names in chosen.items() if names}
        # A further edit may come before this one is fitted, and builds on these roles.
        edited = replace(known, rows=sides["rows"], table_columns=sides["columns"])
        return replace(self._with(**changes), roles=edited)

    def _as(self, analysis: str, is_table: bool) -> "Arrangement":
        """Another analysis, of the cells as counts or of the rows as individuals."""
        if is_table != self.is_table:
            fresh = Arrangement(
                self.data, "ca" if is_table else "mca", reading=self.reading, source=self.source
            )
            if not is_table and analysis != "mca":
                fresh = fresh.loaded().guessed()
            return fresh._as(analysis, is_table) if analysis != fresh.analysis else fresh
        changed = replace(self, reason="")
        if analysis == "mca" and self.is_crossed:
            own = {name: value for name, value in self.parked.items() if name not in _SHARED}
            shared = {name: value for name, value in self.options.items() if name in _SHARED}
            changed = replace(
                changed, analysis="mca", options=own | shared, parked={}, hints=self.hints if own else None
            )
            for role, keyword in KEYWORD_OF.items():
                if names := changed._named(keyword):
                    changed = changed._with_columns(names, role)
            return changed
        if analysis != "mca" and self.analysis == "mca":
            names = [name for name in self.roles.named("active") if name not in self.roles.split]
            if len(names) < 2:
                raise CavizError(
                    "CA crosses two variables with one answer each. Make two such columns active."
                )
            shared = {name: value for name, value in self.options.items() if name in _SHARED}
            changed = replace(changed, analysis=analysis, options=shared, parked=self.options)._crossed(
                *names[:2]
            )
        return replace(changed, analysis=analysis)._with(
            **({} if analysis == "nsca" else {"predictor": None})
        )

    def _crossed(self, rows: str, columns: str) -> "Arrangement":
        """Cross two columns, with the classes that they have in MCA."""
        known = {
            label(k): v for k, v in {**self.parked.get("bins", {}), **self.options.get("bins", {})}.items()
        }
        known = {name: _QUARTILES for name in (rows, columns) if self._holds(name) == "measurement"} | known
        bins = {name: rule for name, rule in known.items() if name in (rows, columns)}
        predictor = self.options.get("predictor")
        kept = {"predictor": predictor if predictor in ("rows", "columns") else None}
        return self._with(rows=rows, columns=columns, bins=bins, supplementary=None, leave_out=None, **kept)

    def guessed(self) -> "Arrangement":
        """With the roles that the keywords and guesses give, for a panel where there is no fit."""
        assert self.source is not None
        try:
            roles = roles_of(self.source, self.options, is_table=self.is_table, is_crossed=self.is_crossed)
        except CavizError:
            return self
        return replace(
            self, options={**self.options, **roles.assumed}, roles=roles, hints=self.hints or roles
        )


def _one_or_list(names: list[str]) -> Any:
    return names[0] if len(names) == 1 else names
