"""The assets of one kind, valued, and each assigned to a metamodel, the user's curves or the built-in model."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from regionfrag.arrays import Keys
from regionfrag.assets.assignment import AssignedCurves, Assignment, assign_metamodels
from regionfrag.assets.base import NO_MODEL, VALUE_ASSUMED, AssetKind, Consequences, Event, Vulnerability
from regionfrag.errors import Problem, suggestion
from regionfrag.flags import Flag, Marks, Status
from regionfrag.fragility.curve_file import CurveFile
from regionfrag.hazard.measures import peril_of
from regionfrag.inventory.codes import STRUCTURE_TYPES
from regionfrag.inventory.model import Inventory
from regionfrag.sampling import label_keys

UNKNOWN_CLASS = Status("unknown_class", "The class has no curves, and the asset's attributes do not give a model.")
CLASS_NOT_IN_CURVES = Flag(
    "class_not_in_curves",
    "The curves file does not have this class, so the built-in model is used.",
    warn=True,
)
CLASS_IGNORED = Flag(
    "class_ignored", "The class is not a known one, so the other attributes chose the model.", warn=True
)
VALUE_ZERO = Flag("value_zero", "The value is 0, so there is no loss. If 0 means unknown, empty the cell.", warn=True)

_HAZUS_CLASSES = (
    *(f"{name}.{level}" for name in STRUCTURE_TYPES for level in ("PC", "LC", "MC", "HC")),
    *(f"HWB{number}" for number in range(1, 29)),
)


@dataclass(frozen=True)
class Portfolio:
    """What is known of an inventory before any earthquake is chosen.

    Attributes
    ----------
    assets : DataFrame
        The inventory's standard fields, with `value` and `contents_value` filled in.
    on_own_curves : Series
        Whether an asset's class is in the user's curves file.
    assigned : tuple of AssignedCurves
        The assets that take a metamodel, which comes before both other models.
    surface_classes : collection of str
        Those, in lower case, that have a fragility surface in a lifetime, and so need no other model.
    """

    kind: AssetKind
    inventory: Inventory
    assets: pd.DataFrame
    marks: Marks
    curve_file: CurveFile | None
    on_own_curves: pd.Series
    assignments: Sequence[Assignment]
    assigned: tuple[AssignedCurves, ...]
    problems: tuple[Problem, ...]
    surface_classes: Collection[str] = ()

    @property
    def values(self) -> pd.Series:
        """Replacement values with contents: the most that each asset can lose."""
        return self.assets["value"] + self.assets["contents_value"].fillna(0.0)

    @cached_property
    def has_surface(self) -> pd.Series:
        """Whether an asset's class is among the `surface_classes`."""
        return self.assets["class"].str.lower().isin(self.surface_classes)

    @cached_property
    def keys(self) -> Keys:
        """Each asset's random key."""
        return label_keys((f"{self.inventory.kind}/" + self.assets["asset_id"]).to_numpy(object))

    def vulnerabilities(self, assets: pd.DataFrame, event: Event) -> list[Vulnerability]:
        """The models of some of the assets. Those without one are given a status."""
        found, peril = [], event.hazard.peril
        for group in self.assigned if peril == "earthquake" else ():
            if (chosen := assets.index.isin(group.rows)).any():
                found.append(group.vulnerability(assets[chosen], self.kind, event))
            assets = assets[~chosen]
        file, is_own = self.curve_file, self.on_own_curves[assets.index]
        if file and peril_of(file.im_type) == peril and is_own.any():
            by_measure = assets[is_own].groupby(file.measures(assets.loc[is_own, "class"].str.lower()))
            found += [_from_curve_file(group, file, im_type, event) for im_type, group in by_measure]
            assets = assets[~is_own]
        if self.surface_classes:
            lacks = self.has_surface[assets.index] & ~self.kind.is_described(assets)
            event.marks.skip(NO_MODEL, lacks)
            assets = assets[~lacks]
        return found + (self._built_in(assets, event) if len(assets) else [])

    def _built_in(self, assets: pd.DataFrame, event: Event) -> list[Vulnerability]:
        if event.hazard.peril == "earthquake":
            modeled = self.kind.has_model(assets, event)
            return self.kind.vulnerabilities(assets[modeled], event) if modeled.any() else []
        model = self.kind.under_wind if event.hazard.peril == "hurricane" else self.kind.under_flood
        if (found := model(assets, event)) is None:
            event.marks.skip(NO_MODEL, pd.Series(True, assets.index))
        return [] if found is None else [found]


def make_portfolio(
    inventory: Inventory,
    kind: AssetKind,
    curve_file: CurveFile | None,
    assignments: Sequence[Assignment] = (),
    surface_classes: Collection[str] = (),
) -> Portfolio:
    """Value the assets, and check that each has a class that can be used."""
    assets, marks = inventory.assets.copy(), inventory.marks.copy()
    unvalued = assets["value"].isna() & marks.ok
    marks.flag(VALUE_ASSUMED, unvalued)
    marks.flag(VALUE_ZERO, assets["value"] == 0)
    assets["value"] = assets["value"].fillna(kind.estimate_values(assets[unvalued], marks).astype(float))
    assets["contents_value"] = kind.contents_values(assets[assets["value"].notna()], marks)

    assigned, problems = assign_metamodels(inventory, assignments, marks)
    rest = assets.drop(index=[row for group in assigned for row in group.rows])
    rest = rest[~rest["class"].str.lower().isin(surface_classes)] if surface_classes else rest
    on_own_curves = curve_file.has(assets["class"]) if curve_file else pd.Series(False, assets.index)
    problems += _check_classes(rest[marks.ok[rest.index]], on_own_curves, kind, curve_file, marks)
    return Portfolio(
        kind,
        inventory,
        assets,
        marks,
        curve_file,
        on_own_curves,
        assignments,
        tuple(assigned),
        tuple(problems),
        surface_classes,
    )


def _check_classes(
    assets: pd.DataFrame, on_own_curves: pd.Series, kind: AssetKind, curve_file: CurveFile | None, marks: Marks
) -> list[Problem]:
    # Beside rows that use the curves file, an empty class is an omission, not a call for inference.
    beside_curves = on_own_curves[assets.index].groupby(assets["file"]).transform("any")
    assets = assets[(assets["class"].notna() | beside_curves) & ~on_own_curves[assets.index]]
    if assets.empty:
        return []
    is_described = kind.is_described(assets)
    only_class = assets[["class"]].reindex(columns=assets.columns).astype(assets.dtypes.drop("row"))
    marks.skip(UNKNOWN_CLASS, ~is_described)
    marks.flag(CLASS_NOT_IN_CURVES, is_described & (curve_file is not None))
    marks.flag(CLASS_IGNORED, is_described & assets["class"].notna() & ~kind.is_described(only_class))
    return [_unknown_classes(file, rows, curve_file) for file, rows in assets[~is_described].groupby("file")]


def _unknown_classes(file: str, assets: pd.DataFrame, curve_file: CurveFile | None) -> Problem:
    names = assets["class"].fillna("")
    remedy = (
        "Give its curves in a file (--curves, or [fragility] curves), or use a Hazus class: W1.MC for a building, "
        "HWB17 for a bridge. Keep one kind to a file, and name it with --kind."
    )
    if (nearest := suggestion(names.iloc[0], _HAZUS_CLASSES)).endswith("?"):
        remedy += f" {nearest}"
    if curve_file is not None:
        remedy = f"Add it to {curve_file.source}, or correct it. {suggestion(names.iloc[0], curve_file.names)}"
    return Problem(file, "unknown class", remedy, tuple(assets["row"]), tuple(names))


def _from_curve_file(assets: pd.DataFrame, file: CurveFile, im_type: str, event: Event) -> Vulnerability:
    classes = assets["class"].str.lower()
    loss_ratios, down_days = (np.asarray(table.loc[classes], float) for table in (file.loss_ratios, file.down_days))
    return Vulnerability(
        pd.DataFrame({"model": "curves:" + classes.map(file.names)}),
        event.shaking(im_type, assets),
        file.curves(classes),
        Consequences(loss_ratios, down_days),
    )
