"""Rasters of shaking."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import Problem, bad_input
from regionfrag.files.rasters import Band, Raster
from regionfrag.flags import Flag
from regionfrag.hazard.conversion import convert, nearest_measure
from regionfrag.hazard.measures import (
    check_credible,
    check_is_shaking,
    check_label,
    im_name,
    im_name_or_none,
    to_standard_unit,
)
from regionfrag.hazard.shaking import FileOptions, Hazard, Shaking, with_stated_sigma

ZERO_SHAKING = Flag(
    "zero_shaking", "The raster holds exactly 0 here. If that means no data, declare it as nodata.", warn=True
)

_NAMES_ANOTHER_MEASURE = re.compile(r"(?<![a-z])(pgv|pgd|mmi|p?sa[_(-]?(\d|\b)|vs30|depth|wind)", re.IGNORECASE)


class RasterHazard(Hazard):
    """A raster with one intensity measure a band. A site takes the value of its cell."""

    def __init__(self, path: Path, options: FileOptions) -> None:
        options.refuse(path, "this is not a ShakeMap", "uncertainty")
        self._raster = Raster(path)
        self._sigma = options.sigma
        self.title, self.paths, self.bounds = path.stem, (path,), self._raster.bounds
        try:
            self._bands = self._find_bands(options.im)
            self._factors = {im: self._factor(im, band, options.unit) for im, band in self._bands.items()}
            for im_type, band in self._bands.items():
                check_label(band.label, im_type, self._factors[im_type])
        except ValueError as error:
            raise bad_input(path, str(error)) from None
        self._peaks = {im_type: self._checked_peak(im_type) for im_type in self._bands}

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        return np.any([np.isfinite(self._raster.sample(lon, lat, b.number)) for b in self._bands.values()], axis=0)

    def describe(self) -> dict[str, Any]:
        count, bounds = self._raster.cell_count, list(self._raster.bounds)
        return {"format": "raster", "count": count, "bounds": bounds, "peak": self._peaks}

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        held = nearest_measure(im_type, self._bands)
        median = self._raster.sample(lon, lat, self._bands[held].number) * self._factors[held]
        shaking = with_stated_sigma(held, median, self._sigma)
        return convert(replace(shaking, flags={**shaking.flags, ZERO_SHAKING: median == 0}), im_type, None)

    def _find_bands(self, im: str | None) -> dict[str, Band]:
        bands = self._raster.bands
        labelled = _by_measure(bands)
        if labelled and im and im_name(im) not in labelled:
            raise ValueError(f"it says that it holds {', '.join(labelled)}, not {im_name(im)}. Leave out --im")
        if labelled:
            return labelled
        if len(bands) > 1:
            raise ValueError(f"its {len(bands)} bands are not named. Name them PGA, SA(1.0) and so on, or keep one")
        if im is None and _NAMES_ANOTHER_MEASURE.search(f"{self._raster.path.stem} {bands[0].label}"):
            raise ValueError("its name suggests that it does not hold PGA. Say what it holds with --im (`im`)")
        if im is None:
            self._assume("what it holds, so PGA is assumed", "Set --im (`im` in a region file).")
        return {im_name(im or "PGA"): bands[0]}

    def _factor(self, im_type: str, band: Band, unit: str | None) -> float:
        if unit or band.unit:
            factor = to_standard_unit(im_type, unit or band.unit)
            if unit and band.unit and factor != _factor_if_known(im_type, band.unit, factor):
                raise ValueError(f"it says that its unit is {band.unit}, not {unit}. Leave out --unit")
            return factor
        if im_type == "PGV":
            raise ValueError("it does not say whether PGV is in m/s or cm/s. Set --unit (`unit`)")
        self._assume("its unit, so g is assumed", "Set --unit (`unit` in a region file).")
        return 1.0

    def _assume(self, what: str, remedy: str) -> None:
        self.problems += (Problem(str(self._raster.path), f"the raster does not say {what}", remedy),)

    def _checked_peak(self, im_type: str) -> float:
        path = self._raster.path
        least, peak = np.multiply(self._raster.extremes(self._bands[im_type].number), self._factors[im_type])
        if np.isnan(peak):
            raise bad_input(path, "every cell is nodata", "Check that it is the right file.")
        check_credible(path, im_type, least, peak)
        return round(float(peak), 8)


def _by_measure(bands: list[Band]) -> dict[str, Band]:
    """The bands that name a measure. A name given to the whole file is also that of a band of, say, its scatter."""
    names = [im_name_or_none(band.label) for band in bands]
    for name in filter(None, names):
        check_is_shaking(name)
        if (count := names.count(name)) > 1:
            raise ValueError(f"{count} bands are named {name}. Keep only the one with the median shaking")
    return {name: band for name, band in zip(names, bands, strict=True) if name}


def _factor_if_known(im_type: str, unit: str, otherwise: float) -> float:
    try:
        return to_standard_unit(im_type, unit)
    except ValueError:
        return otherwise
