"""From a file to an inventory."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import geopandas as gpd
import pandas as pd
from pydantic import AfterValidator, Field

from regionfrag.errors import InputError, Problem, bad_input, listed, suggestion, warn_of
from regionfrag.files.cells import as_code, plain_name
from regionfrag.files.layers import frame_as_table
from regionfrag.files.table import Table
from regionfrag.flags import Marks, Status
from regionfrag.inventory.attributes import check_mapping, columns_for, read_attributes, typed
from regionfrag.inventory.codes import is_bridge_class
from regionfrag.inventory.cut_names import with_full_names
from regionfrag.inventory.doubts import doubts_about
from regionfrag.inventory.formats import FORMATS
from regionfrag.inventory.formats.base import BAD_VALUE, Format
from regionfrag.inventory.formats.opening import open_inventory
from regionfrag.inventory.ids import unique_ids
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.positions import footprints_m2, read_positions
from regionfrag.inventory.reaches import DEFAULT_REACH_M, cut_into_reaches, lengths_m
from regionfrag.inventory.schemas import ASSET_ID, OCCUPANT_FIELDS, SCHEMAS, Schema
from regionfrag.settings import Settings

DAMAGED_ROW = Status("damaged_row", "The row has too few or too many fields, so its cells cannot be trusted.")
NO_POSITION = Status("no_position", "The position is missing or impossible.")


def _known_kind(kind: str | None) -> str | None:
    name = kind and kind.strip().lower().removesuffix("s")
    if name is not None and name not in SCHEMAS:
        raise ValueError(f"no such kind of asset. {suggestion(name, SCHEMAS)}")
    return name


Kind = Annotated[str | None, AfterValidator(_known_kind)]


class ReadOptions(Settings):
    """What a user may say about an inventory file, where detection is not enough."""

    kind: Kind = Field(None, description="building, bridge, dam or levee; optional where the columns tell.")
    columns: dict[str, str] = Field({}, description="Standard field = the file's column, for what detection missed.")
    layer: str | None = Field(None, description="The layer, in a file with several.")
    crs: str | None = Field(None, description='The CRS, such as "EPSG:2274", for a file that lacks one.')
    reach_m: float = Field(DEFAULT_REACH_M, ge=10, description="The longest reach of a levee.")


def read_inventory(
    path: str | Path,
    *,
    kind: str | None = None,
    columns: Mapping[str, str] | None = None,
    layer: str | None = None,
    crs: str | None = None,
    reach_m: float = DEFAULT_REACH_M,
) -> gpd.GeoDataFrame:
    """Read buildings, bridges, dams or levees from a shapefile, GeoPackage, GeoJSON, CSV or workbook.

    The options are those of `[[inventory]]` in a region file. Bad rows are kept, with a `status`,
    and each kind of fault gives an `InputWarning`.

    Returns
    -------
    GeoDataFrame
        In the file's own CRS: `asset_id`, `kind`, `status`, `flags`, the kind's standard fields in SI
        (missing where the file has none), `lon` and `lat`, then the file's own columns. It can be
        edited and passed to `assess`.

    Raises
    ------
    InputError
        If the file as a whole cannot be used.
    """
    given = {"kind": kind, "columns": columns or {}, "layer": layer, "crs": crs, "reach_m": reach_m}
    inventory = load_inventory(Path(path), ReadOptions.checked(given, path))
    warn_of(inventory.problems)
    table = inventory.assets.drop(columns=["file", "row"])
    table.insert(1, "kind", inventory.kind)
    table.insert(2, "status", inventory.marks.status_text())
    table.insert(3, "flags", inventory.marks.flag_text())
    return inventory.layer(table)


def load_inventory(source: Path | pd.DataFrame, options: ReadOptions, label: str = "table") -> Inventory:
    """Read and check a file, or a (Geo)DataFrame that messages call `label`."""
    table = open_inventory(source, options.layer) if isinstance(source, Path) else frame_as_table(source, label)
    table = with_full_names(table, {plain_name(column) for column in options.columns.values()})
    layouts = [layout for layout in FORMATS if layout.recognizes(table)]
    layout = next(one for one in layouts if options.kind is None or one.kind in (None, options.kind))
    table = layout.select(table)
    if table.cells.index.empty:
        raise InputError(*table.problems, Problem(table.source, "there are no assets in it", "Check the file."))
    schema = SCHEMAS[options.kind or layout.kind or _detect_kind(table, options.columns)]
    _check_kind(table, schema.kind, layouts)
    check_mapping(table, schema, options.columns)
    inventory = _standardize(_without_ragged_cells(table, schema, layout, options), schema, layout, options)
    if not inventory.marks.ok.any():
        raise InputError(*inventory.problems)
    return cut_into_reaches(inventory, options.reach_m) if schema.in_reaches else inventory


def _detect_kind(table: Table, mapping: Mapping[str, str]) -> str:
    def has(names: Mapping[str, float]) -> bool:
        return any(name in mapping or table.has(name) for name in names)

    kinds = _stated_kinds(table)
    if not kinds:
        kinds = [kind for kind, s in SCHEMAS.items() if any(f.tells_kind and has(f.names) for f in s.fields)]
    if not kinds and (classes := _distinct(table, mapping.get("class", "class"))):
        kinds = ["bridge" if all(map(is_bridge_class, classes)) else "building"]
    if len(kinds) == 1:
        return kinds[0]
    found = f"they fit {' and '.join(kinds)}" if kinds else listed(table.cells.columns.tolist())
    remedy = 'Keep one kind to a file, and say which with kind = "..." in a region file, or with --kind.'
    raise bad_input(table.source, f"its columns do not tell what kind of asset it holds ({found})", remedy)


def _check_kind(table: Table, kind: str, layouts: list[Format]) -> None:
    """Refuse to read, say, the National Inventory of Dams as buildings. `layouts` are those that fit the table."""
    of_one_kind = [layout for layout in layouts if layout.kind]
    if of_one_kind and kind not in {layout.kind for layout in of_one_kind}:
        message = f"it holds {of_one_kind[0].kind}s ({of_one_kind[0].name} layout), not {kind}s"
        raise bad_input(table.source, message, "Correct `kind`, or leave it out.")
    if others := [stated for stated in _stated_kinds(table) if stated != kind]:
        message = f"its `kind` column says {listed(others)}, not {kind}"
        raise bad_input(table.source, message, "Keep one kind to a file, or rename that column.")


def _stated_kinds(table: Table) -> list[str]:
    """What the `kind` column holds, unless it is about something else."""
    stated = _distinct(table, "kind")
    return stated if set(stated) <= set(SCHEMAS) else []


def _distinct(table: Table, name: str) -> list[str]:
    column = table.find(name)
    return [] if column is None else as_code(table.cells[column]).dropna().str.lower().unique().tolist()


def _without_ragged_cells(table: Table, schema: Schema, layout: Format, options: ReadOptions) -> Table:
    """Empty all but the id of a row whose cells may have slipped into the wrong columns."""
    ragged = table.cells.index.isin(table.ragged)
    if not ragged.any():
        return table
    ids = [column.name for column in columns_for(ASSET_ID, table, layout, options.columns)]
    cells = table.cells.copy()
    cells.loc[ragged, cells.columns.difference(ids)] = None
    problem = table.ragged_problem("Look for a missing or extra delimiter, or download the file again.")
    return replace(table, cells=cells, problems=(*table.problems, problem))


def _standardize(table: Table, schema: Schema, layout: Format, options: ReadOptions) -> Inventory:
    positions = read_positions(table, layout, options.columns, options.crs)
    assets, faults, minor = read_attributes(table, schema, layout, options.columns)
    assets = assets.assign(lon=positions.lon, lat=positions.lat).reset_index(drop=True)
    geometry = positions.geometry.reset_index(drop=True)
    for name, measure in (("footprint_m2", footprints_m2), ("length_m", lengths_m)):
        if name in assets:
            assets[name] = assets[name].fillna(measure(geometry))

    rows = table.cells.index.to_series().reset_index(drop=True)
    marks = Marks(len(assets))
    marks.skip(DAMAGED_ROW, rows.isin(table.ragged))
    marks.skip(NO_POSITION, assets["lon"].isna())
    marks.skip(BAD_VALUE, rows.isin([row for fault in faults for row in fault.rows]))
    faults += layout.adjust(assets, table, marks)

    doubts = doubts_about(table, schema, layout, options.columns, assets)
    problems = (*table.problems, *positions.problems, *faults, *minor, *doubts)
    if layout.repeat_order is None:
        problems += _repeated_ids(table.source, assets["asset_id"], rows)
    sort_keys = layout.repeat_order(assets, table) if layout.repeat_order else []
    # Occupants only break ties: adding them must not change the generated ids, and with those the sampled losses.
    people = assets.columns.intersection(OCCUPANT_FIELDS)
    ids = unique_ids(assets.drop(columns=people), marks, sort_keys, [assets[name] for name in people])
    assets = assets.assign(asset_id=ids, file=table.source, row=rows)
    own = typed(table).reset_index(drop=True)
    records = len(assets) - int(marks.has(DAMAGED_ROW).sum())
    return Inventory(schema.kind, layout.name, assets, geometry, own, marks, problems, records)


def _repeated_ids(source: str, ids: pd.Series, rows: pd.Series) -> tuple[Problem, ...]:
    repeated = ids.notna() & ids.duplicated(keep=False)
    remedy = "All are assessed, as id#2 and so on. If they are the same asset, it is counted twice: remove the copies."
    problem = Problem(source, "a duplicate id", remedy, tuple(rows[repeated]), tuple(ids[repeated]))
    return (problem,) if repeated.any() else ()
