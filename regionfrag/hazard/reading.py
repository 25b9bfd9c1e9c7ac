"""Hazard files. A new format is a module and a line in `FORMATS`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field

from regionfrag.errors import bad_input
from regionfrag.files.rasters import is_raster
from regionfrag.hazard.curve_files import is_curve_file
from regionfrag.hazard.deaggregation import is_deaggregation
from regionfrag.hazard.earthquakes.picking import picked_earthquake
from regionfrag.hazard.flood import DEPTH, Flood, FloodHazard
from regionfrag.hazard.measures import im_name_or_none
from regionfrag.hazard.raster import RasterHazard
from regionfrag.hazard.return_period import AtReturnPeriod, CurveHazard, ReturnPeriod
from regionfrag.hazard.rupture_set import is_rupture_set, picked_rupture
from regionfrag.hazard.shakemap import ShakeMap, is_shakemap
from regionfrag.hazard.shaking import FileOptions, Hazard
from regionfrag.hazard.text_grid import TextGrid, is_text_grid
from regionfrag.hazard.wind.field import TrackWind
from regionfrag.hazard.wind.raster import WindRaster, wind_measure
from regionfrag.hazard.wind.tracks import is_track_file
from regionfrag.settings import Settings
from regionfrag.units import LENGTH_UNITS_M

LARGEST_SIGMA = 2.0
Magnitude = Annotated[float, Field(ge=3, le=10)]


def _raster(path: Path, options: FileOptions) -> Hazard:
    if im_name_or_none(options.im or "") != DEPTH:
        return WindRaster(path, options) if wind_measure(path, options.im) else RasterHazard(path, options)
    options.refuse(path, "a flood's depths are taken as exact", "sigma", "uncertainty", "return_period")
    if options.unit not in LENGTH_UNITS_M:
        raise bad_input(path, "the unit of its depths is not known", "Set --unit (`unit`) to m or ft.")
    return FloodHazard(Flood.checked({"raster": str(path), "unit": options.unit}, path), path)


FORMATS: tuple[tuple[Callable[[Path], bool], Callable[[Path, FileOptions], Hazard]], ...] = (
    (is_raster, _raster),
    (is_deaggregation, picked_earthquake),
    (is_track_file, TrackWind),
    (is_rupture_set, picked_rupture),
    (is_shakemap, ShakeMap),
    (is_curve_file, CurveHazard),
    (is_text_grid, TextGrid),
)
_OF_SEVERAL_EVENTS = (picked_earthquake, picked_rupture, TrackWind)


class _Event(Settings):
    return_period: ReturnPeriod | None
    magnitude: Magnitude | None


def is_hazard_file(path: Path) -> bool:
    """Whether a file is in one of the hazard formats, by its content."""
    return any(recognizes(path) for recognizes, _ in FORMATS)


def read_hazard(
    path: str | Path,
    *,
    im: str | None = None,
    unit: str | None = None,
    sigma: float | None = None,
    uncertainty: str | Path | None = None,
    return_period: float | str | None = None,
    magnitude: float | None = None,
    pick: str | None = None,
) -> Hazard:
    """Read a ShakeMap `grid.xml` (gzipped or not), a GeoTIFF, a text grid, USGS curves or deaggregations, or HURDAT2.

    Parameters
    ----------
    im, unit : str, optional
        What a raster holds, where it does not say: "PGA", "SA(1.0)", "PGV"; "g", "%g", "cm/s".
        For wind, "gust", "wind_1min", "wind_10min" or "wind_hourly", in "mph" or the like; for a flood, "depth".
    sigma : float, optional
        Total standard deviation of ln intensity, in place of any in the file.
    uncertainty : path, optional
        A ShakeMap's `uncertainty.xml`, where it does not lie beside the grid.
    return_period : float or str, optional
        For hazard curves or a hazard map: in years, or as "2% in 50 years". No scatter is then added.
    magnitude : float, optional
        For models that need one, where the file has none.
    pick : str, optional
        Of a deaggregation, the "modal" earthquake (the default) or the "mean". Of HURDAT2, a storm: "Hugo 1989".
        Of a USGS set of ruptures, an id.

    Raises
    ------
    InputError
        If the file cannot be used.
    """
    path = Path(path)
    if sigma is not None and not 0 <= sigma <= LARGEST_SIGMA:
        raise bad_input(path, f"sigma is {sigma:g}", f"Give it in natural-log units, from 0 to {LARGEST_SIGMA:g}.")
    event = _Event.checked({"return_period": return_period, "magnitude": magnitude}, path)
    beside = None if uncertainty is None else Path(uncertainty)
    options = FileOptions(im, unit, sigma, beside, event.return_period, pick)
    if (read := next((read for recognizes, read in FORMATS if recognizes(path)), None)) is None:
        remedy = (
            "Use a ShakeMap grid.xml (unzipped or .gz), a GeoTIFF, a grid of lon, lat and value, "
            "USGS curves or a deaggregation, or HURDAT2."
        )
        raise bad_input(path, "this is not a hazard file", remedy)
    if read not in _OF_SEVERAL_EVENTS:
        options.refuse(path, "it has no events to choose from", "pick")
    if options.return_period is None or read in _OF_SEVERAL_EVENTS or im_name_or_none(im or "") == DEPTH:
        hazard = read(path, options)
    else:
        options.refuse(path, "the scatter is already in shaking at a return period", "sigma")
        hazard = AtReturnPeriod(read(path, replace(options, sigma=0.0)), options.return_period)
    if hazard.peril != "earthquake" and magnitude is not None:
        raise bad_input(path, f"a {hazard.peril} has no magnitude", "Leave `magnitude` out.")
    if hazard.magnitude is not None and magnitude is not None:
        raise bad_input(path, f"it has a magnitude of its own ({hazard.magnitude:g})", "Leave `magnitude` out.")
    hazard.magnitude = hazard.magnitude or event.magnitude
    return hazard
