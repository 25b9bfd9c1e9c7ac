"""From deaggregations, curves, matrices and sources to the hazard that assets meet."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

import regionfrag
from regionfrag import InputError, Rupture
from regionfrag.hazard.curve_files import read_curves
from regionfrag.hazard.deaggregation import read_deaggregations
from regionfrag.hazard.earthquakes.source_files import read_source_file
from regionfrag.hazard.gmm import Bssa14, Predictors
from regionfrag.hazard.rupture import RuptureHazard
from regionfrag.inventory.reading import ReadOptions
from regionfrag.workflow.discovery.facts import inspect_file
from regionfrag.workflow.lifetime import footprints

PERIODS = np.array([50, 100, 250, 475, 975, 2475, 5000, 10_000])
LONG = "years = 1000\nlives = 4000\n"


@pytest.fixture
def memphis(real_data):
    def files(measure):
        folder = real_data / "hazard/deagg_csv/computed_nshm2018"
        return [(folder / f"{years}yr/{measure}/Memphis TN/data.csv").as_posix() for years in (475, 975, 2475)]

    return files


@pytest.mark.parametrize(
    ("measure", "im_type", "with_curve", "tolerance"),
    [
        ("PGA", "PGA", False, 0.1),
        ("SA1P0", "SA(1.0)", False, 0.2),
        ("PGA", "PGA", True, 0.1),
        ("SA1P0", "SA(1.0)", True, 0.1),
    ],
)
def test_memphis_deaggregations_give_the_usgs_curve(
    probes, memphis, real_data, measure, im_type, with_curve, tolerance
):
    path, periods = (
        real_data / "hazard/hazard_curves/computed_dynamic_service_2018_memphis.json",
        PERIODS[0 if with_curve else 3 :],
    )
    levels = [read_curves(path, None)[im_type].at_rate(1 / years)[0] for years in periods]
    settings = f"{LONG}deaggregations = {memphis(measure)}\n" + f"hazard_curves = ['{path}']" * with_curve
    exact, simulated, error = probes(settings, levels, im_type)
    assert exact * periods == pytest.approx(1, abs=tolerance)
    assert (np.abs(simulated - exact) < 4 * error).all()


def test_without_a_curve_it_says_that_frequent_events_are_missing(lifetime, memphis):
    found = lifetime(f"lives = 20\ndeaggregations = {memphis('PGA')}")
    assert any("lacks frequent events" in said for said in found.summary["warnings"])
    assert found.summary["hazards"]["earthquake"]["sites"][0]["lon"] == pytest.approx(-90.05, abs=0.02)


def test_new_madrid_lies_to_the_northwest_and_soil_shakes_more(lifetime, memphis):
    assets = [{}, {"lon": -90.2, "lat": 35.3}, {"lon": -89.9, "lat": 35.0}, {"vs30": 300}, {"lat": 37}]
    found = lifetime(f"lives = 20\ndeaggregations = {memphis('SA1P0')}", assets, im_type="SA(1.0)").layers["buildings"]
    at_site, nearer, farther, on_soil, _ = found["aal"]
    assert farther < at_site < nearer < on_soil
    assert found["status"].iloc[-1] == "outside_hazard"


def test_every_layout_of_one_deaggregation_reads_alike(real_data, memphis):
    folder = real_data / "hazard"
    paths = [
        folder / memphis("PGA")[2],
        folder / "deagg_json/computed_memphis_PGA_2475.json",
        folder / "deagg_uht_text/computed_memphis_PGA_2475.txt",
    ]
    for path in (*paths, paths[0].with_name("summary.txt")):
        facts, (file,) = inspect_file(path, ReadOptions(), None, None), read_deaggregations(path)
        assert [facts[name] for name in ("kind", "im_type", "count", "return_period")] == [
            "deaggregation",
            "PGA",
            80,
            2475,
        ]
        assert [facts["im"], facts["mean_magnitude"], facts["mean_distance_km"]] == pytest.approx(
            [0.74444, 7.1, 39.01], rel=1e-5
        )
        assert file.bins["percent"].max() == pytest.approx(15.79, abs=0.01)
        assert file.sources["azimuth"].iloc[0] == pytest.approx(327, abs=0.01)


def test_the_older_layouts(real_data):
    (table,) = read_deaggregations(real_data / "hazard/deagg_csv/nshm2008/PGA/Los Angeles CA-data.csv")
    assert (table.bins["epsilon"] * table.bins["percent"]).sum() / 100 == pytest.approx(1.04, abs=0.05)  # its summary's
    assert table.place_from_sources() == pytest.approx((-118.25, 34.05), abs=0.01)
    (sample,) = read_deaggregations(real_data / "hazard/deagg_json/usgs_sample_2015_los_angeles_PGA_2475.json")
    assert "summary does not fit its bins" in str(sample.problems[0])
    (in_html,) = read_deaggregations(real_data / "hazard/deagg_uht_text/computed_memphis_SA1P0_475.txt")
    assert (in_html.im_type, in_html.place, in_html.sources["lon"].iloc[0]) == ("SA(1.0)", (-90.05, 35.15), -90.374)


# Magnitude, distance, annual rate and median PGA of three synthetic earthquakes, which no model of ours gives.
TRUTH = np.array([[5.5, 10, 0.01, 0.12], [6.5, 30, 0.004, 0.2], [7.5, 70, 0.002, 0.25]])


def true_rates(level_g):
    sigmas = [Bssa14().shaking("PGA", Predictors(m, 0, *np.array([[r], [r], [760]]))).sigma[0] for m, r in TRUTH[:, :2]]
    epsilons = np.log(level_g / TRUTH[:, 3]) / sigmas
    return TRUTH[:, 2] * ndtr(-epsilons), epsilons


@pytest.fixture
def current_json(write):
    """A synthetic response of the current service, for `TRUTH` with its rates scaled."""

    def current_json(name, level_g=0.4, lon=-90.05, scale=1.0, edit=lambda total: None):
        rates, epsilons = true_rates(level_g)
        shares = rates / rates.sum()
        bins = [
            {"m": m, "r": r, "εBar": e, "εdata": [{"εbin": 7, "value": 100 * c}]}
            for (m, r), e, c in zip(TRUTH[:, :2], epsilons, shares, strict=True)
        ]
        sections = {
            "Disaggregation targets": {"Return period": 1 / rates.sum() / scale, "PGA ground motion": level_g},
            "Mean (over all sources)": {"m": shares @ TRUTH[:, 0], "r": shares @ TRUTH[:, 1], "ε₀": shares @ epsilons},
        }
        summary = [
            {"name": n, "data": [{"name": k, "value": v} for k, v in own.items()]} for n, own in sections.items()
        ]
        edit(total := {"component": "Total", "data": bins, "summary": summary})
        response = {"disaggs": [{"imt": {"value": "PGA"}, "data": [total]}]}
        return write(
            name, json.dumps({"request": {"longitude": lon, "latitude": 35.15, "vs30": 760}, "response": response})
        )

    return current_json


def test_inverting_recovers_the_rates_of_occurrence(lifetime, current_json):
    current_json("a.json", 0.3), current_json("b.json", 0.6)
    found = lifetime('model = "BSSA14"\nlives = 20\ndeaggregations = ["a.json", "b.json"]')
    assert found.event_classes["annual_rate"].tolist() == pytest.approx(TRUTH[:, 2], rel=0.01)


def test_each_asset_takes_its_own_site_and_no_event_counts_twice(lifetime, current_json):
    current_json("west.json"), current_json("east.json", lon=-89.7, scale=2)
    settings, assets = 'model = "BSSA14"\nlives = 200\ndeaggregations = ', [{}, {"lon": -89.7}]
    alone, both = (
        lifetime(settings + '["west.json"]', assets[:1]),
        lifetime(settings + '["west.json", "east.json"]', assets),
    )
    assert both.layers["buildings"]["aal"].tolist() == pytest.approx(
        alone.summary["annual_loss"]["mean"] * np.array([1, 2])
    )
    # The sites are 32 km apart: each has its own earthquakes at 10 km, and they share the farther ones.
    rates = both.event_classes.groupby("magnitude")["annual_rate"].sum()
    assert rates.tolist() == pytest.approx(TRUTH[:, 2] * [3, 2, 2], rel=0.01)


def test_earthquakes_that_could_be_anywhere_give_the_same_hazard_everywhere(lifetime, current_json):
    current_json("a.json")
    found = lifetime('lives = 20\ndeaggregations = ["a.json"]', [{}, {"lon": -89.5}, {"lat": 35.16}])
    assert found.layers["buildings"]["aal"].tolist() == pytest.approx([found.layers["buildings"]["aal"][0]] * 3)
    assert found.event_classes.groupby("magnitude").size().tolist() == [2, 1, 1]
    assert found.layers["buildings"]["flags"].str.contains("far_from_site").tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda total: total.update(data=None), "out=DISAGG_DATA"),
        (lambda total: total["data"].pop(), r"add up to [\d.]+ %, not 100"),
        (lambda total: total.pop("summary"), "cut short, or is not laid out"),
    ],
)
def test_a_faulty_response_is_refused(current_json, edit, message):
    with pytest.raises(InputError, match=message):
        read_deaggregations(current_json("a.json", edit=edit))


def test_the_same_file_twice_is_refused(lifetime, current_json):
    current_json("a.json")
    with pytest.raises(InputError, match="given twice for one site"):
        lifetime('deaggregations = ["a.json", "a.json"]')


def test_a_deaggregation_picks_a_scenario(current_json, root):
    assert [regionfrag.read_hazard(current_json("a.json", level_g)).magnitude for level_g in (0.1, 0.4)] == [5.5, 6.5]
    path = root / "example_regions/memphis/computed_PGA_2475-data.csv"
    modal, mean = (regionfrag.read_hazard(path, pick=pick) for pick in ("modal", "mean"))
    assert (modal.title, mean.magnitude) == ("The modal 2,475-year earthquake, M7.5 at 55 km", 7.1)
    shaking = modal.shaking("PGA", *modal.place, 760)
    assert shaking.median * np.exp(1.38 * shaking.sigma) == pytest.approx(0.74444, rel=1e-4)  # the summary's mode


@pytest.mark.parametrize(
    "text",
    ["magnitude,distance_km,annual_rate\n6,30,0.02\n7,80,0.001\n", "Magnitude;30 km;80 km\n6;0,02;0\n7;0;0,001\n"],
)
def test_an_activity_matrix_in_either_form(probes, write, text):
    write("matrix.csv", text)
    exact, *_ = probes('model = "AB06"\nlives = 2\nactivity = "matrix.csv"', [0.1], "PGA", beta=0.4)
    expected = 0
    for magnitude, km, rate in ((6, 30, 0.02), (7, 80, 0.001)):
        shaking = RuptureHazard(Rupture(magnitude=magnitude, epicenter=(-90, 35), depth_km=km, model="AB06")).shaking(
            "PGA", -90, 35, 760
        )
        expected += rate * ndtr(np.log(shaking.median / 0.1) / np.hypot(shaking.sigma, 0.4))
    assert exact == pytest.approx(expected, rel=1e-4)


def test_a_hazard_curve_alone_is_met(probes, write):
    levels = np.geomspace(0.005, 2, 12)
    write(
        "PGA_curves.csv",
        f"lon,lat,{','.join(map(str, levels))}\n-90.05,35.15,{','.join(map(str, 1e-4 * levels**-1.6))}\n",
    )
    exact, *_ = probes('lives = 2\nhazard_curves = "PGA_curves.csv"', (1e-4 * PERIODS) ** (1 / 1.6), "PGA")
    assert exact * PERIODS == pytest.approx(1, abs=0.1)


def test_a_short_rupture_floats_along_its_fault(lifetime):
    fault = (
        "trace = [[-90.6, 35.2], [-89.5, 35.2]], bottom_km = 15, magnitudes = [6, 7.6], annual_rates = [0.01, 0.001]"
    )
    assets = [{}, {"lon": -90.6}]
    floating, whole = (
        lifetime(f"lives = 2\nsources = [{{ {fault}, floats = {floats} }}]", assets) for floats in ("true", "false")
    )
    by_magnitude = floating.event_classes.groupby("magnitude")["annual_rate"].agg(["size", "sum"])
    assert by_magnitude.to_numpy().ravel().tolist() == pytest.approx([9, 0.01, 1, 0.001])
    middle, end = floating.layers["buildings"]["aal"]
    assert end < middle < whole.layers["buildings"]["aal"].min()


@pytest.mark.parametrize(
    ("name", "rate"),
    [("Fault/USGS New Madrid 500-year", 0.09 * 0.002), ("Cluster/SSCn New Madrid", 0.45 * 0.002657)],
)
def test_usgs_source_files_multiply_their_weights_and_count_a_cluster_once(real_data, name, rate):
    events = read_source_file(real_data / f"hazard/faults/nshm2018/{name}.xml", None, (-90, 35))
    assert sum(one.annual_rate for one in events) == pytest.approx(rate)


ZONE = """<GridSourceSet name="Zone" weight="0.5"><Settings><DefaultMfds>
    <IncrementalMfd m="6" rate="0" type="SINGLE" weight="0.75"/>
    <IncrementalMfd m="7" rate="0" type="SINGLE" weight="0.25"/>
    </DefaultMfds><SourceProperties strike="NaN"/></Settings>
    <Nodes><Node rate="0.008" type="SINGLE">-90.2,35.3,0</Node></Nodes></GridSourceSet>"""


def test_a_source_file_in_a_region(lifetime, write):
    write("zone.xml", ZONE)
    by_hand = lifetime(
        "lives = 2\nsources = [{ lon = -90.2, lat = 35.3, magnitudes = [6, 7], annual_rates = [0.003, 0.001] }]"
    )
    found = lifetime('lives = 2\nsources = [{ path = "zone.xml" }]')
    assert found.summary["annual_loss"]["mean"] == pytest.approx(by_hand.summary["annual_loss"]["mean"])
    write("zone.xml", ZONE.replace("SINGLE", "GR"))
    with pytest.raises(InputError, match="type GR is not read"):
        lifetime('sources = [{ path = "zone.xml" }]')


def test_merging_the_sites_of_a_large_case_is_flagged_and_changes_little(lifetime, monkeypatch):
    rng = np.random.default_rng(3)
    assets = pd.DataFrame(rng.normal([-90.05, 35.15], 0.02, (2000, 2)), columns=["lon", "lat"]).to_dict("records")
    settings = "lives = 2\nsources = [{ lon = -90.3, lat = 35.3, magnitudes = [6.5], annual_rates = [0.01] }]"
    exact = lifetime(settings, assets).layers["buildings"]
    monkeypatch.setattr(footprints, "MOST_ENTRIES", 400)
    merged = lifetime(settings, assets).layers["buildings"]
    assert merged["flags"].str.contains("sites_merged").all()
    assert merged["aal"].tolist() == pytest.approx(exact["aal"], rel=0.05)  # cells of 0.9 km, 30 km away


def test_memphis_and_new_madrid_share_their_large_earthquakes(lifetime, real_data):
    folder, places = real_data / "hazard/deagg_csv/computed_nshm2018/2475yr/PGA", [{}, {"lon": -89.55, "lat": 36.6}]
    files = [(folder / town / "data.csv").as_posix() for town in ("Memphis TN", "New Madrid MO")]

    def large(chosen):
        classes = lifetime(f"lives = 2\ndeaggregations = {files[chosen]}", places[chosen]).event_classes
        return classes.loc[classes["magnitude"] >= 7, "annual_rate"].sum()

    apart = large(slice(1)), large(slice(1, 2))
    assert max(apart) <= large(slice(2)) < (max(apart) + sum(apart)) / 2  # nearer to one set than to two


def test_a_curve_that_contradicts_the_deaggregations_is_reported(lifetime, memphis, root, write):
    header, row = (root / "example_regions/memphis/computed_PGA_curves.csv").read_text().splitlines()
    levels = [f"{0.6 * float(level):.5g}" for level in header.split(",")[3:]]
    write("PGA_curves.csv", f"name,lon,lat,{','.join(levels)}\n{row}\n")
    found = lifetime(f'lives = 2\ndeaggregations = {memphis("PGA")}\nhazard_curves = "PGA_curves.csv"')
    assert any("the events miss the files' rates: PGA 475 years" in text for text in found.summary["warnings"])


def test_a_misplaced_or_unplaced_file_does_not_pass(lifetime, memphis, current_json, write):
    misplaced = f'lives = 2\ndeaggregations = [{{ path = "{memphis("PGA")[0]}", lon = -89, lat = 35.15 }}]'
    assert any(
        "where its listed sources place it" in text for text in lifetime(misplaced, [{"lon": -89}]).summary["warnings"]
    )
    current_json("west.json", lon=-91), write("matrix.csv", "magnitude,20\n6,0.01\n")
    with pytest.raises(InputError, match=r"matrix.csv: it names no place, and there are several sites"):
        lifetime('deaggregations = ["west.json"]\nactivity = ["matrix.csv"]')


def test_a_source_that_is_listed_twice_is_refused(lifetime):
    source = "{ lon = -90, lat = 35, magnitudes = [6], annual_rates = [0.01] }"
    with pytest.raises(InputError, match="source 2: it is the same as an earlier source"):
        lifetime(f"sources = [{source}, {source}]")


def test_inspect_knows_a_matrix_and_a_response_with_sorted_keys(write, real_data):
    facts = inspect_file(write("matrix.csv", "magnitude,20,50\n6,0.01,0.02\n"), ReadOptions(), None, None)
    assert (facts["kind"], facts["annual_rate"]) == ("activity", pytest.approx(0.03))
    given = next(path for path in sorted((real_data / "hazard").rglob("*.json")) if "rlabel" in path.read_text("utf-8"))
    again = write("sorted.json", json.dumps(json.loads(given.read_text("utf-8")), sort_keys=True, indent=2))
    assert read_deaggregations(again)[0].describe() == read_deaggregations(given)[0].describe()


@pytest.fixture
def curve_file(write):
    """Write PGA curves on latitude 35.15. Each of the `sites` is a longitude and its rate of passing 1 g."""

    def curve_file(name, sites, lowest_g=0.005):
        levels = np.geomspace(lowest_g, 2, 12)
        rows = [["lon", "lat", *levels], *([lon, 35.15, *rate * levels**-1.6] for lon, rate in sites)]
        return write(f"{name}_PGA.csv", "".join(",".join(map(str, row)) + "\n" for row in rows)).name

    return curve_file


def test_each_site_keeps_its_own_curve_when_a_later_file_is_near(lifetime, curve_file):
    def losses(*files):
        found = lifetime(f"lives = 2\nhazard_curves = {list(files)}", [{}, {"lon": -89.85}])
        return found.layers["buildings"]["aal"].tolist()

    sites = (-90.05, 1e-4), (-89.85, 1e-5)  # 18 km apart
    west, east = curve_file("west", sites[:1]), curve_file("east", sites[1:])
    together = pytest.approx(losses(curve_file("both", sites)))
    assert losses(west, east) == together
    assert losses(east, west, east) == together


def test_two_curves_that_differ_at_one_site_are_refused(lifetime, curve_file):
    files = [curve_file("old", [(-90.05, 1e-4)]), curve_file("new", [(-90.05, 1e-5)])]
    with pytest.raises(InputError, match=r"new_PGA.csv: its PGA curve at -90.05, 35.15 differs from .*old_PGA.csv"):
        lifetime(f"hazard_curves = {files}")


def test_a_site_whose_curve_gives_no_level_has_no_result(lifetime, curve_file):
    file = curve_file("grid", [(-90.05, 1e-4), (-89.85, 0)])
    found = lifetime(f"lives = 2\nhazard_curves = '{file}'", [{}, {"lon": -89.85}])
    assert found.layers["buildings"]["status"].tolist() == ["ok", "outside_hazard"]
    assert any("its curves give no level from 20 to 10,000 years" in text for text in found.summary["warnings"])


@pytest.mark.parametrize(("lowest_g", "is_said"), [(0.005, False), (0.15, True)])
def test_a_curve_that_begins_at_strong_shaking_is_reported(lifetime, curve_file, lowest_g, is_said):
    found = lifetime(f"lives = 2\nhazard_curves = '{curve_file('own', [(-90.05, 1e-4)], lowest_g)}'")
    assert any("PGA is met only from 975 years" in text for text in found.summary["warnings"]) == is_said


def test_sources_alone_give_no_result_beyond_the_sites(lifetime, current_json):
    current_json("a.json")
    source = "{ lon = -90.05, lat = 36.5, magnitudes = [6], annual_rates = [0.01] }"
    found = lifetime(f'lives = 2\ndeaggregations = ["a.json"]\nsources = [{source}]', [{}, {"lat": 36.5}])
    assert found.layers["buildings"]["status"].tolist() == ["ok", "outside_hazard"]
    assert any("only the sources reach 1 asset" in text for text in found.summary["warnings"])


def test_sources_that_share_a_name_each_reach_their_assets(lifetime):
    sources = [
        f"{{ name = 'x', lon = {lon}, lat = 35, magnitudes = [6], annual_rates = [0.01] }}" for lon in (-90, -120)
    ]
    found = lifetime(f"lives = 2\nsources = [{', '.join(sources)}]", [{}, {"lon": -120}])
    assert (found.layers["buildings"]["aal"] > 0).all()


@pytest.mark.parametrize(
    ("weight", "message"),
    [*((weight, f"the weight '{weight}' is not from 0 to 1") for weight in ("-1", "NaN", "50")), ("0", "and rates")],
)
def test_a_source_file_with_an_impossible_weight_is_refused(lifetime, write, weight, message):
    write("zone.xml", ZONE.replace('weight="0.5"', f'weight="{weight}"'))
    with pytest.raises(InputError, match=message):
        lifetime('sources = "zone.xml"')
