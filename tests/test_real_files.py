"""Every real inventory and hazard file: read with the counts and values of its README, or listed as not read."""

from fnmatch import fnmatch
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from regionfrag import InputError, read_hazard
from regionfrag.files.rasters import Raster
from regionfrag.hazard import Rupture
from regionfrag.hazard.peaks import read_peaks
from regionfrag.hazard.rupture_set import read_rupture_set
from regionfrag.hazard.wind.mileposts import read_milepost
from regionfrag.inventory.polygons import read_polygons
from regionfrag.inventory.reading import ReadOptions, load_inventory
from regionfrag.inventory.zones import ZoneFile, read_zones
from regionfrag.network.places import read_nodes
from regionfrag.network.reading import read_roads
from regionfrag.network.settings import NetworkSettings
from regionfrag.network.trips import read_trips
from regionfrag.workflow.discovery.facts import inspect_file

approx = pytest.approx


class Elsewhere(NamedTuple):
    """Another test reads these files and checks their values, so they are not read twice."""

    module: str
    test: str


class NotRead(NamedTuple):
    """A page of the manual lists the format, in these words, under "Not read"."""

    page: str
    words: str


class Beside(NamedTuple):
    """It is read along with a file that has a row of its own."""

    suffix: str


def facts(path, **options):
    return inspect_file(path, ReadOptions(), options.get("im"), options.get("unit"))


def inspected(options=(), **expected):
    def check(path):
        found = facts(path, **dict(options))
        found |= {f"peak_{name}": peak for name, peak in found.get("peak", {}).items()}
        assert {name: found[name] for name in expected} == expected, path

    return check


def inventory(layout, kind, records, /, also=None, unusable=None, value=None, **options):
    def check(path):
        found = load_inventory(path, ReadOptions(**options))
        assert (found.format, found.kind, found.records) == (layout, kind, records)
        assert {status.name: rows.sum() for status, rows in found.marks.statuses.items()} == (unusable or {})
        assert found.assets["asset_id"].is_unique
        assert value is None or found.assets["value"].sum() == approx(value, abs=0.5)
        if also:
            also(found, path)

    return check


def west_virginia(found, path):
    damaged = found.assets[found.marks.status_text() == "damaged_row"]
    assert len(found.assets) == 7075
    assert damaged[["lon", "spans", "year_built"]].isna().all(axis=None)
    assert tuple(damaged["row"]) in [problem.rows for problem in found.problems]
    assert (found.own["LAT_016"].astype(float) == 0).sum() == 21
    assert f"left out {8560 - 7075:,} rows" in str(found.problems)


def decimal_positions_agree(found, path):
    assert found.assets[["lon", "lat"]].to_numpy() == approx(found.own[["decimal_lon", "decimal_lat"]].to_numpy())


def footprints_are_the_polygons(found, path):
    assert found.assets["footprint_m2"].median() == approx(205, abs=1)


def reaches_add_up(found, path):
    lines = gpd.read_file(f"/vsigzip/{path}").set_index("EMBANKMENT_ID").geometry
    summed_m = found.assets["length_m"].groupby(found.own["EMBANKMENT_ID"]).sum()[lines.index]
    assert summed_m.tolist() == approx([Geod(ellps="WGS84").geometry_length(line) for line in lines])
    assert found.assets["length_m"].max() <= 1001
    assert found.assets["crest_width_m"].groupby(found.own["EMBANKMENT_ID"]).first().isna().sum() == 154


def nepal(found, path):
    rows = pd.read_csv(path.with_suffix(".csv"))
    assert found.assets["value"].tolist() == approx(rows["number"] * rows["structural"])
    assert "5,365,761 buildings" in str(found.problems)  # as OpenQuake's manual gives for this model


def counted(read, count):
    def check(path):
        assert len(read(path)) == count

    return check


def zones(count):
    return counted(lambda path: read_zones(path, ZoneFile(path="")).ids, count)


def nodes(count, crs=None):
    return counted(lambda path: read_nodes(path, crs), count)


def trips(roads, total, rows):
    def check(path):
        found = read_trips(path, read_roads(path.with_name(roads), NetworkSettings(roads="")), None)[0]
        assert (found["trips"].sum(), len(found)) == (approx(total), rows)

    return check


def deaggregation(path):
    """The level is that of the hazard curves, which come from another output of the same program."""
    found, memphis_g = facts(path), {475: 0.246, 975: 0.434, 2475: 0.744}
    years = next((years for years in (2475, 975, 475) if f"{years}" in "/".join(path.parts[-4:])), 2475)
    measure = next((name for code, name in (("SA0P2", "SA(0.2)"), ("SA1P0", "SA(1.0)")) if code in str(path)), "PGA")
    assert (found["kind"], found["im_type"], found["return_period"]) == ("deaggregation", measure, years), path
    if measure == "PGA" and "memphis" in str(path).lower():
        assert found["im"] == approx(memphis_g[years], abs=5e-4), path


def sources(path):
    found = facts(path)
    assert (found["kind"], 0 < found["annual_rate"] < 1 / 500) == ("sources", True), path


def ruptures(path):
    assert len([Rupture(**settings) for settings in read_rupture_set(path).values()]) == path.read_text().count('"mag"')
    assert read_hazard(path, pick="newmadrid_32").shaking("PGA", -89.55, 36.6, 760).median > 0.5


def milepost(path):
    found = read_milepost(path)
    knots = found.speeds_m_s.max(axis=1) / (0.447 * 1.15 / 1.24)
    assert (len(knots), found.annual_rate, knots.argmax() + 1) == (999, 0.51, 477)
    assert [knots.max(), knots.mean()] == approx([105.61, 41.48], abs=0.005)


def peaks(path):
    """Stages are read, not flows; each year is used or reported."""
    found = read_peaks(path)
    assert (found.site, len(found.stages_m) + len(found.problems[0].rows)) == ("03335500", 116)


def vs30(lon, lat):
    def check(path):
        assert 180 < Raster(path).sample(np.array([lon]), np.array([lat]))[0] < 400  # the floor of a valley

    return check


RECORDS, ROADS = "loads/test_reading_records.py", "network/test_reading_roads.py"
NSI = inventory("nsi", "building", 11_940, value=11_225_534_545)

# The first pattern that fits a file is its row.
FILES = {
    "*.dbf": Beside(".shp"),
    "*.shx": Beside(".shp"),
    "*.prj": Beside(".shp"),
    "*.cpg": Beside(".shp"),
    "*/shelby_nsi_sample.gpkg": NSI,
    "*/shelby_nsi_sample.geojson.gz": NSI,
    "*/all_bldgs_ver5_WGS1984.shp": inventory("ergo", "building", 22),
    "*/shelby_police_fire_stations.csv": inventory("ergo", "building", 16),
    "*/BerkeleyBuildings_full.csv": inventory("r2d", "building", 27_014),
    "*/BIM_LakeCharles_Full.zip": inventory("r2d", "building", 30_078, footprints_are_the_polygons),
    "*/ND_Minot_UDF.csv": inventory("hazus-udf", "building", 12_534),
    "*/exposure_model.xml": inventory("openquake", "building", 9063, nepal),
    "*/exposure_model.csv": Beside(".xml"),
    "*/nbi_delimited_WV.txt": inventory("nbi", "bridge", 5740, west_virginia, {"damaged_row": 1335, "no_position": 25}),
    "*/nbi_north_mississippi_converted.csv": inventory("nbi", "bridge", 740, decimal_positions_agree),
    "*/nbsrbridges.shp": inventory("ergo", "bridge", 24),
    "*/los_angeles_nbi2024_reduced.csv": inventory("plain", "bridge", 2953),
    "*/nid_2019_*": inventory("nid", "dam", 3831, unusable={"no_position": 3}),
    "*/nid_2021_*": inventory("nid", "dam", 222),
    "*/nid_2024_*": inventory("nid", "dam", 95),
    "*/Centerline.geojson": inventory("nld", "levee", 1017),
    "*/System.geojson.gz": inventory("nld", "levee", 118),
    "*/nld_mississippi_*": inventory("nld", "levee", 183, reaches_add_up),
    "*/ms_nld_leveed_area.gpkg": counted(lambda path: read_polygons(path).shapes, 104),
    "*/SiouxFalls_net.tntp": inspected(count=76, nodes=24),
    "*/SiouxFalls_trips.tntp": inspected(trips=approx(360_600)),
    "*/SiouxFalls_node.tntp": nodes(24),
    "*/SiouxFallsCoordinates.geojson": nodes(24),
    "*/Anaheim_net.tntp": Elsewhere(ROADS, "test_real_files_are_recognized"),
    "*/anaheim.geojson": Elsewhere(ROADS, "test_real_files_are_recognized"),
    "*/Anaheim_trips.tntp": inspected(trips=approx(104_694.4)),
    "*/anaheim_nodes.geojson": nodes(416),
    "*/ChicagoSketch_net.tntp": inspected(count=2950, nodes=933),
    "*/ChicagoSketch_trips.tntp.gz": inspected(trips=approx(1_260_907.44)),
    "*/ChicagoSketch_node.tntp": nodes(933, "EPSG:26771"),
    "*_flow.tntp": NotRead("inventories", "TNTP flow files"),
    "*/transpo_net.tntp": Elsewhere(ROADS, "test_real_files_are_recognized"),
    "*/transpo_trips.tntp": inspected(trips=approx(652_945)),
    "*/transpo_node.tntp": nodes(484, "EPSG:3857"),
    "*/_Edges_.csv": Elsewhere(ROADS, "test_real_files_are_recognized"),
    "*/_Nodes_.csv": NotRead("inventories", "list of nodes without positions"),
    "*/Bridge_Characteristics.csv": inventory("plain", "bridge", 77, kind="bridge"),
    "*/Shelby_Trip_Tab_Aggregation.csv": trips("_Edges_.csv", 122_913.5, 589),
    "*/hwy_inventory.geojson.gz": inventory("r2d", "bridge", 6),
    "*/OD_Matrix.csv.gz": trips("hwy_inventory.geojson.gz", 27_600, 27_600),
    "*/ProcessedRoadNetworkNodes.geojson.gz": nodes(2723),
    "*/shelby_tracts_converted.geojson": zones(221),
    "*/zipcode_2017_47157.shp": zones(41),
    "*/shelbyco.geojson": zones(1),
    "*.topojson": NotRead("inventories", "TopoJSON"),
    "hazard/deagg_*": deaggregation,
    "*/MPOST550.DAT": milepost,
    "*/loma_prieta_1989_grid.xml.gz": Elsewhere("hazard/test_hazard_files.py", "test_real_shakemaps_peak_where"),
    "*/nyc_m5.8_scenario_grid.xml": Elsewhere("hazard/test_hazard_files.py", "test_real_shakemaps_peak_where"),
    "*/loma_prieta_1989_cropped/grid.xml": inspected(peak_PGA=1.141),
    "*/uncertainty.xml": Elsewhere("hazard/test_hazard_files.py", "test_a_real_uncertainty_file"),
    "*/hawaii_2018_v3.5_grid.xml.gz": inspected(magnitude=6.9, format="shakemap"),
    "*_shape.zip": NotRead("hazard", "`shape.zip`"),
    "hazard/pga_raster/*": inspected(count=25 * 37, peak_PGA=approx(0.43, abs=0.005)),
    "hazard/hazard_curves/*": Elsewhere("hazard/test_return_periods.py", "test_every_real_layout_is_read"),
    "*/gmm.xml": NotRead("hazard", "`gmm.xml`"),
    "*/SSCn New Madrid.xml": Elsewhere("lifetime/test_earthquakes.py", "test_usgs_source_files_multiply"),
    "*/Fault/*500-year.xml": Elsewhere("lifetime/test_earthquakes.py", "test_usgs_source_files_multiply"),
    "hazard/faults/nshm2018/*": sources,
    "*/bssc2014_ceus.json": ruptures,
    "*/loma_prieta_global_vs30_mps.grd": vs30(-121.89, 37.34),
    "hazard/vs30/*": Elsewhere("hazard/test_site.py", "test_real_grids_tell_the_los_angeles_basin"),
    "*.AT2": Elsewhere(RECORDS, "test_real_at2_files"),
    "*/records_p695/pSa_*": NotRead("hazard", "response spectra"),
    "*/records_p695/MetaData.txt": NotRead("hazard", "lists of records"),
    "*/records_p695/*": Elsewhere(RECORDS, "test_real_two_column_files_have_their_listed_peaks"),
    "*/records_other/*": Elsewhere(RECORDS, "test_real_smc_and_v2_files_peak_where_their_headers_say"),
    "hazard/hurdat2/*": inspected(count=797, problems=[]),
    "hazard/flood_depth/*": Elsewhere("lifetime/test_floods.py", "test_the_real_depth_grids"),
    "hazard/usgs_peaks/*": peaks,
    "hazard/gmm/*": NotRead("hazard", "coefficient and verification tables"),
}


@pytest.fixture(scope="module")
def files_by_row(real_data):
    paths = [path for folder in ("inventory", "hazard") for path in sorted((real_data / folder).rglob("*"))]
    rows = {}
    for path in (path for path in paths if path.is_file() and path.name not in ("README.md", "SOURCES.csv")):
        name = path.relative_to(real_data).as_posix()
        rows.setdefault(next((pattern for pattern in FILES if fnmatch(name, pattern)), None), []).append(path)
    return rows


def test_every_file_has_a_row(files_by_row):
    assert files_by_row.get(None) is None


@pytest.mark.parametrize("pattern", FILES)
def test_real_file(files_by_row, root, pattern):
    row, paths = FILES[pattern], files_by_row[pattern]
    if isinstance(row, Elsewhere):
        assert f"def {row.test}" in (root / "tests" / row.module).read_text(encoding="utf-8")
    elif isinstance(row, Beside):
        assert all(path.with_suffix(row.suffix).is_file() for path in paths)
    elif isinstance(row, NotRead):
        assert row.words in (root / f"docs/{row.page}.md").read_text(encoding="utf-8").partition("## Not read")[2]
        with pytest.raises(InputError):
            facts(paths[0])
    else:
        for path in paths:
            row(path)
