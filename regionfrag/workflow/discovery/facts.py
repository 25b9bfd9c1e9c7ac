"""What a file holds, as `regionfrag inspect` reports it."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from regionfrag.assets.portfolio import make_portfolio
from regionfrag.assets.registry import KINDS
from regionfrag.errors import InputError, InputWarning
from regionfrag.files.formats import read_table
from regionfrag.files.nrml import nrml_kind
from regionfrag.files.text import decode, read_bytes
from regionfrag.fragility.openquake import OpenQuakeSettings, is_openquake, read_openquake
from regionfrag.hazard.curve_files import is_curve_file, read_curves
from regionfrag.hazard.deaggregation import is_deaggregation, read_deaggregations
from regionfrag.hazard.earthquakes.activity import read_activity
from regionfrag.hazard.earthquakes.source_files import read_source_file
from regionfrag.hazard.peaks import is_peak_file, read_peaks
from regionfrag.hazard.reading import is_hazard_file, read_hazard
from regionfrag.hazard.rupture_set import is_rupture_set, read_rupture_set
from regionfrag.hazard.wind.mileposts import is_milepost, read_milepost
from regionfrag.hazard.wind.tracks import is_track_file, read_storms
from regionfrag.inventory.formats.openquake import EXPOSURE
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.reading import ReadOptions, load_inventory
from regionfrag.inventory.schemas import SCHEMAS
from regionfrag.loads import read_records, record_format
from regionfrag.network.connectivity import main_part
from regionfrag.network.reading import holds_roads, read_roads
from regionfrag.network.settings import NetworkSettings
from regionfrag.network.tntp import read_trips, tntp_kind


def inspect_file(
    path: Path, options: ReadOptions, im: str | None, unit: str | None, is_roads: bool = False
) -> dict[str, Any]:
    """`kind`, `format`, `count`, `bounds` and `problems`, and what else applies to the kind."""
    if nrml_kind(path) == EXPOSURE:
        return _describe(load_inventory(path, options))
    if is_openquake(path):
        return _describe_fragility(path)
    if tntp_kind(path) == "trips":
        trips = read_trips(path)["trips"]
        return _facts("trips", "tntp", int((trips > 0).sum()), trips=trips.sum())
    if is_roads or tntp_kind(path):
        return _describe_roads(path, options)
    if facts := _describe_hazard(path, im, unit):
        return facts
    if (layout := record_format(path)) is not None:
        return _describe_records(path, layout, unit)
    if b'"response"' in (start := read_bytes(path, 65_536)) and b'"factors"' in start and b'"geometry"' not in start:
        return _describe_metamodel(path)
    try:
        return _describe(load_inventory(path, options))
    except InputError:
        if not options.kind and (table := read_table(path, options.layer)).has("magnitude") and not table.has("class"):
            rates = read_activity(path)["annual_rate"]
            return _facts("activity", "table", len(rates), annual_rate=rates.sum())
        if options.kind or not holds_roads(table):
            raise
    return _describe_roads(path, options)


def _facts(kind: str, layout: str, count: int, **more: Any) -> dict[str, Any]:
    return {"kind": kind, "format": layout, "count": count, **more, "problems": []}


def _describe_hazard(path: Path, im: str | None, unit: str | None) -> dict[str, Any] | None:
    """None for a file that holds no hazard."""
    if is_deaggregation(path):
        first, *others = read_deaggregations(path)
        measures = {"other_measures": [one.im_type for one in others]} if others else {}
        return {"kind": "deaggregation", **first.describe(), **measures, "problems": list(map(str, first.problems))}
    if is_milepost(path):
        return {"kind": "milepost", **read_milepost(path).describe(), "problems": []}
    if "SourceSet" in decode(read_bytes(path, 4096))[0]:
        rates = [one.annual_rate for one in read_source_file(path, None, (0.0, 0.0))]
        return _facts("sources", "nshmp", len(rates), annual_rate=sum(rates))
    if is_rupture_set(path):
        magnitudes = {name: rupture["magnitude"] for name, rupture in read_rupture_set(path).items()}
        return _facts("ruptures", "nshmp", len(magnitudes), magnitudes=magnitudes)
    if is_track_file(path):
        return _describe_tracks(path)
    if is_curve_file(path):
        return _describe_curves(path, im)
    if is_peak_file(path):
        return _describe_peaks(path)
    if is_hazard_file(path):
        hazard = read_hazard(path, im=im, unit=unit)
        kind = {"earthquake": "shaking", "hurricane": "wind", "flood": "flood"}[hazard.peril]
        return {"kind": kind, **hazard.describe(), "problems": [str(p) for p in hazard.problems]}
    return None


def _describe_roads(path: Path, options: ReadOptions) -> dict[str, Any]:
    roads = read_roads(path, NetworkSettings(roads=str(path), layer=options.layer, crs=options.crs))
    drawn = roads.geometry.dropna().to_crs(4326)
    return {
        "kind": "roads",
        "format": roads.format,
        "count": len(roads.ids),
        "links": len(roads.links),
        "nodes": len(roads.nodes),
        "connected": int(main_part(roads).sum()),
        **({"bounds": [round(edge, 6) for edge in drawn.total_bounds.tolist()]} if len(drawn) else {}),
        "problems": [str(problem) for problem in roads.problems],
    }


def _describe(inventory: Inventory) -> dict[str, Any]:
    schema, assets = SCHEMAS[inventory.kind], inventory.assets
    kind = KINDS[inventory.kind]
    unclassed = make_portfolio(inventory, kind(kind.assumptions_model()), None).problems
    known = {field.name: int(assets[field.name].notna().sum()) for field in schema.fields[1:]}
    return {
        "kind": inventory.kind,
        "format": inventory.format,
        "count": inventory.records,
        **({"reaches": len(assets)} if schema.in_reaches else {}),
        "bounds": [round(edge, 6) for edge in inventory.geometry.to_crs(4326).total_bounds.tolist()],
        "crs": inventory.geometry.crs.name,
        "value": float(assets["value"].sum()) if known["value"] else None,
        "known": {name: count for name, count in known.items() if count},
        "unusable": {status.name: int(mask.sum()) for status, mask in inventory.marks.statuses.items()},
        "problems": [str(problem) for problem in (*inventory.problems, *unclassed)],
    }


def _describe_fragility(path: Path) -> dict[str, Any]:
    found = read_openquake(path, OpenQuakeSettings(), Path)
    return {
        "kind": "fragility",
        "format": "openquake",
        "count": len(found.names),
        "measures": found.measures(found.names.index.to_series()).value_counts().to_dict(),
        "problems": [str(problem) for problem in found.problems],
    }


def _describe_curves(path: Path, im: str | None) -> dict[str, Any]:
    curves = read_curves(path, im)
    first = next(iter(curves.values()))
    levels = {im_type: np.fmax.reduce(one.at_rate(1 / 2475)) for im_type, one in curves.items()}
    return {
        "kind": "hazard_curves",
        "format": "usgs",
        "count": len(first.sites),
        "bounds": None if np.isnan(first.sites).any() else [*first.sites.min(axis=0), *first.sites.max(axis=0)],
        "vs30": first.vs30,
        "peak_2475": {im_type: None if np.isnan(g) else round(g, 6) for im_type, g in levels.items()},
        "problems": [],
    }


def _describe_tracks(path: Path) -> dict[str, Any]:
    storms = read_storms(path)
    cut = [
        f"{path}: the track of {one.id} is cut short. Fetch it again." for one in storms if len(one.lines) != one.count
    ]
    return {
        "kind": "tracks",
        "format": "hurdat2",
        "count": len(storms),
        "first": storms[0].title,
        "last": storms[-1].title,
        "problems": cut,
    }


def _describe_peaks(path: Path) -> dict[str, Any]:
    peaks = read_peaks(path)
    stages = dict(zip(("mean", "std", "skew", "highest"), (*peaks.moments, peaks.stages_m.max()), strict=True))
    return {
        "kind": "annual_peaks",
        "format": "usgs",
        "count": len(peaks.stages_m),
        "site": peaks.site,
        "stage_m": {name: round(value, 6) for name, value in stages.items()},
        "problems": [str(problem) for problem in peaks.problems],
    }


def _describe_records(path: Path, layout: str, unit: str | None) -> dict[str, Any]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        records = read_records(path, unit=unit)
    return {
        "kind": "record",
        "format": layout,
        "count": len(records[0].acceleration_g),
        "dt_s": records[0].dt_s,
        "peak_g": records[0].peak_g,
        "channels": [{"name": r.name, "peak_g": r.peak_g, "is_vertical": r.is_vertical} for r in records],
        "problems": [str(warning.message) for warning in caught],
    }


def _describe_metamodel(path: Path) -> dict[str, Any]:
    from regionfrag.metamodel import Metamodel  # scikit-learn is slow to import

    model = Metamodel.load(path)
    return {
        "kind": "metamodel",
        "format": "regionfrag",
        "count": len(model.factors),
        "name": model.file.name,
        "source": model.file.source,
        "im_type": model.file.intensity and model.file.intensity.im_type,
        "factors": {factor.name: list(factor.levels) or [factor.low, factor.high] for factor in model.factors},
        "limits": model.file.response.limits,
        "problems": list(model.file.caveats),
    }
