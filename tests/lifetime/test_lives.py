"""The engine against closed forms and Markov chains."""

import json

import jsonschema
import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.special import ndtr

from regionfrag import InputError, Rupture
from regionfrag.hazard.rupture import RuptureHazard
from regionfrag.simulation.lives import histories

RATE, YEARS, DISCOUNT = 0.5, 20, 0.05
SOURCE = f'sources = [{{ lon = -90.1, lat = 35.2, model = "BSSA14", magnitudes = [6.5], annual_rates = [{RATE}] }}]'
LIFE = f"years = {YEARS}\nlives = 20000\ndiscount_rate = {DISCOUNT}\n{SOURCE}\n"
STORMS = 'mileposts = [{ path = "post.dat", lon = -90.05, lat = 35.15 }]'
CHANCES = ["p_none", "p_slight", "p_moderate", "p_extens", "p_complete"]
CAPACITY = np.array([1, 0.9, 0.7, 0.5, 0.3])
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}


def state_chances(shed, capacity=1.0):
    rupture = Rupture(magnitude=6.5, epicenter=(-90.1, 35.2), model="BSSA14")
    shaking = RuptureHazard(rupture).shaking("PGA", -90.05, 35.15, 760)
    reached = ndtr(np.log(shaking.median / capacity / np.array(shed["median"])) / np.hypot(shaking.sigma, shed["beta"]))
    return -np.diff(reached, prepend=1, append=0)


def assert_mean(found, expected):
    assert found["mean"] == pytest.approx(expected, abs=4 * found["standard_error"])


@pytest.mark.parametrize("ageing", [0, 0.02])
def test_without_carried_damage_the_cost_is_the_closed_form(lifetime, ageing):
    found, shed = lifetime(f"{LIFE}carry_damage = false\nageing = {ageing}"), lifetime.shed

    def over_time(amounts, discount):
        return quad(
            lambda t: RATE * state_chances(shed, (1 - ageing) ** t)[1:] @ amounts / (1 + discount) ** t, 0, YEARS
        )[0]

    asset, cost = found.layers["buildings"].iloc[0], over_time(shed["loss_ratio"], DISCOUNT)
    assert asset["aal"] == pytest.approx(RATE * state_chances(shed)[1:] @ shed["loss_ratio"], rel=1e-5)
    assert asset["life_cost"] == pytest.approx(cost, rel=1e-5)
    assert asset["p_complete"] == pytest.approx(-np.expm1(-over_time([0, 0, 0, 1], 0)), rel=1e-5)
    assert_mean(found.summary["life_cost"], cost)
    assert_mean(found.summary["down_days"], over_time(shed["down_days"], 0))


def test_the_spread_of_undiscounted_cost_is_that_of_a_compound_poisson_sum(lifetime):
    found, shed = lifetime(f"{LIFE}carry_damage = false"), lifetime.shed
    squares = (found.lives["loss"] - found.lives["loss"].mean()) ** 2
    expected = RATE * YEARS * state_chances(shed)[1:] @ np.square(shed["loss_ratio"])
    assert squares.mean() == pytest.approx(expected, abs=4 * squares.sem())


def jumps(shed):
    """From each state, the chance that an event leads to each worse one."""
    return np.triu([state_chances(shed, capacity) for capacity in CAPACITY], 1)


def test_damage_that_is_never_repaired_follows_a_markov_chain(lifetime):
    found, shed = lifetime(f"{LIFE}repair_factor = 1e4\ncapacity_left = {CAPACITY[1:].tolist()}"), lifetime.shed
    generator, costs = RATE * (jumps(shed) - np.diag(jumps(shed).sum(axis=1))), np.r_[0, shed["loss_ratio"]]
    cost = quad(lambda t: expm(generator * t)[0] @ generator @ costs / (1 + DISCOUNT) ** t, 0, YEARS)[0]
    assert_mean(found.summary["life_cost"], cost)
    asset = found.layers["buildings"].iloc[0]
    assert asset[CHANCES].tolist() == pytest.approx(expm(generator * YEARS)[0], abs=4 * 0.5 / np.sqrt(20_000))
    assert asset["life_cost"] == pytest.approx(cost, rel=4 * found.lives["cost"].sem() / cost + 4 / np.sqrt(20_000))
    assert found.lives["loss"].max() == pytest.approx(1)


def test_damage_that_is_repaired_follows_a_chain_of_state_and_days_left(lifetime):
    found, shed = lifetime(f"{LIFE}capacity_left = {CAPACITY[1:].tolist()}"), lifetime.shed
    days, costs, moves = np.r_[0, shed["down_days"]], np.r_[0, shed["loss_ratio"]], jumps(shed) * RATE / 365.25
    chances, cost = np.zeros((5, days[-1] + 1)), 0.0
    chances[0, 0] = 1
    for day in range(round(YEARS * 365.25)):
        flows = chances.sum(axis=1)[:, None] * moves
        cost += (flows * (costs - costs[:, None])).sum() / (1 + DISCOUNT) ** (day / 365.25)
        chances *= 1 - moves.sum(axis=1, keepdims=True)
        chances[range(5), days] += flows.sum(axis=0)
        chances[0, 0] += chances[1:, 1].sum()
        chances[1:, 1:] = np.pad(chances[1:, 2:], ((0, 0), (0, 1)))
    assert_mean(found.summary["life_cost"], cost)
    whole = RATE * state_chances(shed) @ costs * (1 - (1 + DISCOUNT) ** -YEARS) / np.log1p(DISCOUNT)
    assert abs(cost - whole) > 8 * found.summary["life_cost"]["standard_error"]  # so the test can tell them apart


def test_hurricanes_keep_their_season_and_coincide_at_wens_rate(lifetime, milepost):
    milepost([40, 60, 80], rate=2.0)
    found = lifetime(f"{LIFE}{STORMS}\nhurricane_hours = 48\nearthquake_seconds = 86400")
    storms, years = found.events.query("hazard == 'hurricane'"), YEARS * 20_000
    assert (storms["year"] % 1).between(7 / 12, 10 / 12).all()
    assert len(storms) == pytest.approx(2 * years, abs=4 * np.sqrt(2 * years))
    wen, overlaps = RATE * 2 * (2 + 1) / 365.25, found.summary["coincidences"]["earthquake+hurricane"]
    assert overlaps["expected"] == pytest.approx(wen)
    # Wen's rate is a first-order one: it counts twice an earthquake that two storms overlap.
    assert overlaps["simulated"] == pytest.approx(wen, abs=4 * np.sqrt(wen / years) + wen * 8 * 2 / 365.25 / 2)
    assert found.events["coincident"].sum() == pytest.approx(2 * overlaps["simulated"] * years, rel=0.05)


def test_a_years_sum_is_never_below_its_worst_event(lifetime):
    curves = lifetime(LIFE, [{"lat": 35.15 + n / 100} for n in range(20)]).loss_curves.set_index(
        ["basis", "return_period"]
    )
    assert (curves.loc["year", "loss"].loc[50:] >= 0.98 * curves.loc["event", "loss"].loc[50:]).all()
    assert ((curves["low"] <= curves["loss"]) & (curves["loss"] <= curves["high"])).all()


@pytest.fixture
def town(lifetime, milepost):
    """Forty buildings on the built-in curves, under all three hazards."""
    milepost(range(30, 130, 2))
    rng = np.random.default_rng(1)
    rows = [
        {"id": f"b{n}", "lon": -90.05 + rng.normal(0, 0.02), "structure_type": "W1", "low": n % 2, "high": 1 + n % 3}
        for n in range(40)
    ]
    settings = f"""lives = 100\n{SOURCE}\n{STORMS}
        floods = [{{ column = "low", unit = "m", return_period = 10 }},
                  {{ column = "high", unit = "m", return_period = 100 }}]"""
    return lambda order=1, more="", **options: lifetime(f"{settings}\n{more}", rows[::order], curves=None, **options)


def assert_same(found, expected):
    pd.testing.assert_frame_equal(found.events, expected.events, check_exact=True)
    layers = (one.layers["buildings"].set_index("asset_id").sort_index() for one in (found, expected))
    pd.testing.assert_frame_equal(*layers, check_exact=True)


@pytest.mark.slow
def test_row_order_workers_a_cluster_and_an_interruption_change_nothing(town, tmp_path, monkeypatch):
    expected = town()
    assert_same(town(-1, workers=1), expected)
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        assert_same(town(scheduler=cluster.scheduler_address), expected)

    def progress(stage, done, total):
        if stage == "Simulating lives" and done >= 50:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        town(out=tmp_path / "out", progress=progress)
    saved, redone, task = len(list((tmp_path / "out/.blocks").iterdir())), [], histories._Lives.task
    monkeypatch.setattr(histories._Lives, "task", lambda *given: redone.append(given[1]) or task(*given))
    assert_same(town(out=tmp_path / "out"), expected)
    assert min(redone) == saved > 0


def test_the_integrated_and_the_simulated_loss_agree_under_each_hazard(town):
    found = town(more="carry_damage = false\nyears = 1000")
    by_life = found.events.groupby(["hazard", "life"], observed=False)["loss"].sum() / 1000
    for hazard, exact in found.summary["annual_loss"]["by_hazard"].items():
        assert by_life[hazard].mean() == pytest.approx(exact, abs=4 * by_life[hazard].sem())


def test_the_files_hold_the_results_and_fit_their_schema(town, tmp_path, root):
    found, folder = town(out=tmp_path / "out", shapefile=True), tmp_path / "out/lifetime"
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    jsonschema.validate(summary, json.loads((root / "data_schemas/lifetime_summary.schema.json").read_text()))
    assert summary["annual_loss"]["mean"] == pytest.approx(found.layers["buildings"]["aal"].sum())
    assert pd.read_csv(folder / "events.csv")["cost"].sum() / 100 == pytest.approx(
        summary["life_cost"]["mean"], rel=1e-5
    )
    assert "aal_ratio" in (folder / "shapefiles/buildings.qml").read_text(encoding="utf-8")
    assert (folder / "lifetime.png").stat().st_size > 10_000


def test_a_bridge_under_wind_has_a_null_share_and_a_flag(lifetime, milepost):
    milepost([60, 90])
    found = lifetime(
        f'{SOURCE}\nmileposts = [{{ path = "post.dat", lon = -90, lat = 35 }}]',
        [{"class": "HWB17"}],
        None,
        kind="bridge",
    )
    bridge, annual = found.layers["bridges"].iloc[0], found.summary["annual_loss"]
    assert (bridge["status"], "partial" in bridge["flags"], np.isnan(bridge["aal_wind"])) == ("ok", True, True)
    assert (annual["is_partial"], annual["by_hazard"]) == (True, {"earthquake": bridge["aal"], "hurricane": None})
    assert any("annual loss is partial: it lacks hurricanes for 1 bridge" in said for said in found.summary["warnings"])


def test_lives_with_no_event_at_all_still_give_the_exact_figures(lifetime):
    found = lifetime(f"lives = 2\nyears = 1\n{SOURCE.replace(str(RATE), '1e-9')}")
    assert (len(found.events), found.summary["life_cost"]["mean"]) == (0, 0)
    assert found.summary["annual_loss"]["mean"] == pytest.approx(
        1e-9 * state_chances(lifetime.shed)[1:] @ lifetime.shed["loss_ratio"], rel=1e-5
    )
    assert any("too rare for this many lives" in said for said in found.summary["warnings"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("years = 50", "it has no events"),
        (f'{SOURCE}\nlosses = "expected"\ncarry_damage = true', "no state to carry"),
        (f"{SOURCE}\nlives = 10000000", "250,000,000 events"),
        (SOURCE.replace("-90.1", "90.1"), "too far from every asset"),
        (SOURCE.replace("[6.5]", "[6.5, 7]"), "as many annual_rates"),
        ('deaggregations = ["a.json"]\nmileposts = ["b.dat"]', r"(?s)a.json: no such file.*b.dat: no such file"),
    ],
)
def test_bad_settings_are_refused(lifetime, settings, message):
    with pytest.raises(InputError, match=message):
        lifetime(settings)
