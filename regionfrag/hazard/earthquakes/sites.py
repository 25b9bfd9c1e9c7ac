"""Read deaggregations, hazard curves and activity matrices, and gather them by site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pydantic import Field

from regionfrag.arrays import Floats
from regionfrag.errors import Checks, Problem, bad_input
from regionfrag.hazard.curve_files import HazardCurves, read_curves
from regionfrag.hazard.deaggregation import read_deaggregations
from regionfrag.hazard.earthquakes.activity import read_activity
from regionfrag.hazard.earthquakes.frequent import RETURN_PERIODS, fill_in
from regionfrag.hazard.earthquakes.inversion import Site, invert
from regionfrag.hazard.earthquakes.site_hazard import SiteHazard
from regionfrag.hazard.events import Place, PlacedFile, nearest_place
from regionfrag.hazard.geometry import great_circle_km
from regionfrag.hazard.gmm import weighted_models
from regionfrag.hazard.gmm.regions import region_problems, usual_model
from regionfrag.hazard.site import VS30_RANGE
from regionfrag.hazard.site_values import NEAREST_WITHIN_KM, SiteValues

REFERENCE_VS30 = 760.0

_SAME_SITE_KM = 5.0
_MISPLACED_KM = 60.0
_MOST_CURVE_SITES = 40
_AS_NEAR_KM, _SAME_LEVELS = 0.1, 0.01


class SiteFile(PlacedFile):
    """The hazard of a site."""

    vs30: float | None = Field(None, ge=VS30_RANGE[0], le=VS30_RANGE[1], description="If the file does not say: 760.")


class _Curve(NamedTuple):
    """One measure's levels at the `RETURN_PERIODS`, and how far from a site they are given."""

    source: Path
    im_type: str
    levels_g: Floats
    away_km: float
    vs30: float | None


@dataclass
class SiteReader:
    """Gathers files by site. `lon` and `lat` are the assets', for files that name no place."""

    locate: Callable[[str], Path]
    model: str | dict[str, float] | None
    lon: Floats
    lat: Floats
    sites: list[SiteHazard] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    unplaced: list[Path] = field(default_factory=list)

    def read(
        self, deaggregations: Sequence[SiteFile], matrices: Sequence[SiteFile], curves: Sequence[SiteFile]
    ) -> None:
        """Fill `sites`, or raise one `InputError` with all that is wrong."""
        checks = Checks()
        for add, entries in ((self._add_deaggregation, deaggregations), (self._add_matrix, matrices)):
            for entry in entries:
                with checks.step():
                    add(entry)
        checks.finish()
        for one in self.sites:
            if one.files:
                one.earthquakes, one.rates = invert(one.files, one.site)
        alone = not self.sites
        curve_files = [(entry, self._read_curves(entry, alone)) for entry in curves]
        if self.unplaced and len(self.sites) > 1:
            raise bad_input(self.unplaced[0], "it names no place, and there are several sites", "Give its lon and lat.")
        self._add_curves(curve_files)
        for one in self.sites:
            if one.levels_g:
                one.earthquakes, one.rates = fill_in(one.earthquakes, one.rates, one.levels_g, one.site)
            self.problems += one.caveats()

    def _add_deaggregation(self, entry: SiteFile) -> None:
        for file in read_deaggregations(self.locate(entry.path)):
            path = file.paths[0]
            if file.place and entry.place and great_circle_km(*file.place, *entry.place) > _SAME_SITE_KM:
                raise bad_input(path, f"it is for {file.place}, not {entry.place}", "Leave out lon and lat.")
            if file.vs30 and entry.vs30 not in (None, file.vs30):
                raise bad_input(path, f"it is for a Vs30 of {file.vs30:g} m/s", "Leave out vs30.")
            place = file.place or entry.place or self._place_of_namesake(path) or file.place_from_sources()
            if entry.place and (crossing := file.place_from_sources()) and not file.place:
                self.problems += _misplaced(path, entry.place, crossing)
            own = self._site(path, place, file.vs30 or entry.vs30)
            if any((one.im_type, one.return_period) == (file.im_type, file.return_period) for one in own.files):
                message = f"{file.im_type} at {file.return_period:,.0f} years is given twice for one site"
                raise bad_input(path, message, "List it once, or give each site's lon and lat.")
            own.files.append(file)
            self.paths += file.paths
            self.problems += file.problems

    def _place_of_namesake(self, path: Path) -> Place | None:
        """The USGS names a CSV's site in its path: "Memphis TN/data.csv" or "Memphis TN-data.csv"."""

        def name(of: Path) -> str:
            return of.parent.name if of.name.lower() == "data.csv" else of.name

        found = (
            one for one in self.sites for file in one.files if name(file.paths[0]) == name(path) and " " in name(path)
        )
        return next((one.site.place for one in found), None)

    def _add_matrix(self, entry: SiteFile) -> None:
        path = self.locate(entry.path)
        self.paths.append(path)
        bins = read_activity(path)
        own = self._site(path, entry.place, entry.vs30 or REFERENCE_VS30)
        if own.files or own.earthquakes:
            raise bad_input(
                path, "its site already has earthquakes, which would count twice", "Give its own lon and lat."
            )
        own.earthquakes = [
            own.site.earthquake(*pair) for pair in zip(bins["magnitude"], bins["distance_km"], strict=True)
        ]
        own.rates = bins["annual_rate"].to_numpy()

    def _read_curves(self, entry: SiteFile, alone: bool) -> list[HazardCurves]:
        """One for each measure. Curves that are `alone`, with no other kind of file, make their own sites."""
        path = self.locate(entry.path)
        curves = list(read_curves(path, None).values())
        self.paths += [one.source for one in curves]
        if alone:
            for place in self._curve_places(curves[0], entry):
                self._site(path, place, curves[0].vs30 or entry.vs30)
        elif np.isnan(curves[0].sites).any() and entry.place is None:
            self.unplaced.append(path)
        return curves

    def _add_curves(self, files: Sequence[tuple[SiteFile, list[HazardCurves]]]) -> None:
        """For each measure, a site takes the nearest curve of any file."""
        offered: list[list[_Curve]] = [[] for _ in self.sites]
        for entry, curves in files:
            by_site = [_curves_at(curves, entry, one.site.place) for one in self.sites]
            if not any(by_site):
                message = f"it has no curve within {NEAREST_WITHIN_KM:g} km of the sites"
                raise bad_input(self.locate(entry.path), message, "Check the place, and that the rates are for a year.")
            for own, found in zip(offered, by_site, strict=True):
                own += found
        for one, own in zip(self.sites, offered, strict=True):
            for im_type in dict.fromkeys(curve.im_type for curve in own):
                nearest = _nearest([curve for curve in own if curve.im_type == im_type], one.site.place)
                _check_ground(nearest.source, nearest.vs30, one.site)
                one.levels_g[im_type] = nearest.levels_g

    def _curve_places(self, curves: HazardCurves, entry: SiteFile) -> list[Place | None]:
        """With no other file, each curve that is some asset's nearest makes a site."""
        if np.isnan(curves.sites).any():
            return [entry.place]
        places = [(lon, lat) for lon, lat in curves.sites.tolist()]
        if len(used := np.unique(nearest_place(places, self.lon, self.lat, np.inf))) > _MOST_CURVE_SITES:
            message = f"{len(used):,} of its sites serve the assets, and {_MOST_CURVE_SITES} are the most that can"
            raise bad_input(curves.source, message, "Thin the grid, or add deaggregations for a few sites.")
        return [places[number] for number in used]

    def _site(self, path: Path, place: Place | None, vs30: float | None) -> SiteHazard:
        if place is None:
            self.unplaced.append(path)
            place = (round(float(np.median(self.lon)), 4), round(float(np.median(self.lat)), 4))
            self.problems.append(
                Problem(str(path), "it names no place, so it is put amid the assets", "Give its lon and lat.")
            )
        for one in self.sites:
            if great_circle_km(*place, *one.site.place) <= _SAME_SITE_KM:
                _check_ground(path, vs30, one.site)
                return one
        if vs30 is None:
            message = f"it does not say what ground it is for, so rock of {REFERENCE_VS30:g} m/s is assumed"
            self.problems.append(Problem(str(path), message, 'To say it, write { path = "...", vs30 = 760 }.'))
        models = weighted_models(self.model or usual_model(*place))
        self.problems += region_problems(models.weights, *place)
        self.sites.append(SiteHazard(Site(place, vs30 or REFERENCE_VS30, models)))
        return self.sites[-1]


def _misplaced(path: Path, stated: Place, crossing: Place) -> list[Problem]:
    away_km = float(great_circle_km(*stated, *crossing))
    message = f"it is put {away_km:,.0f} km from where its listed sources place it ({crossing[0]}, {crossing[1]})"
    return [Problem(str(path), message, "Check lon and lat.")] if away_km > _MISPLACED_KM else []


def _check_ground(path: Path, vs30: float | None, site: Site) -> None:
    if vs30 not in (None, site.vs30):
        message = f"it is for a Vs30 of {vs30:g} m/s, and the site's other files for {site.vs30:g}"
        raise bad_input(path, message, "Use files for the same ground.")


def _curves_at(curves: Sequence[HazardCurves], entry: SiteFile, place: Place) -> list[_Curve]:
    """Those of one file's measures that give some level at a place."""
    found = []
    for one in curves:
        lon, lat = (one.sites if np.isfinite(one.sites).all() else np.array([entry.place or place])).T
        by_period = (SiteValues(lon, lat, one.at_rate(1 / years)) for years in RETURN_PERIODS)
        levels_g = np.concatenate([levels.at(*np.array([place]).T)[0] for levels in by_period])
        if np.isfinite(levels_g).any():
            away_km = float(great_circle_km(lon, lat, *place).min())
            found.append(_Curve(one.source, one.im_type, levels_g, away_km, one.vs30 or entry.vs30))
    return found


def _nearest(curves: Sequence[_Curve], place: Place) -> _Curve:
    """Any other that is as near must agree with it."""
    nearest = min(curves, key=lambda one: one.away_km)
    for other in curves:
        differs = (np.abs(other.levels_g / nearest.levels_g - 1) > _SAME_LEVELS).any()
        if differs and other.away_km - nearest.away_km < _AS_NEAR_KM:
            message = (
                f"its {other.im_type} curve at {place[0]:.2f}, {place[1]:.2f} differs from that of {nearest.source}"
            )
            raise bad_input(other.source, message, "Keep one, or give each file's lon and lat.")
    return nearest
