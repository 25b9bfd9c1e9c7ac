import dlml
import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

import regionfrag
from regionfrag import InputError
from regionfrag.hazard.wind.coast import approximate_place
from regionfrag.hazard.wind.field import Profile
from regionfrag.hazard.wind.mileposts import read_milepost
from regionfrag.inventory.reading import ReadOptions
from regionfrag.workflow.discovery.facts import inspect_file

GUST_A_KNOT = 0.41456 * 1.52  # m/s: NIST's factor to the hourly mean, then Durst's
AT_550 = {"lon": -92.0, "lat": 29.6}
HOUSE = {"structure_type": "W1", "occupancy": "RES1", "stories": 1, "value": 1}


def test_the_real_milepost_gives_its_rate_and_its_own_exceedance(real_data, probes):
    path = real_data / "hazard/nist_hurricane/MPOST550.DAT"
    facts = inspect_file(path, ReadOptions(), None, None)
    assert (facts["kind"], facts["annual_rate"], facts["count"]) == ("milepost", 0.510, 999)
    assert read_milepost(path).activity_matrix().sum(axis=None) <= 0.510 + 1e-12
    hourly = np.array([10, 20, 25, 30, 35, 40])  # edges of the bins
    speeds = np.loadtxt(path, skiprows=3)[:, 16] * 0.41456
    own, near = (
        0.510 * chosen.mean(axis=1) for chosen in (speeds >= hourly[:, None], abs(speeds - hourly[:, None]) < 1)
    )
    exact, simulated, error = probes(
        f"lives = 10000\nmileposts = [{{ path = '{path}', lon = -92.0, lat = 29.6 }}]",
        hourly * 1.52,
        "gust",
        0.01,
        **AT_550,
    )
    assert (np.abs(exact - own) <= ndtr(-0.5 / (0.01 * hourly)) * near + 1e-3 * own).all()  # a probe blurs by 1 %
    assert (np.abs(simulated - exact) < 4 * error).all()


def test_directions_start_at_north_northeast_and_a_calm_storm_stays_in_the_count(write):
    rows = ["50 " + "0 " * 15 + "50 1", "0 " * 14 + "40 40 40 2", "30 " + "0 " * 13 + "30 0 30 3", "0 " * 17 + "4"]
    matrix = (
        read_milepost(write("a.dat", "\n".join(["MILE POST 150", "150", "0.400 4", *rows]))).activity_matrix().stack()
    )
    assert matrix[matrix > 0].index.get_level_values("speed_m_s").tolist() == [12.5, 16.5, 20.5]
    assert [matrix[12.5, 0], matrix[20.5, 22.5], matrix.sum()] == pytest.approx([0.1, 0.1, 0.3])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 3\n", " 4\n", "3 storms, and its heading says 4"),
        ("60.00 2", "6.00 2", r"row 5: '0.00"),
        ("MILE", "", "not a NIST"),
    ],
)
def test_a_faulty_milepost_is_refused(milepost, old, new, message):
    path = milepost([40, 60, 80])
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        read_milepost(path)


def test_a_milepost_without_a_position_gets_an_approximate_one_and_says_so(lifetime, milepost):
    assert (approximate_place(150), approximate_place(2850), approximate_place(100)) == (
        (-97.16, 26.08),
        (-70.22, 43.62),
        None,
    )
    milepost(range(20, 120))
    said = " ".join(lifetime('lives = 2\nmileposts = "post.dat"', [AT_550], im_type="gust").summary["warnings"])
    assert "an approximate one is used" in said and "to about 20 years, and hold none rarer than 200" in said
    with pytest.raises(InputError, match="hurricanes reach no asset"):
        lifetime('mileposts = "post.dat"')


def test_wind_decays_inland_as_kaplan_and_demaria_say(probes, milepost, write):
    milepost([100], rate=0.1)
    at_coast = 41.5 * 1.52
    floor, inland = 26.7 * 1852 / 3600 * 1.52 / 1.24, {"lon": -90.05, "lat": 35.15 + 60 / 111.195}
    expected = floor + (at_coast - floor) * np.exp(-0.095 * 60 / 20)
    write("shore.csv", 'geometry\n"LINESTRING (-91 35.15, -89 35.15)"\n')
    settings = 'lives = 2\nmileposts = [{ path = "post.dat", lon = -90.05, lat = 35.15 }]\n'
    exact, *_ = probes(settings + 'hurricanes = { coastline = "shore.csv" }', [expected], "gust", **inland)
    assert exact == pytest.approx([0.05], rel=1e-3)


@pytest.mark.parametrize(
    ("post", "asset", "flags"),
    [
        ((-81.78, 24.55), (-81.09, 24.71), ""),  # Key West and Marathon, which are off the sketch
        ((-92.3, 29.54), (-92.3, 30.2), "coast_assumed;wind_decayed"),
    ],
)
def test_decay_from_the_sketched_coast_warns(lifetime, milepost, post, asset, flags):
    milepost([100])
    settings = f'lives = 2\nmileposts = [{{ path = "post.dat", lon = {post[0]}, lat = {post[1]} }}]'
    found = lifetime(settings, [{"lon": asset[0], "lat": asset[1]}], im_type="gust")
    assert found.layers["buildings"]["flags"].tolist() == [flags]


def test_neighboring_mileposts_share_their_storms_and_distant_ones_do_not(lifetime, milepost):
    for number, rate in ((550, 0.5), (600, 0.3), (1900, 0.2)):
        milepost([50, 100], rate, number, f"{number}.dat")
    places = [dict(zip(("lon", "lat"), approximate_place(number), strict=True)) for number in (550, 600, 1900)]
    found = lifetime('lives = 2\nmileposts = ["550.dat", "600.dat", "1900.dat"]', places, im_type="gust")
    assert found.layers["buildings"]["aal"].tolist() == pytest.approx([0.5, 0.3, 0.2])  # every storm destroys a shed
    assert found.summary["hazards"]["hurricane"]["annual_rate"] == pytest.approx(0.7)


@pytest.fixture
def under_wind(raster):
    def under_wind(rows, mph, **options):
        hazard = regionfrag.read_hazard(raster(mph), im="gust", unit="mph", sigma=0)
        table = pd.DataFrame([{"id": n, "lon": -90, "lat": 35} | row for n, row in enumerate(rows)])
        return regionfrag.assess(table, hazard, realizations=2, **options)["scenario"].layers["buildings"]

    return under_wind


@pytest.mark.parametrize("mph", [100, 120, 140, 170])
def test_a_house_takes_the_mean_of_the_hazus_curves_that_fit_it(under_wind, mph):
    def mean_at(file_name, column, turn):
        table = pd.read_csv(
            dlml.get_file("hurricane/building/portfolio/Hazus v5.1 original", file_name), usecols=["ID", column]
        )
        cells = table.loc[table["ID"].str.match(r"W\.SF\.1\.gab\.\d\.\w+\.tnail\.\w+\.0\.35\b"), column]
        return np.mean(
            [np.interp(mph, *[np.array(half.split(","), float) for half in cell.split("|")][::turn]) for cell in cells]
        )

    house = under_wind(
        [HOUSE | {"roof_shape": "Gable", "roof_straps": "no", "shutters": "N", "roughness_m": 0.3}], mph
    ).iloc[0]
    assert (house["model"], house["im"]) == ("wind:W.SF.1", pytest.approx(mph * 0.44704))
    assert 1 - house["p_none"] - house["p_slight"] == pytest.approx(
        mean_at("fragility.csv", "LS2-Theta_0", 1), abs=1e-4
    )
    assert house["loss_ratio"] == pytest.approx(mean_at("loss_repair.csv", "LossFunction-Theta_0", -1), rel=1e-4)


def test_an_unknown_is_the_mixture_of_its_choices(under_wind):
    rows = [HOUSE | {"shutters": shutters} for shutters in ("yes", "no", None)]
    shuttered, bare, unknown = under_wind(rows, 130, assumptions={"building": {"shutter_share": 0.3}})["p_complete"]
    assert shuttered < bare and unknown == pytest.approx(0.3 * shuttered + 0.7 * bare)


def test_every_type_and_use_has_wind_curves(under_wind):
    types, uses = ("W1", "W2", "S1", "S3", "C2", "PC1", "RM1", "URM", "MH"), ("RES1", "RES3B", "COM1", "IND2", "GOV1")
    rows = [
        {"structure_type": t, "occupancy": u, "stories": n, "roof_shape": "flat"}
        for t in types
        for u in uses
        for n in (1, 3, 9)
    ]
    assert under_wind(rows, 150)["loss_ratio"].between(0.05, 1).all()


def test_a_bad_minor_cell_warns_and_keeps_the_asset(under_wind):
    with pytest.warns(regionfrag.InputWarning, match="not a known roof shape"):
        assert under_wind([HOUSE | {"roof_shape": "dome"}], 120)["status"].tolist() == ["ok"]


def test_a_wind_raster_converts_its_averaging_time_and_needs_its_unit(raster):
    hazard = regionfrag.read_hazard(raster(100), im="wind_1min", unit="kt")
    assert hazard.shaking("gust", -90, 35).median == pytest.approx([100 * 0.514444 * 1.52 / 1.24], rel=1e-5)
    for unit, message in ((None, "unit of speed is not known"), ("m/s", "not credible")):
        with pytest.raises(InputError, match=message):
            regionfrag.read_hazard(raster(150), im="gust", unit=unit)


@pytest.mark.parametrize(
    ("given", "by_stormwindmodel"),
    [((30, 25), (44.46932, 304.195, 0.7437, 0.0566)), ((60, 15), (23.58945, 224.265, 1.2137, 0.2676))],
)
def test_the_profile_is_another_programs_and_peaks_at_its_radius(given, by_stormwindmodel):
    profile, r_km = Profile.typical(*given), np.linspace(1, 300, 3000)
    assert (profile.radius_km, profile.decay_km, profile.power, profile.fast_share) == pytest.approx(
        by_stormwindmodel, rel=1e-6
    )
    # The blend balances the two slopes at the radius; with a fast outer part it does so only roughly.
    assert r_km[profile.at(r_km).argmax()] == pytest.approx(profile.radius_km, abs=1.5)
    assert profile.at(r_km).max() == pytest.approx(given[0], rel=0.005)


TRACKS = """
    AL012099,   SYNTHETIC,     2,
    20990901, 0000,  , HU, 30.0N,  80.0W, 100,  950, -999,
    20990902, 0000, L, HU, 35.0N,  80.0W, 100,  950, -999, 15
    AL022099,       OTHER,     3,
    20990905, 0000,  , TS, 20.0N,  60.0W,  40, -999, -999,
    """


def test_a_track_gives_its_peak_wind_on_its_right(write):
    storm = regionfrag.read_hazard(write("tracks.txt", TRACKS), pick="synthetic 2099")
    lon = np.linspace(-81, -79, 201)
    gusts = storm.shaking("gust", lon, 32.5).median
    assert 20 < (lon[gusts.argmax()] + 80) * 94 < 45
    assert gusts.max() == pytest.approx(100 * 0.514444 * 0.9 * 1.52 / 1.24, rel=0.03)  # the track's own, over land


@pytest.mark.parametrize(
    ("pick", "message"), [(None, "2 storms fit"), ("other", "cut short"), ("synthetik", "Did you mean")]
)
def test_a_storm_must_be_named_and_whole(write, pick, message):
    with pytest.raises(InputError, match=message):
        regionfrag.read_hazard(write("tracks.txt", TRACKS), pick=pick)


def test_hugo_against_the_gusts_that_were_measured(real_data):
    path = real_data / "hazard/hurdat2/hurdat2_atlantic_1970_2018.txt"
    assert inspect_file(path, ReadOptions(), None, None)["count"] == 797
    gusts = regionfrag.read_hazard(path, pick="Hugo").shaking("gust", [-79.93, -79.94, -80.47], [32.78, 32.65, 33.97])
    # Charleston, Folly Beach and Shaw Air Force Base, by the National Weather Service: within twice the assumed error.
    assert (np.abs(np.log(gusts.median / 0.44704 / [108, 107, 109])) < 2 * gusts.sigma).all()
