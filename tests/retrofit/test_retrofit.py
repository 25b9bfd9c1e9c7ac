"""Options in a region file, against closed forms and against separate runs of the strengthened region."""

import json
import re
from itertools import product

import jsonschema
import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from typer.testing import CliRunner

import regionfrag
from regionfrag import InputError, Rupture
from regionfrag.cli.commands import app
from regionfrag.hazard.rupture import RuptureHazard
from regionfrag.workflow.examples import copy_example
from regionfrag.workflow.schemas import schema_files

CURVES = """class,state,median,beta,loss_ratio,down_days
weak,slight,0.1,0.5,0.2,30
weak,complete,0.3,0.5,1,400
strong,slight,0.2,0.5,0.2,30
strong,complete,0.6,0.5,1,400
"""
REGION = """inventory = [{ path = "assets.csv", kind = "building" }]
fragility = { curves = "curves.csv" }
[lifetime]
sources = [{ lon = -90.2, lat = 35.3, model = "BSSA14", magnitudes = [7], annual_rates = [0.05] }]
"""
BRACE = '[[retrofit.option]]\nname = "brace"\ncost = { share_of_value = 0.2 }\ncapacity_factor = 1.4\n'
REBUILD = """[[retrofit.option]]
name = "rebuild"
cost = { per_asset = 10, per_unit = { size = 2 } }
set = { class = "strong" }
"""
SHEDS = pd.DataFrame(
    {"id": list("abcdef"), "lon": np.linspace(-90.2, -89.9, 6), "lat": 35.2, "class": "weak", "vs30": 760}
).assign(value=[100, 300, 150, 700, 220, 90], size=[20, 31, 7, 55, 12, 18])


@pytest.fixture
def region(write):
    def region(text, assets=SHEDS):
        write("curves.csv", CURVES), write("assets.csv", assets.to_csv(index=False))
        return write("region.toml", REGION + text)

    return region


@pytest.fixture
def appraise(region):
    return lambda text, assets=SHEDS, **settings: regionfrag.retrofit(region(text, assets), **settings)["retrofit"]


@pytest.mark.parametrize(
    ("change", "factor"), [("capacity_factor = 1.4", 1.4), ("damping = 0.15", 2**0.5), ("damping = 0.5", 1 / 0.55)]
)
def test_avoided_loss_meets_the_closed_form(appraise, change, factor):
    found = appraise("carry_damage = false\nlives = 2\n" + BRACE.replace("capacity_factor = 1.4", change))
    rupture = RuptureHazard(Rupture(magnitude=7, epicenter=(-90.2, 35.3), model="BSSA14"))
    shaking, sheds = rupture.shaking("PGA", SHEDS["lon"], SHEDS["lat"], 760), found.layers["buildings"]

    def annual(factor):
        slight, complete = (
            ndtr(np.log(shaking.median / g / factor) / np.hypot(0.5, shaking.sigma)) for g in (0.1, 0.3)
        )
        return 0.05 * SHEDS["value"].to_numpy() * (0.2 * slight + 0.8 * complete)

    saved, annuity = annual(1) - annual(factor), (1 - 1.03**-50) / np.log(1.03)
    assert sheds["aal_saved"].tolist() == pytest.approx(saved, rel=1e-4)
    assert sheds["bcr"].tolist() == pytest.approx(saved * annuity / (0.2 * SHEDS["value"]), rel=1e-4)
    assert (sheds["chosen"] == "yes").tolist() == (sheds["bcr"] > 1).tolist()  # there is no budget


def test_the_figures_are_those_of_two_runs_on_the_same_random_numbers(region, appraise):
    is_changed = SHEDS["id"].isin(["b", "e"])
    old, new = (
        regionfrag.run(region("", assets))["lifetime"]
        for assets in (SHEDS, SHEDS.assign(**{"class": np.where(is_changed, "strong", "weak")}))
    )
    limits = "[retrofit]\ncost_limit = 900\ndown_days_limit = 2000\n"
    found = appraise(f'{limits}{REBUILD}where = {{ asset_id = ["b", "e"] }}\n')
    sheds, option = found.layers["buildings"], found.options.set_index("option").loc["rebuild"]
    saved = (old.layers["buildings"]["life_cost"] - new.layers["buildings"]["life_cost"])[is_changed]
    assert sheds["opt_cost"].tolist() == [72, 34] and sheds["benefit"].tolist() == pytest.approx(saved.tolist())
    by_life = old.lives["cost"] - new.lives["cost"]
    assert sheds["tail_saved"].sum() == pytest.approx(old.lives["cost"].nlargest(100).mean() - option["tail_loss"])
    assert option["tail_loss"] == pytest.approx(new.lives["cost"].nlargest(100).mean())
    expected = [(by_life > 106).mean(), (106 + new.lives["cost"] > 900).mean(), (new.lives["down_days"] > 2000).mean()]
    assert option[["p_pays", "p_cost", "p_down_days"]].tolist() == pytest.approx(expected)
    assert min(expected) > 0


@pytest.mark.parametrize(("goal", "field"), [("benefit", "benefit"), ("tail", "tail_saved")])
def test_the_plan_is_the_best_by_brute_force_in_any_row_order(appraise, goal, field):
    found = appraise(BRACE + REBUILD, budget=200, goal=goal)
    table = found.candidates
    choices = [[(0, 0), *own[["opt_cost", field]].to_numpy()] for _, own in table.groupby("asset_id")]
    spent, gained = np.array(list(product(*choices))).sum(axis=1).T
    assert table.loc[table["chosen"] == "yes", field].sum() == pytest.approx(gained[spent <= 200].max())
    again = appraise(BRACE + REBUILD, SHEDS[::-1], budget=200, goal=goal, workers=1)
    pd.testing.assert_frame_equal(again.candidates, table, check_exact=True)


def test_a_limit_can_put_another_option_first(appraise):
    text = f"[retrofit]\ndown_days_limit = 1000\n{BRACE}{REBUILD.replace('per_asset = 10', 'per_asset = 900')}"
    assert appraise(text).options["option"].iloc[-1] == "rebuild"
    assert appraise(text, rank_by="down_days_limit").options["option"].iloc[0] == "rebuild"


def test_an_asset_without_a_cost_or_an_effect_is_kept_and_said(appraise):
    found = appraise("lives = 20\n" + REBUILD, SHEDS.assign(size=[None, *[1] * 5], **{"class": ["weak", "strong"] * 3}))
    sheds, said = found.layers["buildings"], " ".join(found.summary["warnings"])
    assert (sheds["status"][0], sheds["flags"][1], sheds["benefit"][1]) == ("no_cost", "no_effect", 0)
    assert sheds[["benefit", "bcr", "chosen"]].iloc[0].isna().all()
    assert "option rebuild: 1 building left out (no_cost)" in said and "3 buildings flagged no_effect" in said


def test_another_metamodel_and_its_factor_values(region, appraise):
    assets, model = (
        SHEDS[:2].assign(bay_ft=[30, 99]),
        'model = "ds5-steel-frame-repaired", values = { design = "high" }',
    )
    option = f'[[retrofit.option]]\nname = "frame"\ncost = {{ per_asset = 5 }}\nmetamodel = {{ {model} }}\n'
    sheds = appraise(f"lives = 2\n{option}", assets).layers["buildings"]
    path = region("lives = 2\n", assets)
    path.write_text(path.read_text().replace('"curves.csv" }', f'"curves.csv", metamodel = [{{ {model} }}] }}'))
    assert (sheds["aal"] - sheds["aal_saved"])[0] == pytest.approx(
        regionfrag.run(path)["lifetime"].layers["buildings"]["aal"][0]
    )
    assert "model_changed" in sheds["flags"][0] and sheds["status"][1] == "option_unfit"


def test_a_harmful_option_on_another_measure_does_not_seem_to_lower_the_tail(appraise):
    model = 'metamodel = { model = "ds5-firehouse" }'
    found = appraise(
        f"{BRACE.replace('1.4', '0.3')}{model}", SHEDS.assign(**{"class": "strong"}), budget=500, goal="tail"
    )
    sheds = found.layers["buildings"]
    assert (sheds["tail_saved"] < 0).all() and (sheds["chosen"] == "no").all()
    assert sheds["flags"].str.contains("does_harm").all()


def test_an_estimated_value_does_not_follow_the_option(write):
    write("a.csv", "id,lon,lat,dam_type,height_m,length_m\n1,-90.1,35.2,earth,20,500\n")
    option = '[[retrofit.option]]\nname = "shorten"\ncost.per_asset = 5\nset.length_m = 400\n'
    path = write("region.toml", 'inventory = [{ path = "a.csv" }]\n' + REGION[REGION.index("[lifetime]") :] + option)
    assert "no_effect" in regionfrag.retrofit(path)["retrofit"].layers["dams"]["flags"][0]


def test_curves_may_serve_only_an_option(region):
    path = region(f"lives = 2\n{REBUILD}", SHEDS.assign(**{"class": "W1.LC"}))
    assert regionfrag.retrofit(path)["retrofit"].layers["buildings"]["flags"].str.contains("model_changed").all()
    assert list(regionfrag.run(path).analyses) == ["lifetime"]


def test_raising_a_house_above_the_flood_saves_its_loss(write):
    write("a.csv", "id,lon,lat,occupancy,value,first_floor_m,water\n1,-90,35,RES1,9,0,0\n2,-90,35,RES1,100,0,1\n")
    text = (
        'inventory = [{ path = "a.csv" }]\nlifetime.floods = [{ column = "water", unit = "m", return_period = 20 }]\n'
    )
    text += '[[retrofit.option]]\nname = "raise"\nwhere = { asset_id = 2 }\ncost.per_asset = 5\nset.first_floor_m = 9\n'
    house = regionfrag.retrofit(write("region.toml", text))["retrofit"].layers["buildings"].iloc[0]
    assert house["aal_saved"] == pytest.approx(house["aal"]) and house["aal"] > 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it has no retrofit options"),
        (BRACE + BRACE, "give each option a name of its own"),
        (BRACE.replace("capacity_factor = 1.4", ""), "it changes nothing"),
        (BRACE.replace("share_of_value = 0.2", ""), "give per_asset, share_of_value or per_unit"),
        (BRACE + "where = { size = 0 }", "option brace: it selects no asset"),
        (REBUILD.replace("size", "sise"), "no column 'sise'. Did you mean 'size'"),
        (REBUILD.replace("strong", "stronk"), "option rebuild: none of its assets can be appraised"),
        (f'[retrofit]\nrank_by = "cost_limit"\n{BRACE}', "to rank by cost_limit, set it"),
    ],
)
def test_a_faulty_option_is_refused(appraise, text, message):
    with pytest.raises(InputError, match=message):
        appraise(text)


@pytest.mark.slow
def test_memphis_counts_the_delay_that_jackets_spare(tmp_path):
    copy_example("memphis", tmp_path / "memphis")
    path, out = tmp_path / "memphis/region.toml", tmp_path / "out"
    text = path.read_text(encoding="utf-8").replace(
        "snap_m = 30", "snap_m = 30\nrealizations = 20\nrepair_spread_days = [0, 0, 0, 0]"
    )
    one_source = (
        "[lifetime]\nlives = 100\nsources = [{ lon = -90.2, lat = 35.3, magnitudes = [7], annual_rates = [0.002] }]\n"
    )
    text = text[: text.index("[[scenario]]")] + one_source + text[text.index("[retrofit]") :]
    # Dams and levees have no option, and two types of building meet all the options.
    text = re.sub(r'(?m)^(\[\[inventory\]\]\npath = "synthetic_(dams|levees).*|\[levees\])\n.*\n', "", text)
    path.write_text(text, encoding="utf-8")
    buildings = path.with_name("synthetic_buildings.csv")
    pd.read_csv(buildings).query("structure_type in ['URM', 'S1']")[::10].to_csv(buildings, index=False)
    result = CliRunner().invoke(
        app, ["retrofit", str(path), "--budget", "5e6", "--out", str(out)], catch_exceptions=False
    )
    assert "The plan, for a budget of 5 M: " in result.stdout
    assert (out / "map.html").exists() and (out / "retrofit/retrofit.png").exists()
    summary = json.loads((out / "retrofit/summary.json").read_text(encoding="utf-8"))
    jsonschema.validate(summary, json.loads(schema_files()["retrofit_summary.schema.json"]))

    def annual_delay():
        return regionfrag.run(path)["lifetime"].summary["network"]

    bridges, before = pd.read_csv(path.with_name("synthetic_bridges.csv")), annual_delay()
    bridges.assign(jacketed=np.where(bridges["spans"] > 1, "yes", "no")).to_csv(path.with_name("synthetic_bridges.csv"))
    assert before["events"] == before["events_solved"] > 0
    spared = (before["annual_cost"] - annual_delay()["annual_cost"]) * (1 - 1.03**-50) / np.log(1.03)
    # The two runs differ only in the order in which equilibria are found, and so within their gap.
    assert pd.read_csv(out / "retrofit/candidates.csv")["delay_ben"].sum() == pytest.approx(spared, rel=0.02)
