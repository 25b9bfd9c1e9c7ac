import pytest

from regionfrag import InputError
from regionfrag.inventory.reading import ReadOptions
from regionfrag.network.connectivity import main_part
from regionfrag.network.reading import read_roads
from regionfrag.network.settings import NetworkSettings
from regionfrag.network.trips import read_trips
from regionfrag.workflow.discovery.facts import inspect_file

ACROSS, DOWN = "0 0, 200 0", "100 -100, 100 100"
NET = "<NUMBER OF LINKS> 2\n~ a b ;\n1 2 10 1 1 0.15 4 0 0 1 ;\n2 1 10 1 1 0.15 4 0 0 1 ;\n"


@pytest.fixture
def lines(write):
    """Read lines given in meters about a point in UTM zone 15, with cells for some columns."""

    def lines(*rows, columns="", **settings):
        def wkt(points):
            return ", ".join(
                f"{760_000 + float(x)} {3_880_000 + float(y)}" for x, y in map(str.split, points.split(","))
            )

        body = "".join(
            f'r{n},"LINESTRING ({wkt(row.split("|")[0])})",{"".join(row.split("|")[1:])}\n'
            for n, row in enumerate(rows)
        )
        path = write("roads.csv", f"id,geometry,{columns}\n{body}")
        return read_roads(path, NetworkSettings(roads="", crs="EPSG:32615", **settings))

    return lines


@pytest.mark.parametrize(
    ("rows", "columns", "roads", "connected"),
    [
        ((ACROSS, DOWN), "", 2, 2),  # an overpass
        (("0 0, 100 0, 200 0", "100 -100, 100 0, 100 100"), "", 4, 5),  # a shared vertex
        (("0 0, 100 0, 200 0|", "100 -100, 100 0, 100 100|1"), "layer", 2, 2),  # but on another level
        ((ACROSS, "100 0.6, 100 100"), "", 3, 4),  # a side road that stops short
        ((ACROSS, "100 5, 100 100"), "", 2, 2),
        ((ACROSS + "|", "200.5 0, 300 0|1"), "layer", 2, 3),  # a bridge's end meets the ground
        (("0 0, 9 0|0,1", "9 0, 20 0|1,0", "9 9, 9 0|0,0", "9 0, 9 -9|0,0"), "F_ZLEV,T_ZLEV", 4, 3),
    ],
)
def test_which_lines_join(lines, rows, columns, roads, connected):
    network = lines(*rows, columns=columns)
    assert (len(network.ids), main_part(network).sum()) == (roads, connected)


def test_one_way_streets_speeds_and_lanes(lines):
    rows = ("0 0, 1000 0|yes,60,2", "1000 0, 2000 0|-1,30 mph,", "2000 0, 3000 0|no,,4")
    network = lines(*rows, columns="oneway,maxspeed,lanes")
    links = network.links.sort_values(["road", "tail"])
    assert links[["tail", "head"]].to_numpy().tolist() == [[0, 1], [2, 1], [2, 3], [3, 2]]
    assert links["free_min"].tolist() == pytest.approx([1, 60 / 48.28, 1.2, 1.2], rel=1e-3)
    assert links["capacity"].tolist() == [2400, 1200, 2400, 2400]
    assert ["speed_assumed" in flags for flags in network.marks.flag_text()] == [False, False, True]


def test_a_bad_cell_does_not_remove_the_road(lines):
    network = lines(ACROSS + "|fast", columns="speed_kmh")
    assert (len(network.links), network.problems[0].values) == (2, ("fast",))


def test_a_table_that_lists_both_directions_is_not_doubled(write):
    header = "from_node,to_node,length_m\n"
    counts = [
        len(read_roads(write("a.csv", header + body), NetworkSettings(roads="")).links)
        for body in ("a,b,9", "a,b,9\nb,a,9")
    ]
    assert counts == [2, 2]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.tntp", NET.replace("> 2", "> 3"), "it has 2 links, but its header says 3"),
        ("a.tntp", NET[:-16], r"too few fields in 1 row \(row 4"),
        ("a.tntp", NET.replace("2 1 10", "2 1 ten"), r"capacity is not a number .* \(row 4: 'ten'\)"),
        ("a.csv", "from_node,to_node,length_m\na,,9", "ends are unknown"),
        ("a.csv", "from_node,to_node\na,b", "length is unknown"),
        ("a.csv", 'id,geometry\na,"LINESTRING (760000 3880000, 760009 3880000)"', "are not degrees"),
    ],
)
def test_faulty_roads_are_named(write, name, text, message):
    with pytest.raises(InputError, match=message):
        read_roads(write(name, text), NetworkSettings(roads=""))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<TOTAL OD FLOW> 50\nOrigin 1\n2 : 20;", "add up to 20, but its header says 50"),
        ("<TOTAL OD FLOW> 20\nOrigin 1\n9 : 20;", r"not on the network in 1 row \(row 3: '1, 9'\)"),
        ("origin,destination,trips\n1,2,-4", "trips is not a number of 0 or more"),
        ("start,destination,trips\n1,2,4", "no origin among its columns"),
    ],
)
def test_faulty_trips_are_named(write, text, message):
    with pytest.raises(InputError, match=message):
        read_trips(write("trips.txt", text), read_roads(write("a.tntp", NET), NetworkSettings(roads="")), None)


@pytest.mark.parametrize(
    ("name", "count", "nodes"),
    [
        ("anaheim/Anaheim_net.tntp", 914, 416),
        ("anaheim/anaheim.geojson", 914, 416),
        ("shelby_infrarisk/transpo_net.tntp", 1552, 484),
        ("shelby_incore/_Edges_.csv", 134, 90),
    ],
)
def test_real_files_are_recognized(real_data, name, count, nodes):
    facts = inspect_file(real_data / "inventory/roads" / name, ReadOptions(), None, None)
    assert (facts["kind"], facts["count"], facts["nodes"]) == ("roads", count, nodes)


def test_snapping_real_lines_recovers_their_named_nodes(real_data, tmp_path):
    path, settings = real_data / "inventory/roads/alameda_r2d/hwy_inventory.geojson.gz", NetworkSettings(roads="")
    named = read_roads(path, settings)
    named.geometry.to_file(tmp_path / "lines.gpkg")
    snapped = read_roads(tmp_path / "lines.gpkg", settings)
    assert (len(named.ids), len(named.nodes)) == (4203, 2723)
    assert main_part(snapped).sum() == pytest.approx(main_part(named).sum(), rel=0.01)
