"""From a file to a road network."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files.cells import as_numbers, as_text, without_point_zero
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.flags import Marks
from regionfrag.inventory.attributes import check_mapping, read_attributes, typed
from regionfrag.inventory.formats.base import without
from regionfrag.inventory.ids import unique_ids
from regionfrag.inventory.positions import WGS84, choose_crs, parse_wkt
from regionfrag.inventory.reaches import lengths_m
from regionfrag.inventory.schemas import WKT
from regionfrag.network import tntp
from regionfrag.network.fields import LAYOUT, ROAD, links_of
from regionfrag.network.graph import Roads
from regionfrag.network.places import read_nodes
from regionfrag.network.settings import NetworkSettings
from regionfrag.network.snapping import end_points, snap

_ENDS = ["from_node", "to_node"]


def read_roads(path: Path, settings: NetworkSettings, nodes_path: Path | None = None) -> Roads:
    """Read TNTP, a table of links between named nodes, or lines that are joined by where they lie."""
    is_tntp = tntp.tntp_kind(path) == "roads"
    roads = _from_tntp(path, settings) if is_tntp else _from_table(read_table(path, settings.layer), settings)
    return roads if nodes_path is None else _placed(roads, nodes_path, settings.crs)


def holds_roads(table: Table) -> bool:
    """Whether a table has a column that only roads have, or is all lines."""
    is_lines = table.geometry is not None and (shapely.get_dimensions(table.geometry.array) == 1).all()
    return bool(is_lines) or any(table.find(*field.names) for field in ROAD.fields if field.tells_kind)


def _from_tntp(path: Path, settings: NetworkSettings) -> Roads:
    table, tags = tntp.read_links(path)
    if (closed := table["capacity"] == 0).any():
        raise InputError(Problem(str(path), "the capacity is 0", "Remove the link.", tuple(table.index[closed])))
    table = table.reset_index(drop=True)
    nodes, ends = _named_nodes(table)
    nodes["is_through"] = ~(as_numbers(nodes["node_id"])[0] < tntp.tag_number(tags, "firstthrunode"))
    links = ends.assign(
        road=table.index,
        free_min=table["free_flow_time"] * settings.minutes_per_time,
        capacity=table["capacity"],
        rise=table["b"],
        power=table["power"],
        extra_min=table["toll"] * settings.minutes_per_toll + table["length"] * settings.minutes_per_length,
    )
    marks, geometry = Marks(len(table)), gpd.GeoSeries([None] * len(table), crs=WGS84)
    ids = unique_ids(table.rename(columns={"id": "asset_id"}), marks)
    return Roads(str(path), "tntp", nodes, links, ids, geometry, table[[*_ENDS, "capacity"]], marks)


def _from_table(table: Table, settings: NetworkSettings) -> Roads:
    table = _with_lines(table, settings)
    check_mapping(table, ROAD, settings.columns)
    fields, faults, _ = read_attributes(table, ROAD, LAYOUT, settings.columns)
    # A road left out would change every route, so a bad cell only falls back on its default.
    problems = [*table.problems, *(replace(fault, remedy="It is taken as unknown.") for fault in faults)]
    problems += _doubts(table)
    fields[_ENDS] = fields[_ENDS].astype("str").apply(without_point_zero)
    has_nodes = fields[_ENDS].notna().any(axis=None)
    _check_rows(table, fields, has_nodes)
    usual_direction, misfits = _guess_direction(table, fields) if has_nodes else ("both", [])
    fields["oneway"] = fields["oneway"].fillna(usual_direction)
    problems += misfits

    marks, own = Marks(len(fields)), typed(table).reset_index(drop=True)
    fields, lines = fields.reset_index(drop=True), table.shapes.reset_index(drop=True)
    fields["asset_id"] = unique_ids(fields.assign(shape=lines.to_wkb(hex=True)), marks)
    nodes, pieces = _between_named_nodes(fields, lines) if has_nodes else _snapped(fields, lines, settings.snap_m)
    marks = marks.take(pieces["line"].to_numpy())
    own = own.iloc[pieces["line"]].reset_index(drop=True)
    pieces["length_m"] = lengths_m(pieces.geometry).fillna(pieces["length_m"])
    links = links_of(pieces, settings, marks)
    layout = "links" if has_nodes else "lines"
    return Roads(table.source, layout, nodes, links, pieces["asset_id"], pieces.geometry, own, marks, tuple(problems))


def _with_lines(table: Table, settings: NetworkSettings) -> Table:
    """With geometry and a CRS, and without the points that some files hold beside their roads."""
    column, problems = table.find(*WKT.names), list(table.problems)
    shapes = gpd.GeoSeries([None] * len(table.cells), table.cells.index)
    if table.geometry is not None or column:
        shapes = parse_wkt(table.cells[column]) if table.geometry is None else table.geometry
    crs = choose_crs(table, shapes, settings.crs, problems) if shapes.notna().any() else WGS84
    shapes = shapes.set_crs(crs, allow_override=True).mask(shapes.is_empty)
    table = replace(table, cells=table.cells.drop(columns=column or []), geometry=shapes, problems=tuple(problems))
    table = without(table, shapes.notna() & (shapely.get_dimensions(shapes.array) != 1), "shapes that are not lines")
    if table.cells.index.empty:
        raise bad_input(table.source, "there are no roads in it", "Use a layer of lines, a table of links, or TNTP.")
    if crs.is_geographic and (np.abs(table.shapes.total_bounds) > [180, 90, 180, 90]).any():
        raise bad_input(table.source, "its coordinates are not degrees", 'Give crs = "EPSG:..." under [network].')
    return replace(table, geometry=table.shapes.line_merge(directed=True))


def _check_rows(table: Table, fields: pd.DataFrame, has_nodes: bool) -> None:
    has_line = table.shapes.notna()
    is_unplaced = fields[_ENDS].isna().any(axis="columns") if has_nodes else ~has_line
    is_unmeasured = ~has_line & fields[["length_m", "free_flow_min"]].isna().all(axis="columns") & ~is_unplaced
    faults = (
        table.ragged_problem(),
        table.problem("a road's ends are unknown", "Give it a valid line, or both from_node and to_node.", is_unplaced),
        table.problem("a road's length is unknown", "Give it a line, length_m or free_flow_min.", is_unmeasured),
    )
    if problems := [fault for fault in faults if fault.rows]:
        raise InputError(*problems)


def _doubts(table: Table) -> list[Problem]:
    """Cells that were read, but perhaps not as they were meant."""
    problems = []
    if column := table.find("capacity"):
        remedy = "It is taken as unknown. To close the road, remove its row."
        problems.append(table.problem("the capacity is 0", remedy, table.numbers(column)[0] == 0))
    if column := table.find("oneway"):
        codes = as_text(table.cells[column]).str.upper()
        if not (codes == "B").any():
            remedy = "F is along the line, and T against it. For true and false, write yes and no."
            problems.append(table.problem("T and F are read as directions", remedy, codes.isin(["T", "F"]), column))
    return [problem for problem in problems if problem.rows]


def _guess_direction(table: Table, fields: pd.DataFrame) -> tuple[str, list[Problem]]:
    """For the rows between named nodes that give none, and the rows that do not fit that guess.

    Where each row is one direction, as in TNTP, most have a twin that runs the other way.
    """
    if table.has("init_node"):
        return "forward", []
    forward, backward = (pd.MultiIndex.from_frame(fields[ends]) for ends in (_ENDS, _ENDS[::-1]))
    has_twin = forward.isin(backward)
    if has_twin.mean() > 0.5:
        direction, is_odd = "forward", ~has_twin
        message = "most roads have a row for each direction, so one without is taken as one-way"
    else:
        direction, is_odd = "both", has_twin
        message = "a road has a row for each direction, but most do not, so each is taken as two-way"
    misfits = table.problem(message, "To choose, add a column oneway.", fields["oneway"].isna() & is_odd)
    return direction, [misfits] if misfits.rows else []


def _named_nodes(fields: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The nodes, in an order of their own, and each road's `tail` and `head`."""
    places, ids = pd.factorize(fields[_ENDS].stack(), sort=True)
    nodes = pd.DataFrame({"node_id": ids, "lon": np.nan, "lat": np.nan, "is_through": True})
    return nodes, pd.DataFrame(places.reshape(-1, 2), columns=["tail", "head"])


def _between_named_nodes(fields: pd.DataFrame, lines: gpd.GeoSeries) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    nodes, ends = _named_nodes(fields)
    pieces = gpd.GeoDataFrame(fields.join(ends).assign(line=fields.index), geometry=lines)
    return nodes.fillna(_positions(pieces)), pieces


def _snapped(fields: pd.DataFrame, lines: gpd.GeoSeries, snap_m: float) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    parts = lines.to_crs(lines.estimate_utm_crs()).explode()
    found = snap(
        parts.to_numpy(), fields.loc[parts.index, ["level", "from_level", "to_level"]].fillna({"level": 0}), snap_m
    )
    found["line"] = parts.index[found["line"]]
    length_m = pd.Series(shapely.length(found["shape"].to_numpy()))
    siblings = length_m.groupby(found["line"])
    pieces = fields.iloc[found["line"]].reset_index(drop=True).join(found[["line", "tail", "head"]])
    pieces["asset_id"] += ("/" + (siblings.cumcount() + 1).astype("str")).where(siblings.transform("size") > 1, "")
    pieces["free_flow_min"] *= (length_m / siblings.transform("sum")).fillna(1.0)
    pieces["length_m"] = length_m
    pieces = gpd.GeoDataFrame(pieces, geometry=gpd.GeoSeries(found["shape"], crs=parts.crs).to_crs(lines.crs))
    return _positions(pieces).assign(node_id=None, is_through=True), pieces


def _positions(pieces: gpd.GeoDataFrame) -> pd.DataFrame:
    """By node, where the lines that meet there end."""
    drawn = pieces[pieces.geom_type == "LineString"]
    ends = pd.DataFrame(end_points(drawn.geometry.to_crs(WGS84).to_numpy()), columns=["lon", "lat"])
    return ends.groupby(drawn[["tail", "head"]].to_numpy().ravel()).median().rename_axis(None)


def _placed(roads: Roads, path: Path, crs: str | None) -> Roads:
    """Roads without a line are drawn straight between their nodes."""
    node_ids = without_point_zero(roads.nodes["node_id"].astype("str"))
    known = read_nodes(path, crs).reindex(node_ids).reset_index(drop=True)
    if known["lon"].isna().all():
        raise bad_input(
            path, f"none of its ids is a node of {roads.source}", "Check that the two files belong together."
        )
    nodes = known.fillna(roads.nodes[["lon", "lat"]]).join(roads.nodes[["node_id", "is_through"]])
    points = nodes[["lon", "lat"]].to_numpy()[roads.ends]
    straight = gpd.GeoSeries(shapely.linestrings(np.nan_to_num(points)), crs=WGS84).to_crs(roads.geometry.crs)
    geometry = roads.geometry.where(roads.geometry.notna(), straight.where(np.isfinite(points).all(axis=(1, 2))))
    problems = roads.problems
    if lacking := nodes["lon"].isna().sum():
        message = f"{lacking:,} nodes have no position"
        problems += (Problem(str(path), message, "Their roads carry traffic, but are not drawn."),)
    return replace(roads, nodes=nodes, geometry=geometry, problems=problems)
