"""Shaking at a return period, from hazard curves or a hazard map. The scatter is already in it, so none is added."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import Problem, bad_input, counted
from regionfrag.hazard.conversion import convert, nearest_measure
from regionfrag.hazard.curve_files import read_curves
from regionfrag.hazard.measures import period_s
from regionfrag.hazard.shaking import FileOptions, Hazard, Shaking
from regionfrag.hazard.site_values import NEAREST_SITE, SiteValues


def years_of(given: Any) -> Any:
    """A return period that may be written as a chance in some years.

    Examples
    --------
    >>> round(years_of("2% in 50 years")), years_of(475), years_of("2,475")
    (2475, 475, '2475')
    """
    number = r"(\d+\.?\d*)"
    if not (match := re.fullmatch(f"{number}%in{number}(?:years?|yrs?|y)?", str(given).lower().replace(" ", ""))):
        return given.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", str(given)) else given
    if not 0 < float(match[1]) < 100:
        raise ValueError("the chance must be between 0 and 100 %")
    return float(-float(match[2]) / np.log1p(-float(match[1]) / 100))


ReturnPeriod = Annotated[float, BeforeValidator(years_of), Field(ge=1, le=1e7)]


class CurveHazard(Hazard):
    """Hazard curves, read at one return period. A period between two of the file's is interpolated."""

    def __init__(self, path: Path, options: FileOptions) -> None:
        options.refuse(path, "hazard curves are in g, and hold their scatter", "unit", "uncertainty")
        curves = read_curves(path, options.im)
        if (years := options.return_period) is None:
            remedy = 'Set --return-period (`return_period` in a region file), such as 2475 or "2% in 50 years".'
            raise bad_input(path, "it holds hazard curves, which need a return period", remedy)
        self._values = {im: SiteValues(c.sites[:, 0], c.sites[:, 1], c.at_rate(1 / years)) for im, c in curves.items()}
        for im_type, sites in self._values.items():
            if np.isnan(sites.values).all():
                message = f"its {im_type} curves do not reach a return period of {years:,.0f} years"
                raise bad_input(curves[im_type].source, message, "Choose another.")
        self.title = path.stem
        self.paths = tuple(dict.fromkeys([path, *(c.source for c in curves.values())]))
        self._sites = sites = self._values[nearest_measure("PGA", self._values)]
        self._vs30 = next(iter(curves.values())).vs30
        if sites.is_placed:
            self.bounds = (sites.lon.min(), sites.lat.min(), sites.lon.max(), sites.lat.max())
        else:
            self.problems = (Problem(str(path), "it names no place, so its curve is used for every asset"),)
        self.problems += tuple(
            Problem(
                str(curves[im_type].source),
                f"{counted(short, 'curve')} of {im_type} cannot give {years:,.0f} years",
                "Assets there have the status outside_hazard, though they may be the most shaken. Check them apart.",
            )
            for im_type, found in self._values.items()
            if (short := int(np.isnan(found.values).sum()))
        )

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        return np.isfinite(self._sites.at(lon, lat)[0])

    def describe(self) -> dict[str, Any]:
        peaks = {im_type: round(float(np.nanmax(sites.values)), 8) for im_type, sites in self._values.items()}
        bounds = self.bounds and list(self.bounds)
        return {"format": "curves", "count": len(self._sites.lon), "bounds": bounds, "peak": peaks, "vs30": self._vs30}

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        spectral = sorted((name for name in self._values if name.startswith("SA")), key=period_s)
        periods, wanted = [period_s(name) for name in spectral], period_s(im_type)
        if im_type in self._values or not (im_type.startswith("SA") and periods and periods[0] < wanted < periods[-1]):
            held = nearest_measure(im_type, self._values)
            median, is_nearest = self._values[held].at(lon, lat)
        else:
            held, above = im_type, int(np.searchsorted(periods, wanted))
            (shorter, is_nearest), (longer, _) = (self._values[spectral[i]].at(lon, lat) for i in (above - 1, above))
            share = np.log(wanted / periods[above - 1]) / np.log(periods[above] / periods[above - 1])
            median = shorter ** (1 - share) * longer**share
        return convert(Shaking(held, median, 0 * median, 0 * median, {NEAREST_SITE: is_nearest}), im_type, None)


class AtReturnPeriod(Hazard):
    """Any hazard map, without the scatter that a conversion between measures would add."""

    def __init__(self, values: Hazard, years: float) -> None:
        self._values, self._years, self.peril = values, years, values.peril
        self.title, self.paths, self.bounds = f"{values.title}, {years:,.0f} years", values.paths, values.bounds
        vs30 = values.describe().get("vs30")
        ground = f"a Vs30 of {vs30:g} m/s" if vs30 else "the file's own ground, usually rock (760 m/s)"
        source, is_shaking = str(self.paths[0]), self.peril == "earthquake"
        self.problems = values.problems
        if is_shaking:
            remedy = "Use values for your site class, if it differs."
            self.problems += (Problem(source, f"its shaking is for {ground}, and is not adjusted", remedy),)
        message = f"{'shaking' if is_shaking else 'wind'} at a return period is not one {self.peril}"
        remedy = "Each asset's result holds for its own site; totals, and whole levee systems, are overstated."
        self.problems += (Problem(source, message, remedy),)

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        return self._values.covers(lon, lat)

    def describe(self) -> dict[str, Any]:
        return self._values.describe() | {"return_period": round(self._years, 1)}

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        shaking = self._values.shaking(im_type, lon, lat)
        return replace(shaking, tau=0 * shaking.median, phi=0 * shaking.median)
