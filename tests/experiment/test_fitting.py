import json
import runpy

import jsonschema
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from regionfrag import InputError
from regionfrag.metamodel import DomainError, Metamodel

SIZE_2 = pd.DataFrame({"size": [2.0]})
LIMITS = np.array([0.1, 0.2, 0.6])[:, None]


def exact_curves(pga_g, size=2):
    return stats.norm.cdf(np.log(np.array(pga_g) / size / LIMITS) / 0.3)


@pytest.mark.parametrize(
    "intensity", [None, '{ im_type = "PGA", levels = [0.2, 0.8] }', '{ im_type = "PGA", levels = [0.4] }']
)
def test_curves_inside_between_and_beyond_the_fitted_intensities(experiment, fill, root, intensity):
    made = fill(experiment(**({"intensity": intensity} if intensity else {})))
    made.fit()
    path = made.out / "metamodel.json"
    jsonschema.validate(
        json.loads(path.read_text()), json.loads((root / "data_schemas/metamodel.schema.json").read_text())
    )
    pga_g = [1e-9, 0.05, 0.2, 0.33, 1.6, 3]
    assert Metamodel.load(path).exceedance(SIZE_2, pga_g)[0] == pytest.approx(exact_curves(pga_g), abs=1e-8)


def test_a_surface_for_each_record_counts_the_records(experiment, fill):
    made = fill(experiment('metamodel = { scatter = "by-record" }', intensity='{ im_type = "PGA", levels = [0.44] }'))
    made.fit()
    curves = Metamodel.load(made.out / "metamodel.json").exceedance(SIZE_2, [0.44])
    assert curves.ravel() == pytest.approx([1, 2 / 3, 0])


def test_a_gaussian_process_is_stored_and_read_back(experiment, fill):
    made = fill(experiment('metamodel.family = "gaussian-process"\ndesign = { type = "sobol", runs = 32 }'))
    made.fit()
    curves = Metamodel.load(made.out / "metamodel.json").exceedance(SIZE_2, [0.3, 0.9])[0]
    assert curves == pytest.approx(exact_curves([0.3, 0.9]), abs=0.005)


def test_an_unknown_factor_is_integrated_over_and_a_wild_one_refused(experiment, fill):
    model = fill(experiment()).fit()
    sizes = 4 ** ((np.arange(2000) + 0.5) / 2000)
    assets = pd.DataFrame({"size": [np.nan, 2, 3], "era": ["OLD", None, "new"]})
    curves = model.exceedance(assets, [0.4])
    assert curves[0].ravel() == pytest.approx(exact_curves(0.4, sizes).mean(axis=1), abs=0.001)
    assert (model.exceedance(assets[::-1], [0.4])[::-1] == curves).all()
    with pytest.raises(DomainError, match="size = 5"):
        model.exceedance(pd.DataFrame({"size": [5]}), [0.4])


def test_a_factor_of_safety_fails_below_its_limits_and_is_held_level_under_slight_shaking(experiment, fill):
    response = '{ name = "drift", transform = "ln", damage_when = "below", limits = { slight = 10, moderate = 5 } }'
    model = fill(experiment(response=response), lambda rows: 1 / fill.exact(rows)).fit()
    assert model.exceedance(SIZE_2, [0.01, 0.3, 2])[0] == pytest.approx(exact_curves([0.1, 0.3, 2])[:2], abs=1e-8)


def test_collapses_pass_every_limit_and_stay_out_of_the_surfaces(experiment, fill):
    def one_in_four_collapses(rows):
        return fill.exact(rows).astype(object).mask(rows["record"] == 4, "Collapse")

    model = fill(experiment(records="{ count = 4 }"), one_in_four_collapses).fit()
    assert model.exceedance(SIZE_2, [0.3])[0] == pytest.approx(0.25 + 0.75 * exact_curves([0.3]), abs=0.001)
    assert model.exceedance(SIZE_2, [0]).max() == 0
    assert "18 of 72 analyses collapsed" in model.file.caveats[0]


def test_validation_finds_a_misfit_on_fresh_points_and_the_file_remembers(experiment, fill):
    def bent(rows):  # exact at the three levels of the design, and wrong between them
        return fill.exact(rows) * (1 + 2 * np.sin(np.pi * np.log2(rows["size"])) ** 2)

    made = fill(experiment(validation="{ points = 20, direct_draws = 256 }"), bent)
    report = made.validate()
    assert report.statistics["mean"].loo_r2 == pytest.approx(1)
    assert [doubt[:3] for doubt in report.doubts] == ["On ", "At ", "Its"]
    assert made.fit().file.caveats == tuple(report.doubts)
    assert Metamodel.load(made.out / "metamodel.json").file.caveats == tuple(report.doubts)
    for name in ("pareto", "actual_predicted", "profiler", "fragility"):
        assert (made.out / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_a_table_of_ones_own_saved_by_a_european_spreadsheet(experiment, write):
    rows = "".join(
        f"{size};{era};{size**2 + (era == 'new')};mine\n" for size in (1, 1.5, 2.5, 4) for era in ("old", "new")
    )
    write("experiment/runs.csv", "Size;Era;Drift;Note\n" + rows.replace(".", ","))
    factors = '[{ name = "size", low = 1, high = 4 }, { name = "era", levels = ["old", "new"] }]'
    made = experiment(factor=factors, intensity=None, records=None, response='{ name = "drift" }')
    assert made.validate().doubts == ["It has not been tested on fresh points."]
    assert made.fit().predict(pd.DataFrame({"size": [3], "era": ["new"]})) == pytest.approx([10])


def test_screening_ranks_a_fixed_factor_too(experiment, fill):
    factors = '[{ name = "size", low = 1, high = 4 }, { name = "era", levels = ["old", "new"], fixed = "old" }]'
    made = fill(experiment("screening.intensities = [0.2, 1]", factor=factors))
    shares = made.screen()
    assert shares[["im", "factor", "keep"]].to_numpy().tolist() == [
        [g, n, n == "size"] for g in (0.2, 1) for n in ("size", "era")
    ]
    assert [factor.name for factor in made.fit().factors] == ["size", "im"]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("", r"no response in 1 row \(row 3\)"),
        ("lots", "drift is not a number.*row 3: 'lots'"),
        (-1, "no logarithm.*row 3"),
    ],
)
def test_a_faulty_response_names_its_row(experiment, fill, cell, message):
    made = fill(experiment(), lambda rows: fill.exact(rows).astype(object).mask(rows.index == 1, cell))
    with pytest.raises(InputError, match=message):
        made.fit()


def test_runs_must_span_the_domain_and_support_the_terms(experiment, fill):
    with pytest.raises(InputError, match=r"runs\.csv: cannot be fitted: these 4 runs determine only"):
        fill(experiment('design.type = "plackett-burman"')).fit()
    made = experiment(factor='[{ name = "size", low = 1, high = 400 }]')
    (made.out / "fingerprints.json").unlink()
    with pytest.raises(InputError, match="take size only from 1 to 4"):
        made.fit()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format 2 is newer"),
        ('"size*size"', '"size*x"', "not a product of factors"),
        ("{", "", "not a metamodel file"),
    ],
)
def test_a_damaged_metamodel_file_is_refused(experiment, fill, old, new, message):
    made = fill(experiment())
    made.fit()
    path = made.out / "metamodel.json"
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        Metamodel.load(path)


def test_between_levels_a_factor_of_safety_is_interpolated_and_checked(experiment, fill):
    response = '{ name = "drift", damage_when = "below", limits = { slight = 1.3, complete = 1 } }'
    made = experiment(response=response, intensity='{ im_type = "PGA", levels = [0.1, 0.3, 0.6] }')
    model = fill(made, lambda rows: 1.8 - rows["im"] + 0.1 * (rows["record"] - 2)).fit()
    expected = stats.norm.cdf((np.array([[1.3], [1.0]]) - 1.8 + [0.2, 0.45]) / 0.1)
    assert model.exceedance(SIZE_2, [0.2, 0.45])[0] == pytest.approx(expected, abs=1e-8)
    assert not pd.read_csv(made.out / "validation.csv")["im"].isin([0.1, 0.3, 0.6]).any()


def test_collapse_fades_with_the_shaking_on_a_linear_scale_too(experiment, fill):
    z = stats.norm.ppf((np.arange(30) + 0.5) / 30)
    response = '{ name = "drift", transform = "ln", limits = { complete = 0.5 }, collapse_at = 0.5 }'
    settings = {"intensity": '{ im_type = "PGA", low = 0.05, high = 1.5 }', "records": "{ count = 30 }"}
    made = experiment('design = { type = "sobol", runs = 128 }', response=response, **settings)
    model = fill(made, lambda rows: rows["im"] / rows["size"] * np.exp(0.5 * z[rows["record"] - 1])).fit()
    assert model.exceedance(SIZE_2, [0.05, 0.1]).max() < 0.001
    with pytest.raises(InputError, match='Use scatter = "dual"'):
        experiment(
            'design = { type = "sobol", runs = 128 }\nmetamodel.scatter = "by-record"', response=response, **settings
        ).fit()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2,old,1e12,", "hundreds of times the usual.*row 12"),
        ("2,old,7,collapse", "a status other than ok.*row 12: 'collapse'"),
        ("2,old,7,did not converge", "a status other than ok"),
        ("40,old,7,", "size is outside 1 to 4.*row 12: '40'"),
    ],
)
def test_rows_that_must_not_be_fitted(experiment, write, row, message):
    rows = "".join(f"{size},{era},{size}D+00,\n" for size in (1, 1.5, 2, 3, 4) for era in ("old", "new"))
    write("experiment/runs.csv", f"size,era,drift,status\n{rows}{row}")
    with pytest.raises(InputError, match=message):
        experiment(intensity=None, records=None).fit()


def test_a_few_repeated_rows_are_not_records_and_a_level_may_be_called_none(experiment, write):
    rows = "".join(f"{size};{era};{size}\n" for size in ("1", "2,125", "2,125", "3", "4") for era in ("none", "new"))
    write("experiment/runs.csv", f"size;era;drift\n{rows}")
    factors = '[{ name = "size", low = 1, high = 4 }, { name = "era", levels = ["none", "new"] }]'
    model = experiment(factor=factors, intensity=None, records=None, response='{ name = "drift" }').fit()
    assert model.file.statistics["response"].runs == 10
    assert model.predict(pd.DataFrame({"size": [2.5], "era": ["None"]})) == pytest.approx([2.5])


@pytest.mark.slow
def test_the_reports_oscillator_experiment(root, tmp_path):
    """At 0.4 g and 8 to 20 in, where direct simulation gives 0.97 to 0.30. docs/metamodels.md explains the misses."""
    benchmark = runpy.run_path(str(root / "benchmarks/approaches.py"))
    chances = benchmark["compare"](tmp_path, [0.4], draws=16_384)
    gaps = chances.sub(chances["direct"], axis="index").abs()
    assert gaps["1 in logs"].max() < 0.03
    assert gaps.loc[(0.4, 8), ["1", "2 in logs", "3 in logs"]].max() < 0.03
    # Approaches 2 and 3 miss direct simulation, but meet the normal scatter that they assume.
    normal = benchmark["without_surfaces"](tmp_path, [0.4], in_logs=False)
    assert gaps[["2", "3"]].max().min() > 0.03
    assert chances[["2", "3"]].sub(normal, axis="index").abs().max(axis=None) < 0.03


def edit(made, name, change):
    path = made.out / f"{name}.csv"
    change(pd.read_csv(path)).to_csv(path, index=False)


def test_runs_between_the_levels_of_intensity_are_not_dropped(experiment, fill):
    made = fill(experiment(intensity='{ im_type = "PGA", levels = [0.2, 0.4] }'))
    edit(made, "runs", lambda rows: rows.assign(im=rows["im"].mask(rows["run"] == 1, 0.3)))
    with pytest.raises(InputError, match=r"im is not one of the levels 0.2, 0.4 in 3 rows \(row 2: '0.3'"):
        made.fit()


def test_a_single_level_is_not_tested_at_another(experiment, fill):
    made = fill(experiment(intensity='{ im_type = "PGA", levels = [0.2] }'))
    edit(made, "validation", lambda rows: rows.assign(im=1.1))
    with pytest.raises(InputError, match=r"validation\.csv: im is outside 0.2 to 0.2"):
        made.fit()


@pytest.mark.parametrize(("name", "step"), [("screening", "screen"), ("validation", "fit")])
def test_a_zero_under_a_logarithm_is_not_dropped_from_any_table(experiment, fill, name, step):
    made = fill(experiment("screening = {}"))
    edit(made, name, lambda rows: rows.assign(drift=rows["drift"].mask(rows.index == 1, 0)))
    with pytest.raises(InputError, match=rf"{name}\.csv: drift has no logarithm in 1 row \(row 3"):
        getattr(made, step)()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[:0], "no rows below the header"),
        (lambda rows: rows[rows["record"] == rows["run"] % 3 + 1], "no run is under two records.*delete the record"),
    ],
)
def test_a_table_with_too_little_in_it(experiment, fill, change, message):
    made = fill(experiment())
    edit(made, "runs", change)
    with pytest.raises(InputError, match=message):
        made.fit()


def test_a_fixed_factor_that_the_runs_did_not_hold_is_pointed_out(experiment, fill):
    factors = '[{ name = "size", low = 1, high = 4, scale = "log" }, { name = "k", low = 0, high = 1, fixed = 0.1 }]'
    made = fill(experiment(factor=factors))
    assert made.fit().file.caveats == ()
    edit(made, "runs", lambda rows: rows.assign(k=rows["run"] / 10))
    assert made.fit().file.caveats == ("Its runs do not all hold k at 0.1, and the surfaces ignore that.",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda file: file.update(never_below={"design": "hgh"}), "never_below: design is 'hgh'. Did you mean 'high'"),
        (lambda file: file.update(never_below={"bay_ft": "x"}), "a number from 24 to 36"),
        (lambda file: file.update(never_below={"bay_ft": 1000}), "a number from 24 to 36"),
        (lambda file: file["intensity"].update(unit="m/s2"), "must be in g, not m/s2"),
        (lambda file: file["fits"][0]["means"].append(file["fits"][0]["std"]), "std goes with one mean"),
    ],
)
def test_an_edited_metamodel_file_that_would_mislead_is_refused(write, change, message):
    content = Metamodel.load("ds5-steel-frame").file.model_dump(mode="json")
    change(content)
    with pytest.raises(InputError, match=message):
        Metamodel.load(write("edited.json", json.dumps(content)))
