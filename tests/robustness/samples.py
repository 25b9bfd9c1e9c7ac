"""One small synthetic file for each parser, with a function that reads it into something comparable."""

import json
from pathlib import Path

import numpy as np

from regionfrag import read_hazard, read_inventory
from regionfrag.experiment.file import ExperimentFile
from regionfrag.files.formats import read_table
from regionfrag.files.toml import read_toml
from regionfrag.fragility.curve_file import read_curve_file
from regionfrag.fragility.observed import numbers_in, states_in
from regionfrag.fragility.openquake import OpenQuakeSettings, read_openquake
from regionfrag.fragility.surface_file import read_surface_file
from regionfrag.hazard.earthquakes.activity import read_activity
from regionfrag.hazard.wind.tracks import find_storm
from regionfrag.inventory.polygons import read_polygons
from regionfrag.inventory.reading import ReadOptions
from regionfrag.metamodel import Metamodel
from regionfrag.metamodel.published import PUBLISHED
from regionfrag.network.places import read_places
from regionfrag.workflow.building.design_file import read_design
from regionfrag.workflow.discovery.facts import inspect_file
from regionfrag.workflow.region import read_region
from regionfrag.workflow.surfaces.file import read_surface_model

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "example_regions" / "memphis"
SQUARE = "POLYGON ((-90.5 35, -90 35, -90 35.5, -90.5 35.5, -90.5 35))"


def assets(path):
    table = read_inventory(path)
    return table.loc[:, :"lat"].astype("str").fillna("").to_numpy().tolist()


def facts(path, im=None, unit=None):
    return {name: fact for name, fact in inspect_file(path, ReadOptions(), im, unit).items() if name != "problems"}


def shaking(path, **options):
    return read_hazard(path, **options).describe()


def observed(path):
    table = read_table(path)
    if not table.has("pga", "state"):
        return None
    return numbers_in(table, table.column("pga"), 0, 10).tolist(), states_in(table, table.column("state")).tolist()


def content(read):
    return {name: repr(value) for name, value in vars(read).items() if name not in ("source", "problems")}


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def example(name, rows=None):
    return lines(*(EXAMPLE / name).read_text(encoding="utf-8").splitlines()[:rows])


def manual(page):
    """The first settings file that a page shows."""
    return (ROOT / "docs" / page).read_text(encoding="utf-8").partition("```toml\n")[2].partition("```")[0]


def features(geometry, **properties):
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}, indent=1)


TABLES = {
    "buildings.csv": (example("synthetic_buildings.csv", 4), assets),
    "bridges.csv": (example("synthetic_bridges.csv", 4), assets),
    "dams.csv": (example("synthetic_dams.csv", 4), assets),
    "levees.csv": (
        lines("id,height_m,riverside_h_per_v,geometry", 'a,4.5,3:1,"LINESTRING (-90 35, -90 35.015)"'),
        assets,
    ),
    "zones.csv": (
        lines("id,name,geometry", f'01,North,"{SQUARE}"'),
        lambda path: read_polygons(path).geometry.to_wkt().tolist(),
    ),
    "roads.csv": (
        lines(
            "id,lanes,speed_kmh,geometry",
            'a,2,62.5,"LINESTRING (-90 35, -90 35.1)"',
            'b,4,80,"LINESTRING (-90 35.1, -90.1 35.1)"',
        ),
        facts,
    ),
    "places.csv": (example("synthetic_hospitals.csv"), lambda path: read_places(path, None)[1].to_numpy().tolist()),
    "curves.csv": (
        lines("class,state,median,beta,loss_ratio", "shed,slight,0.2,0.6,0.05", "shed,complete,0.9,0.6,1"),
        lambda path: content(read_curve_file(path, "PGA")),
    ),
    "surface.csv": (
        lines(
            "class,state,magnitude,distance_km,chance,loss_ratio",
            *(f"shed,slight,{m},{r},{m / r:g},0.1" for m in (5.5, 7.5) for r in (10, 50)),
        ),
        lambda path: [content(surface) for surface in read_surface_file(path)],
    ),
    "activity.csv": (
        lines("magnitude,distance_km,annual_rate", "5.5,20,0.01", "6.5,20,0.002"),
        lambda path: read_activity(path).to_numpy().tolist(),
    ),
    "observed.csv": (lines("id,pga,state", "a,0.15,none", "b,0.42,moderate"), observed),
    "PGA_curves.csv": (
        lines("name,lon,lat,0.01,0.1,0.5,1.5", "Here,-90.05,35.15,0.03,0.004,0.0008,0.0001"),
        facts,
    ),
    "grid.csv": (
        lines("lon,lat,pga", *(f"{lon},{lat},0.25" for lat in (35.5, 35.1) for lon in (-90.5, -90.1, -89.7))),
        lambda path: shaking(path, im="PGA", unit="g"),
    ),
    "peaks.csv": (
        lines(
            "agency_cd,site_no,peak_dt,peak_va,peak_cd,gage_ht,gage_ht_cd",
            *(f"USGS,03335500,{1950 + n}-03-26,{50000 + n},,{20.5 + n % 7},1" for n in range(12)),
        ),
        facts,
    ),
    "record.csv": (lines("time,acceleration", *(f"{n / 50},{np.sin(n) / 4:.4f}" for n in range(24))), facts),
}

OTHERS = {
    "region.toml": (example("region.toml"), lambda path: read_region(path, {})),
    "levees.geojson": (
        features({"type": "LineString", "coordinates": [[-90, 35], [-90, 35.015]]}, id="a", soil_index=0.5),
        assets,
    ),
    "grid.xml": (
        lines(
            '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="a" shakemap_version="1">',
            '<event magnitude="7.0" depth="10" lat="35.5" lon="-90.0" event_description="Synthetic" />',
            '<grid_specification lon_min="-91" lat_min="34" lon_max="-89" lat_max="36" nlon="2" nlat="2"/>',
            '<grid_field index="1" name="LON" units="dd" />',
            '<grid_field index="2" name="LAT" units="dd" />',
            '<grid_field index="3" name="PGA" units="%g" />',
            "<grid_data>\n-91 36 30\n-89 36 31\n-91 34 32\n-89 34 33\n</grid_data></shakemap_grid>",
        ),
        facts,
    ),
    "sources.xml": (
        lines(
            '<FaultSourceSet name="Synthetic" weight="0.5">\n<Source name="A">',
            '<IncrementalMfd type="SINGLE" m="7.5" rate="0.002" weight="1.0" floats="false"/>',
            '<Geometry depth="3" dip="90" rake="0" width="15">\n<Trace>\n-90.6,35.4,0\n-89.5,36.2,0\n</Trace>',
            "</Geometry>\n</Source>\n</FaultSourceSet>",
        ),
        facts,
    ),
    "curves.json": (json.dumps({"PGA": {"xs": [-4, -2, 0], "ys": [0.02, 0.003, 0.0001]}}, indent=1), facts),
    "metamodel.json": (
        PUBLISHED["ds5-firehouse"]().model_dump_json(indent=1, exclude_none=True),
        lambda path: Metamodel.load(path).file,
    ),
    "tracks.txt": (
        lines(
            "AL011999,          SYNTHETIC,      3,",
            *(f"19990922, {6 * n:02}00,  , HU, {31 + n}.7N,  {78 + n}.8W, 120,  935," for n in range(3)),
        ),
        lambda path: find_storm(path, None).track().to_numpy().tolist(),
    ),
    "milepost.dat": (
        lines("1SYNTHETIC: MILE POST 1900", "", "  0.580  2", *(" 40.25" * 17 + f" {n}" for n in (1, 2))),
        facts,
    ),
    "net.tntp": (
        lines(
            "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 2\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 2\n<END OF METADATA>",
            "1 2 2500.5 6 6 0.15 4 0 0 1 ;",
            "2 1 2500.5 6 6 0.15 4 0 0 1 ;",
        ),
        facts,
    ),
    "trips.tntp": (lines("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 30.0", "Origin 1", "1 : 10.0; 2 : 20.0;"), facts),
    "record.AT2": (
        lines(
            "PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic, 1/1/2000, Station, 90",
            "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=   10, DT=   .0100 SEC",
            *["".join(f"{np.sin(n) / 4:15.7E}" for n in range(5))] * 2,
        ),
        facts,
    ),
    "exposure.xml": (
        lines(
            '<nrml><exposureModel id="e"><conversions>\n<area type="per_asset" unit="SQM"/>',
            '<costTypes><costType name="structural" type="per_area" unit="USD"/></costTypes>\n</conversions><assets>',
            '<asset id="a" taxonomy="Adobe" number="5" area="200">\n<location lon="85" lat="28"/>',
            '<costs><cost type="structural" value="900"/></costs>',
            '<occupancies><occupancy occupants="6" period="day"/></occupancies>',
            "</asset></assets></exposureModel></nrml>",
        ),
        assets,
    ),
    "fragility.xml": (
        lines(
            '<nrml><fragilityModel id="f" lossCategory="structural">\n<limitStates>slight complete</limitStates>',
            '<fragilityFunction id="a" format="continuous" shape="logncdf">\n<imls imt="PGA" minIML="0.1" maxIML="2"/>',
            '<params ls="slight" mean="0.2" stddev="0.1"/>\n<params ls="complete" mean="0.8" stddev="0.4"/>',
            '</fragilityFunction>\n<fragilityFunction id="b" format="discrete">',
            '<imls imt="PGA" noDamageLimit="0.05"> 0.1 0.2 0.4 </imls>',
            '<poes ls="slight"> 0.3 0.6 1 </poes>\n<poes ls="complete"> 0 0.1 0.4 </poes>',
            "</fragilityFunction></fragilityModel></nrml>",
        ),
        lambda path: read_openquake(path, OpenQuakeSettings(), path.parent.joinpath),
    ),
    "nbi.txt": (
        lines(
            *(
                f"474{n:015}1".ljust(129) + "35090000090030000".ljust(72) + "502".ljust(20) + "000615".ljust(210)
                for n in (1, 2)
            )
        ),
        assets,
    ),
    "surfaces.toml": (manual("surfaces.md"), read_surface_model),
    "design.toml": (manual("code-design.md"), read_design),
    "experiment.toml": (
        manual("metamodels.md"),
        lambda path: ExperimentFile.checked(read_toml(path, 1, ("factor",)), path),
    ),
    "deaggregation-summary.txt": (example("computed_PGA_2475-summary.txt"), facts),
    "deaggregation-data.csv": (example("computed_PGA_2475-data.csv"), facts),
}

SAMPLES = TABLES | OTHERS


def write_sample(folder, name):
    """The sample's path, with any file that it needs beside it."""
    for one in [other for other in SAMPLES if other.partition("-")[0] == name.partition("-")[0]]:
        (folder / one).write_text(SAMPLES[one][0], encoding="utf-8")
    return folder / name
