"""What could be read in two ways is read in one, and said."""

import pytest

from regionfrag import InputError
from regionfrag.inventory.reading import ReadOptions, load_inventory
from regionfrag.network.joining import join_bridges
from regionfrag.network.reading import read_roads
from regionfrag.network.settings import NetworkSettings
from regionfrag.network.trips import read_trips

SETTINGS = NetworkSettings(roads="", bridge_roads="road")
LINKS = "id,from_node,to_node,length_km\n"


def said(problems):
    return " ".join(map(str, problems))


def joined(write, roads, bridge):
    roads = read_roads(write("roads.csv", roads), SETTINGS)
    bridges = load_inventory(write("bridges.csv", f"id,lon,lat,road\nb,{bridge}"), ReadOptions(kind="bridge"))
    pairs, problems = join_bridges(bridges, roads, SETTINGS)
    return roads, pairs["road"].tolist(), said(problems)


@pytest.mark.parametrize("lon", [-89.995, -89.895])
def test_of_two_lines_with_one_id_a_bridge_takes_the_nearer(write, lon):
    lines = 'id,wkt\na,"LINESTRING (-90 35, -89.99 35)"\na,"LINESTRING (-89.9 35, -89.89 35)"'
    roads, taken, problems = joined(write, lines, f"{lon},35,a")
    assert roads.geometry[taken[0]].centroid.x == pytest.approx(lon)
    assert not problems
    assert "over 2 km from the road" in joined(write, lines, f"{lon},35.1,a")[2]


def test_naming_one_direction_only_is_said(write):
    assert "names one direction" in joined(write, LINKS + "a,1,2,1\nb,2,1,1", "-90,35,a")[2]
    assert not joined(write, LINKS + "a,1,2,1\nb,2,1,1", '-90,35,"a,b"')[2]


EASTBOUND = 'id,oneway,wkt\neast,yes,"LINESTRING (-90 35, -89.99 35)"\n'
WESTBOUND = 'west,yes,"LINESTRING (-89.99 35.0002, -90 35.0002)"'  # 22 m to the north


@pytest.mark.parametrize(
    ("other", "bridges", "is_said"),
    [
        (WESTBOUND, "-89.995,35,", True),
        (WESTBOUND, "-89.995,35,east", True),
        ('west,-1,"LINESTRING (-90 35.0002, -89.99 35.0002)"', "-89.995,35,", True),
        (WESTBOUND, "-89.995,35,\nfar,-89.9901,35.0002,", True),
        (WESTBOUND, '-89.995,35,"east,west"', False),
        (WESTBOUND, "-89.995,35,\ntwin,-89.995,35.0002,", False),
        (WESTBOUND.replace("yes", "no"), "-89.995,35,", False),
        ('ramp,yes,"LINESTRING (-90 35.0002, -89.99 35.0002)"', "-89.995,35,", False),
        ('side,yes,"LINESTRING (-89.995 35.01, -89.995 35.0002)"', "-89.995,35,", False),
    ],
)
def test_a_second_carriageway_without_a_bridge_is_said(write, other, bridges, is_said):
    problems = joined(write, EASTBOUND + other, bridges)[2]
    assert ("runs the other way beside a bridge" in problems and "row 2: 'west'" in problems) == is_said


@pytest.mark.parametrize("road", ["", "east"])
@pytest.mark.parametrize("position", [",", "0,0.5"])
def test_a_bridge_far_off_the_map_or_without_a_position_is_joined_only_by_id(write, position, road):
    _, taken, problems = joined(write, EASTBOUND + WESTBOUND, f'-89.995,35,"east,west"\nlost,{position},{road}')
    assert taken == [0, 1] + [0] * bool(road)
    assert ("over 2 km from the road" in problems) == (road != "" and position != ",")


def test_node_positions_may_have_ids_with_a_point(write):
    nodes = write("nodes.csv", "id,lon,lat\n1.0,-90,35\n2.0,-89.9,35")
    assert read_roads(write("roads.csv", LINKS + "a,1,2,1"), SETTINGS, nodes).nodes["lon"].tolist() == [-90, -89.9]


def test_whole_numbers_written_with_a_point_are_the_same_nodes(write):
    roads = read_roads(write("roads.csv", LINKS + "a,1,2.0,1\nb,2,3.0,1"), SETTINGS)
    trips, _ = read_trips(write("trips.csv", "origin,destination,trips\n1.0,3,5"), roads, None)
    assert (len(roads.nodes), trips.to_numpy().tolist()) == (3, [[0, 2, 5]])
    assert roads.links["free_min"].tolist() == pytest.approx([60 / SETTINGS.speed_kmh] * 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINKS + "a,1,2,1\nb,2,1,1\nc,2,3,1", "taken as one-way in 1 row (row 4)"),
        (LINKS + "a,1,2,1\nb,2,1,1\nc,2,3,1\nd,3,4,1", "each is taken as two-way"),
        ("from_node,to_node,length_m,oneway\n1,2,9,T\n2,3,9,F", "T and F are read as directions"),
        ("from_node,to_node,length_m,capacity\n1,2,9,0", "the capacity is 0"),
    ],
)
def test_a_guess_about_roads_is_said(write, text, message):
    assert message in said(read_roads(write("roads.csv", text), SETTINGS).problems)


def test_trips_are_never_dropped_or_miscounted_in_silence(write):
    roads = read_roads(write("roads.csv", LINKS + "a,1,2,1"), SETTINGS)
    _, problems = read_trips(write("trips.csv", "origin;destination;trips\n1;2;1.130\n1;1;900"), roads, None)
    assert "a point is read as decimal" in said(problems)
    assert "900 trips start and end at one node" in said(problems)
    with pytest.raises(InputError, match=r"has numbers in .*peak"):
        read_trips(write("trips.csv", "origin,destination,peak\n1,2,500"), roads, None)
