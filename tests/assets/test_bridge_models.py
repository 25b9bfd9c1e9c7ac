import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

from regionfrag.assets import hazus_tables
from regionfrag.assets.bridge.assumptions import BridgeAssumptions
from regionfrag.assets.bridge.columns import limits_from_drift
from regionfrag.assets.bridge.direction import direction_factors, peaks_by_angle
from regionfrag.assets.bridge.histories import peak_ductilities
from regionfrag.assets.bridge.pier_surfaces import shipped_piers
from regionfrag.assets.bridge.piers import oscillators
from regionfrag.cli.commands import app
from regionfrag.fragility.calibration import calibrate_limits
from regionfrag.library.bridges import check_piers
from regionfrag.loads import intensity, write_record
from regionfrag.network.settings import NetworkSettings
from regionfrag.structures import CapacitySpectrum
from regionfrag.studies.printed import printed as printed_table

STATES = ["p_slight", "p_moderate", "p_extens", "p_complete"]
# The report's Bridge 2.
BOX = {"material_code": 2, "design_code": 5, "spans": 5, "length_m": 242, "deck_width_m": 13, "pier_height_m": 21}
BOX |= {"year_built": 1970, "skew_deg": 0}


def reached(layer):
    return layer[STATES[::-1]].cumsum(axis="columns").to_numpy()[:, ::-1]


def command(*words):
    return CliRunner().invoke(app, ["bridge", *map(str, words)])


def test_the_hazus_tables_agree_with_other_transcriptions(reference):
    classes, others = (
        pd.read_csv(reference / f"bridges/other_{name}.csv") for name in ("hazus_classes", "consequences")
    )
    medians, _ = hazus_tables.curves(hazus_tables.TRANSPORT, "HWB.GS.")
    assert medians.loc[[str(n) for n in range(1, 29)]].to_numpy() == pytest.approx(classes.iloc[:, 1:5].to_numpy())
    bridge, network = BridgeAssumptions(), NetworkSettings(roads="")
    ours = [bridge.loss_ratios, bridge.down_days, network.repair_spread_days, network.damage_indices]
    assert pytest.approx(np.array(ours)) == others.iloc[:, 1:].to_numpy().T


def test_the_hazus_medians_of_table_6_1(assess_rows):
    """It prints 0.60, 0.93 and 1.33 g; its own formula gives 1.35 for the last."""
    bridge = [{"class": "HWB9", "spans": 10, "skew_deg": 0}]
    chances = reached(assess_rows("bridge", bridge, g=1.0, im="SA(1.0)"))[0, :3]
    assert np.exp(-0.6 * stats.norm.ppf(chances)) == pytest.approx([0.60, 0.93, 1.35], abs=0.005)


@pytest.mark.parametrize(
    ("bridge", "assumed", "name", "medians", "beta"),
    [
        ({"spans": 3, "skew_deg": 65, "vs30": 250}, {}, "multiple/60-90/C", [0.50, 0.57, 0.81, 1.33], 0.53),
        ({"spans": 3, "skew_deg": 20}, {}, "multiple/0-20/all", [1.03, 1.46, 2.75, 5.80], 0.93),
        ({"spans": 1, "skew_deg": 30, "vs30": 900}, {}, "all/20-60/all", [0.71, 0.87, 1.38, 3.93], 0.73),
        ({"spans": 3}, {}, "all/all/all", [0.83, 1.07, 1.76, 3.96], 0.82),
        ({"spans": 1}, {"blank_is_never": True}, "single/all/all", [1.22, 1.60, 2.65, 1e9], 0.78),
    ],
)
def test_the_most_specific_northridge_set_is_used(assess_rows, bridge, assumed, name, medians, beta):
    layer = assess_rows("bridge", [bridge], g=0.6, bridges="northridge", assumptions={"bridge": assumed})
    assert layer["model"][0] == f"northridge:{name}"
    assert reached(layer)[0] == pytest.approx(stats.norm.cdf(np.log(0.6 / np.array(medians)) / beta))


def test_the_ductility_limits_of_tables_b3_and_b4(reference):
    printed = pd.read_csv(reference / "bridges/ductility_limits.csv").query("basis == 'drift'").iloc[:, 4:8].to_numpy()
    assert np.array([limits_from_drift(row[-1]) for row in printed]) == pytest.approx(printed, abs=0.006)


def test_piers_of_unknown_age_are_flagged_whatever_their_class(assess_rows):
    bridge = assess_rows("bridge", [BOX | {"class": "HWB9", "year_built": None}], bridges="metamodel").iloc[0]
    assert (bridge["model"], "conventional_assumed" in bridge["flags"]) == ("piers:bridge", True)


def test_the_limits_of_the_shake_table(tmp_path):
    """The printed 5.90 leaves out one reading; with it, the report's own rule gives 5.66."""
    readings = printed_table("shake_table")
    readings.to_csv(tmp_path / "all.csv")
    readings[readings["ductility"] != 5.53].to_csv(tmp_path / "a.csv")
    for path, limits in (
        (tmp_path / "a.csv", [3.14, 5.9, 9.42]),
        (tmp_path / "all.csv", [3.14, 5.66, 9.42]),
    ):
        printed = command("calibrate", path).stdout.split()[-5::2]
        assert list(map(float, printed)) == pytest.approx(limits, abs=0.0101)


def test_calibration_finds_the_limits_behind_known_curves():
    rng = np.random.default_rng(1)
    im = rng.uniform(0.1, 2, 1500)
    found = calibrate_limits(im, 8 * im * rng.lognormal(0, 0.5, 1500), np.array([0.56, 1.09]), 0.5)
    assert [one.low for one in found] == pytest.approx([8 * 0.56, 8 * 1.09], rel=4 * 0.025)


def test_the_sizing_rules_give_the_reports_bridge_2_a_period_near_its_own():
    bridge = pd.DataFrame([BOX | {"code": 205, "span_m": 48.4, "is_seismic": False}])
    assert 1.39 < oscillators(bridge, BridgeAssumptions())["period_s"][0] < 1.94  # its three longest


def test_the_pier_surface_against_fresh_time_histories(library_records):
    assert check_piers(shipped_piers(), library_records, seed=9) <= 0.04


def test_a_bridges_curves_are_those_of_its_own_time_histories(assess_rows, library_records):
    structure = oscillators(
        pd.DataFrame([BOX | {"code": 205, "span_m": 48.4, "is_seismic": False}]), BridgeAssumptions()
    )
    ductility = peak_ductilities(
        structure, library_records, [1.5 / intensity(record, "SA(1.0)") for record in library_records]
    ).T
    direct = stats.norm.cdf(np.log(ductility / [3.39, 4.75, 8.43, 9.16]) / 0.35).mean(axis=0)
    found = reached(assess_rows("bridge", [BOX], g=1.5, im="SA(1.0)", bridges="metamodel"))[0]
    assert np.sqrt(np.mean((found - direct) ** 2)) <= 0.04


def test_geometry_counts_and_other_bridges_fall_back(assess_rows):
    rows = [BOX, BOX | {"pier_height_m": 7}, BOX | {"year_built": 2005}, BOX | {"spans": 1}, BOX | {"design_code": 10}]
    layer = assess_rows("bridge", rows, g=0.8, im="SA(1.0)", bridges="metamodel")
    assert layer["loss_ratio"][1] > layer["loss_ratio"][0] > layer["loss_ratio"][2]
    assert layer["model"].tolist() == ["piers:bridge"] * 3 + ["hazus:HWB3", "hazus:HWB28"]
    assert "no_pier_model" in layer["flags"][3]


@pytest.mark.parametrize("model", ["hazus", "northridge", "metamodel"])
def test_jackets_help_and_oblique_shaking_harms(assess_rows, model):
    rows = [BOX | {"jacketed": "yes"}, BOX, BOX | {"shaking_angle_deg": 45}]
    assert np.diff(reached(assess_rows("bridge", rows, g=0.8, bridges=model)), axis=0).min() > 0


def test_the_direction_factors_are_those_of_table_4_4(reference):
    printed = pd.read_csv(reference / "bridges/directionality.csv").query("case == 'one_component'")
    medians = printed.iloc[:, 2:].to_numpy()
    assert direction_factors(printed["theta_deg"].to_numpy())[:, :3] * medians[0] == pytest.approx(medians)


def test_two_components_on_a_round_column_do_not_depend_on_the_angle(write):
    first, second = np.random.default_rng(1).normal(size=(2, 50))
    along, across = np.array([first, 0 * first]), np.array([0 * second, second])
    assert peaks_by_angle(along, across, np.array([0.0, 60])) == pytest.approx(
        np.hypot(first, second).max() * np.array([1, 0.5])
    )
    printed = command("direction", write("a.csv", "r1x,r1y\n1,1\n-3,0")).stdout.split()
    assert " ".join(printed[-24:][:8]) == "0 3 15 2.898 30 2.598 45 2.121"


def test_the_jacket_of_equation_b2():
    words = ("jacket", "--diameter", 1.5, "--concrete", 50, "--steel", 250, "--steel-strain", 0.15, "--strain")
    assert f"{1000 * 0.18 * 0.016 * 1.5 * 50 / 37.5:.1f} mm" in command(*words, 0.02).stdout
    assert "without a jacket" in command(*words, 0.004).stderr


def test_a_pushover_of_two_masses():
    weights, shape, roof_m = np.array([300.0, 100]), np.array([0.5, 1]), np.array([0.02, 0.1])
    found = CapacitySpectrum.from_pushover(weights, shape, [100, 120], roof_m)
    alpha, participation = 250**2 / (400 * 175), 250 / 175
    assert (found.yield_g, found.hardening) == pytest.approx((100 / 400 / alpha, 0.05))
    assert found.period_s == pytest.approx(2 * np.pi * np.sqrt(0.02 / participation / (found.yield_g * 9.80665)))


def test_the_design_check_by_spectrum_and_by_records(write, tmp_path, library_records):
    rows = [BOX, BOX | {"pier_height_m": 3, "material_code": 1}, BOX | {"spans": 1}]
    pd.DataFrame(rows).assign(id=["tall", "=squat", "single"], lon=[-90, -89, -90], lat=35).to_csv(tmp_path / "b.csv")
    for name, scale in (("SA0P2", 2), ("SA1P0", 1), ("SA3P0", 1 / 3)):
        curves = write(
            f"{name}.csv",
            f"lon,lat,{scale / 100},{scale / 10},{scale},{scale * 3}\n-90,35,1,0.01,1e-4,1e-6"
            "\n-89,35,3,2,1,1e-4",  # far more often shaken
        )
    files = [tmp_path / f"{n}.txt" for n in range(20)]
    for record, file in zip(library_records, files, strict=False):
        write_record(file, record)
    tables = []
    for more in ([], [word for file in files for word in ("--record", file)]):
        assert (
            command("check", tmp_path / "b.csv", "--hazard", curves, "--out", tmp_path / "c.csv", *more).exit_code == 0
        )
        tables.append(pd.read_csv(tmp_path / "c.csv"))
    spectrum, histories = tables
    assert spectrum["sa_g_3"][0] == pytest.approx(np.sqrt(0.2475) / spectrum["period_s"][0], rel=0.005)
    assert spectrum["verdict"].fillna(spectrum["status"]).tolist() == ["pass", "fail", "not_on_piers"]
    assert spectrum["asset_id"][1] == "'=squat"
    assert histories["ductility_3"][0] == pytest.approx(spectrum["ductility_3"][0], rel=4 * 0.3 / np.sqrt(20))


def test_the_shake_tables_ductilities_follow_from_its_curvatures():
    readings = printed_table("shake_table")
    ductility = readings["curvature_rad_per_mm"] * 127 / np.where(readings["bent"] == 2, 0.005743, 0.005055)
    assert ductility.tolist() == pytest.approx(readings["ductility"].tolist(), abs=0.005)


def test_every_northridge_set_has_its_medians_in_order(root):
    sets = pd.read_csv(root / "regionfrag/assets/bridge/northridge.csv", comment="#").loc[:, "slight":"complete"]
    assert (len(sets), (sets.diff(axis="columns") < 0).any(axis=None)) == (48, False)


def test_the_hazus_modifiers_agree_with_other_transcriptions(reference, root):
    ours = pd.read_csv(root / "regionfrag/assets/bridge/modifiers.csv", comment="#", index_col="hwb")
    assert ours.to_numpy() == pytest.approx(
        pd.read_csv(reference / "bridges/other_hazus_classes.csv").iloc[:, -3:].to_numpy()
    )
