import pytest

import regionfrag
from regionfrag.workflow.examples import copy_example


@pytest.mark.slow
def test_charleston(tmp_path):
    copy_example("charleston", tmp_path)
    path = tmp_path / "region.toml"  # test_wheel.py runs the whole of it
    path.write_text(path.read_text(encoding="utf-8").replace("lives = 4000", "lives = 800"), encoding="utf-8")
    found = regionfrag.run(tmp_path)["lifetime"]
    annual = found.summary["annual_loss"]
    assert annual["is_partial"] and all(annual["by_hazard"][name] > 0 for name in ("earthquake", "hurricane"))
    assert found.layers["zones"]["aal"].sum() == pytest.approx(annual["mean"])
    assert annual["simulated"] == pytest.approx(annual["mean"], abs=4 * annual["standard_error"])


@pytest.mark.slow
def test_drivers_delay_is_that_of_the_same_earthquake_as_a_scenario(tmp_path):
    """Memphis's bridges under one source. Few events are solved, and the rest scaled from them."""
    copy_example("memphis", tmp_path)
    text = (tmp_path / "region.toml").read_text(encoding="utf-8")
    network = text.partition("[zones]")[2].partition("[[scenario]]")[0]
    network = network.replace('facilities = "synthetic_hospitals.csv"', "realizations = 300")
    quake = 'magnitude = 7.7, epicenter = [-90.2, 35.3], model = "AB06"'
    source = 'magnitudes = [7.7], annual_rates = [0.02], lon = -90.2, lat = 35.3, model = "AB06"'
    (tmp_path / "region.toml").write_text(
        f"""inventory = [{{ path = "synthetic_bridges.csv" }}]
        scenario = [{{ rupture = {{ {quake} }} }}]
        lifetime = {{ carry_damage = false, discount_rate = 0, sources = [{{ {source} }}] }}
        [zones]{network}""",
        encoding="utf-8",
    )
    results = regionfrag.run(tmp_path)
    once, life = results["scenario"].summary["network"]["traffic"]["total_stranded"], results["lifetime"]
    delay = life.summary["network"]
    assert delay["events_solved"] <= 300 < delay["events"]
    assert delay["annual_stranded"] / 0.02 == pytest.approx(once["mean"], abs=4 * 2**0.5 * once["standard_error"])
    assert life.layers["bridges"]["delay_aal"].sum() == pytest.approx(delay["annual_cost"])
    assert life.summary["life_cost"]["mean"] / 50 == pytest.approx(
        delay["annual_cost"] + life.summary["annual_loss"]["simulated"]
    )
