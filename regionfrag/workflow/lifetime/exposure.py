"""One portfolio under every peril of a lifetime, as the engine takes it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from regionfrag.arrays import Bools, Ints
from regionfrag.assets.base import FLOOD_DEPTH, Event, Vulnerability
from regionfrag.assets.floodwater import with_depths
from regionfrag.assets.levee.model import FAILS_UNSHAKEN
from regionfrag.assets.portfolio import Portfolio
from regionfrag.flags import Flag, Marks, Status
from regionfrag.fragility import Curves
from regionfrag.hazard import Hazard
from regionfrag.hazard.events import EventSet
from regionfrag.hazard.measures import Peril
from regionfrag.hazard.site import SiteConditions
from regionfrag.simulation.lives.stock import Motion, Response, Stock
from regionfrag.workflow.lifetime.footprints import motion_at
from regionfrag.workflow.lifetime.hazards import LifetimeHazards
from regionfrag.workflow.lifetime.surfaces import on_surface
from regionfrag.workflow.scenario.assessment import OUTSIDE_HAZARD, family_keys

PARTIAL = Flag(
    "partial",
    "One of the lifetime's hazards has no model for this asset, or does not cover it. That share of its annual loss is "
    "null, so the rest is too low.",
    warn=True,
)
REPAIR_ASSUMED = Flag(
    "repair_assumed", "The asset's curves give no downtime, so `repair_days` under [lifetime] is used."
)
CANNOT_STAND = Status(
    "cannot_stand", "The levee is sure to fail with no earthquake, so it has no loss from them. Check its water level."
)

_MAGNITUDE_BAND = 0.5
_SURE_TO_FAIL = 1 - 1e-6


@dataclass(frozen=True)
class LifeExposure:
    """`marks` leave without a result only the assets that no peril could assess.

    Attributes
    ----------
    by_peril : dict
        Each peril's own marks.
    models : dict
        By peril, the assets' vulnerabilities under its most telling event.
    """

    portfolio: Portfolio
    stock: Stock
    marks: Marks
    by_peril: dict[Peril, Marks]
    models: dict[Peril, list[Vulnerability]]
    vs30: pd.Series | None

    @property
    def unshaken_chances(self) -> pd.Series:
        """Of failing with no earthquake, for the assets whose model gives one."""
        return _unshaken_chances(self.models.get("earthquake", []))


def life_exposure(
    portfolio: Portfolio, hazards: LifetimeHazards, site: SiteConditions, is_watched: bool
) -> LifeExposure:
    """Curves are built for each peril; and, where they depend on it, for each band of magnitude and each flood."""
    builder = _Builder(portfolio, hazards)
    lon, lat = portfolio.assets["lon"].to_numpy(), portfolio.assets["lat"].to_numpy()
    variants, vs30 = [], None
    for process, events in enumerate(hazards.sets):
        assets = portfolio.assets
        marks = builder.by_peril.setdefault(events.peril, portfolio.marks.copy())
        marks.skip(OUTSIDE_HAZARD, pd.Series(~events.covers(lon, lat)))
        for flag, where in events.flags.items():
            marks.flag(flag, pd.Series(where(lon, lat)))
        if events.peril == "earthquake":
            surfaced = [one.name.lower() for one in hazards.surfaces if one.peril == events.peril]
            shaken = assets[marks.ok & ~assets["class"].str.lower().isin(surfaced)]
            vs30 = site.vs30(shaken, marks).reindex(assets.index)
            assets = assets.assign(vs30=vs30)
        variants.append(builder.floods(process) if events.peril == "flood" else builder.with_motion(process, assets))
    kind, responses = portfolio.inventory.kind, tuple(builder.responses)
    stock = Stock(kind, portfolio.keys, lon, lat, responses, tuple(variants), builder.altered, is_watched)
    marks = _joined(portfolio.marks, list(builder.by_peril.values()))
    return LifeExposure(portfolio, stock, marks, builder.by_peril, builder.models, vs30)


@dataclass
class _Builder:
    portfolio: Portfolio
    hazards: LifetimeHazards
    by_peril: dict[Peril, Marks] = field(default_factory=dict)
    models: dict[Peril, list[Vulnerability]] = field(default_factory=dict)
    responses: list[Response] = field(default_factory=list)
    altered: dict[tuple[int, int], Ints] = field(default_factory=dict)
    motions: dict[tuple[str, bytes], Motion] = field(default_factory=dict)
    on_surfaces: list[Vulnerability] = field(default_factory=list)
    variants: int = 0

    def with_motion(self, process: int, assets: pd.DataFrame) -> Ints:
        """The variant of each class of earthquake or hurricane."""
        events, kind = self.hazards.sets[process], self.portfolio.kind
        self.on_surfaces = self._on_surfaces(process, assets[self.by_peril[events.peril].ok])
        is_banded = events.peril == "earthquake" and kind.depends_on_earthquake
        bands = np.array([round(one.magnitude / _MAGNITUDE_BAND) if is_banded else 0 for one in events.classes])
        main = _most_telling(events, np.ones(len(bands), bool))
        variants = np.full(len(bands), self._add(process, assets, events.classes[main].hazard, is_main=True))
        for band in np.unique(bands[bands != bands[main]]):
            telling = events.classes[_most_telling(events, bands == band)]
            variants[bands == band] = self._add(process, assets, telling.hazard)
        if events.peril == "earthquake" and kind.holds_water and self.hazards.floods:
            depths_m = self.hazards.floods[self.portfolio.inventory.kind].levels_m.clip(lower=0)
            wet = (kind.in_flood(assets.assign(**{FLOOD_DEPTH: depth_m})) for _, depth_m in depths_m.items())
            by_flood = np.array([self._add(process, one, events.classes[main].hazard) for one in wet])
            self.altered[process, len(self.hazards.sets) - 1] = by_flood[np.rint(self.hazards.flood_places).astype(int)]
        return variants

    def floods(self, process: int) -> Ints:
        """The variant of each class of flood. The deepest, which wets the most assets, gives the flags."""
        levels, classes = self.hazards.floods[self.portfolio.inventory.kind], self.hazards.sets[process].classes
        self.on_surfaces = []
        variants: list[int] = []
        self.by_peril["flood"].skip(OUTSIDE_HAZARD, levels.levels_m.isna().any(axis="columns"))
        for flag, where in levels.flags.items():
            self.by_peril["flood"].flag(flag, where)
        for one, place in reversed(list(zip(classes, self.hazards.flood_places, strict=True))):
            assets = with_depths(self.portfolio, levels.depth_at(place)).assets
            variants.append(self._add(process, assets, one.hazard, is_main=not variants))
        return np.array(variants[::-1])

    def _on_surfaces(self, process: int, assets: pd.DataFrame) -> list[Vulnerability]:
        events, found = self.hazards.sets[process], []
        beta = self.hazards.settings.surface_beta / self.hazards.processes[process].load_power
        for surface in (one for one in self.hazards.surfaces if one.peril == events.peril):
            if len(own := assets[assets["class"].str.lower() == surface.name.lower()]):
                found.append(on_surface(surface, events, own, beta, self.by_peril[events.peril]))
        return found

    def _add(self, process: int, assets: pd.DataFrame, hazard: Hazard, is_main: bool = False) -> int:
        """A variant, with the curves that the assets have under one event."""
        peril = self.hazards.sets[process].peril
        marks = self.by_peril[peril] if is_main else self.by_peril[peril].copy()
        assets = assets[marks.ok]
        rest = assets.drop(index=[row for one in self.on_surfaces for row in one.details.index])
        found = self.portfolio.vulnerabilities(rest, Event(hazard, marks)) + self.on_surfaces
        self.models.setdefault(peril, found)
        responses = [self._response(process, one, assets, marks) for one in found]
        if is_main and peril == "earthquake" and (cannot_stand := _unshaken_chances(found) > _SURE_TO_FAIL).any():
            # Curves are those given that an asset stands, so these would seem to lose nothing.
            marks.skip(CANNOT_STAND, cannot_stand)
            responses = [one.take(marks.ok[one.rows]) for one in responses if marks.ok[one.rows].any()]
        self.responses += responses
        marks.flags.pop(FAILS_UNSHAKEN, None)
        self.variants += 1
        return self.variants - 1

    def _response(self, process: int, found: Vulnerability, assets: pd.DataFrame, marks: Marks) -> Response:
        events, settings = self.hazards.sets[process], self.hazards.settings
        rows, im_type = found.details.index, found.shaking.im_type
        by_class = any(found is one for one in self.on_surfaces)
        motion = None
        if by_class:
            curves = [found.curves]
        elif events.peril == "flood":
            curves = [Curves.constant(one.curves.exceedance(found.shaking.median)) for one in found.components]
        else:
            # A levee that would fall with no earthquake must not do so anew in every small one.
            curves = [one.curves.given_standing() for one in found.components]
            if (key := (im_type, rows.to_numpy().tobytes())) not in self.motions:
                self.motions[key] = motion_at(events, im_type, assets.loc[rows], marks)
            motion = self.motions[key]
        days = found.consequences.down_days
        values = self.portfolio.values[rows].to_numpy()[:, None]
        marks.flag(REPAIR_ASSUMED, pd.Series(np.isnan(days).any(axis=1), rows))
        return Response(
            process,
            self.variants,
            rows.to_numpy(),
            tuple(curves),
            tuple(one.consequences.loss_ratios * values for one in found.components),
            np.where(np.isnan(days), settings.repair_days, days) * settings.repair_factor,
            motion,
            family_keys(found, self.portfolio.inventory.kind),
            found.family_correlation,
            by_class,
        )


def _unshaken_chances(models: list[Vulnerability]) -> pd.Series:
    chances = [one.details["p_unshaken"] for one in models if "p_unshaken" in one.details]
    return pd.concat(chances) if chances else pd.Series(dtype=float)


def _most_telling(events: EventSet, among: Bools) -> int:
    """Roughly, the class that brings the most loss."""
    strengths = [
        one.gust_m_s**4 if events.peril == "hurricane" else 10**one.magnitude / (one.distance_km + 20) ** 2
        for one in events.classes
    ]
    return int(np.argmax(events.annual_rates * strengths * among))


def _joined(before: Marks, by_peril: list[Marks]) -> Marks:
    marks = before.copy()
    is_assessed = np.array([own.ok for own in by_peril])
    for own in by_peril:
        for status, mask in own.statuses.items():
            marks.skip(status, pd.Series(mask & ~is_assessed.any(axis=0)))
        for flag, mask in own.flags.items():
            marks.flag(flag, pd.Series(mask & own.ok))
    marks.flag(PARTIAL, pd.Series(marks.ok & ~is_assessed.all(axis=0)))
    return marks
