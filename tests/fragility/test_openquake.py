import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from typer.testing import CliRunner

import regionfrag
from regionfrag import InputError
from regionfrag.cli.commands import app
from regionfrag.fragility.openquake import OpenQuakeSettings, read_openquake

# All synthetic.
LIMITS = ["slight", "moderate", "extreme", "complete"]
MEANS, DEVIATIONS = [0.2, 0.4, 0.8, 1.6], [0.1, 0.25, 0.5, 1.2]
LEVELS = [0.1, 0.2, 0.4, 0.8]
CHANCES = [[0.3, 0.6, 1, 1], [0.1, 0.3, 0.7, 1], [0, 0.1, 0.4, 0.8], [0, 0, 0.2, 0.5]]


def continuous(name, imls='imt="PGA"', limits=LIMITS, scale=1):
    rows = zip(limits, [*MEANS, 3], [*DEVIATIONS, 2], strict=False)
    params = "".join(f'<params ls="{ls}" mean="{mean * scale}" stddev="{sd * scale}"/>' for ls, mean, sd in rows)
    return (
        f'<fragilityFunction id="{name}" format="continuous" shape="logncdf"><imls {imls}/>{params}</fragilityFunction>'
    )


def discrete(name, imls='imt="PGA" noDamageLimit="0.05"'):
    poes = "".join(f'<poes ls="{ls}">{" ".join(map(str, row))}</poes>' for ls, row in zip(LIMITS, CHANCES, strict=True))
    levels = " ".join(map(str, LEVELS))
    return f'<fragilityFunction id="{name}" format="discrete"><imls {imls}>{levels}</imls>{poes}</fragilityFunction>'


def model(*functions, limits=LIMITS):
    return (
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><fragilityModel id="f" lossCategory="structural">'
        f"<limitStates>{' '.join(limits)}</limitStates>{''.join(functions)}</fragilityModel></nrml>"
    )


@pytest.fixture
def read(write, tmp_path):
    return lambda text, **given: read_openquake(write("f.xml", text), OpenQuakeSettings(**given), tmp_path.joinpath)


def along(file, name, im):
    return file.curves(pd.Series([name])).along(np.array(im, dtype=float))


def test_mean_and_stddev_are_moments_of_the_capacity(read):
    im = np.geomspace(1e-3, 30, 4000)
    survival = 1 - along(read(model(continuous("a"))), "a", im)[0]
    mean, square = im[0] + np.trapezoid(survival, im), np.trapezoid(2 * im * survival, im)
    assert [mean, np.sqrt(square - mean**2)] == pytest.approx([0.2, 0.1], rel=1e-3)


def test_a_continuous_function_is_level_beyond_its_range_and_zero_below_its_limit(read):
    file = read(model(continuous("a"), continuous("b", 'imt="PGA" noDamageLimit="0.1" minIML="0.15" maxIML="1"')))
    plain = along(file, "a", [0.15, 0.15, 0.5, 1, 1])
    assert along(file, "b", [0.101, 0.15, 0.5, 1, 50]) == pytest.approx(plain, abs=1e-3)
    assert along(file, "b", [0, 0.05, 0.1]) == pytest.approx(0, abs=1e-8)


def test_a_discrete_function_is_straight_between_its_levels(read):
    file, im = read(model(discrete("a"))), np.geomspace(0.01, 5, 3000)
    exact = np.array([np.interp(im, [0.05, *LEVELS], [0, *row]) for row in CHANCES])
    assert along(file, "a", im) == pytest.approx(exact, abs=1e-3)


def test_under_uncertain_shaking_against_quadrature(read):
    curves = read(model(discrete("a", 'imt="PGA" noDamageLimit="0.15"'))).curves(pd.Series(["a"]))
    density = stats.lognorm(0.6, scale=0.2).pdf
    exact = integrate.quad(lambda im: np.interp(im, LEVELS, CHANCES[0]) * density(im), 0.15, 20, points=LEVELS[1:])[0]
    step_error = 0.45 * stats.norm.pdf(0) * 0.04 / 2  # a step of 0.45, between nodes 0.04 apart
    assert curves.exceedance([0.2], 0.6)[0, 0] == pytest.approx(exact, abs=step_error)


def test_velocities_are_in_centimeters_a_second(read):
    file = read(model(continuous("a"), continuous("b", 'imt="PGV"', scale=100)))
    assert along(file, "b", [0.1, 0.5]) == pytest.approx(along(file, "a", [0.1, 0.5]), abs=1e-6)


@pytest.mark.parametrize(
    ("limits", "states", "rows"),
    [
        (["ds1", "ds2", "ds3", "ds4"], {}, [0, 1, 2, 3]),
        (["moderate", "collapse"], {}, [0, 0, 1, 1]),
        (list("abcde"), {"slight": "a", "extensive": "C", "complete": "d"}, [0, 2, 2, 3]),
    ],
)
def test_limit_states_are_matched(read, limits, states, rows):
    expected = along(read(model(continuous("a"))), "a", [0.5])[rows]
    file = read(model(continuous("a", limits=limits), limits=limits), states=states)
    assert along(file, "a", [0.5]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("limits", [["ds1", "ds2", "ds3"], list("abcde")])
def test_other_limit_states_are_not_guessed(read, limits):
    with pytest.raises(InputError, match=r"do not fit.*states = \{ slight"):
        read(model(continuous("a", limits=limits), limits=limits))


def test_loss_ratios_are_assumed_aloud_or_given(read, write):
    text = model(continuous("a"), continuous("b"))
    write("c.csv", f"taxonomy,loss_type,{','.join(LIMITS)}\nA,structural,0,0.3,0.6,1\nb,contents,1,1,1,1")
    file = read(text, consequences="c.csv")
    assert file.loss_ratios.to_numpy().tolist() == [[0, 0.3, 0.6, 1], [0.02, 0.1, 0.5, 1]]
    assert "no loss ratios for b. [0.02, 0.1, 0.5, 1.0] are assumed" in str(file.problems[0])
    file = read(text, loss_ratios=(0.1, 0.2, 0.3, 0.4))
    assert (file.loss_ratios.loc["b"].tolist(), file.problems) == ([0.1, 0.2, 0.3, 0.4], ())


def test_what_cannot_be_used_is_left_out_aloud(read, write):
    write("m.csv", "taxonomy,conversion,weight\nmixed,a,0.5\nmixed,b,0.5")
    functions = continuous("a"), continuous("b", 'imt="SA(1)"'), continuous("c", 'imt="MMI"')
    file = read(model(*functions, continuous("d", limits=LIMITS[::-1])), taxonomy_mapping="m.csv")
    said = " ".join(map(str, file.problems))
    assert file.names.tolist() == ["a", "b", "d"]
    assert all(text in said for text in ("of MMI are not read", "of mixed do not share", "curves of d cross"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('stddev="0.1"', 'stddev="0"', "function 'a': mean and stddev must be above 0"),
        ('mean="0.2"', 'mean="0,2"', "mean is not a number of 0 or more, in '0,2'"),
        ('<params ls="extreme"', '<params ls="severe"', "one <params> for each of"),
        ("0.1 0.2 0.4 0.8", "0.1 0.4 0.2 0.8", "in rising order"),
        ("0.1 0.2 0.4 0.8", "20 40 80 160", "must be in g"),
        ("0.3 0.6 1 1", "30 60 100 100", "4 chances from 0 to 1"),
        ('id="b"', 'id="A"', "repeated"),
        ("logncdf", "normal", "neither"),
        ("PGA", "MMI", "of MMI are not read"),
        ("</limitStates>", "</limitStates><ffs/>", "NRML 0.4"),
        ("fragilityModel", "vulnerabilityModel", "vulnerabilityModel is not read as curves"),
        ("</nrml>", "", "cut short"),
    ],
)
def test_faulty_models_are_named(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(model(continuous("a"), discrete("b")).replace(old, new))


@pytest.mark.parametrize(
    ("setting", "text", "message"),
    [
        ("taxonomy_mapping", "taxonomy,risk_id\nx,z", r"no such function in 1 row \(row 2: 'z'"),
        ("taxonomy_mapping", "taxonomy,risk_id,weight\nx,a,0.5", "do not sum to 1"),
        ("consequences", f"risk_id,{','.join(LIMITS)}\na,2,10,50,100", "from 0 to 1"),
        ("consequences", "risk_id,ds1,ds2\na,0.1,1", "must have risk_id, slight"),
    ],
)
def test_faulty_tables_are_named(read, write, setting, text, message):
    with pytest.raises(InputError, match=message):
        read(model(continuous("a")), **{setting: str(write("t.csv", text))})


@pytest.fixture
def job(write):
    """At 0.4 g and Sa(1.0) of 0.2 g, each taxonomy's chances are those of the table."""
    write("f.xml", model(discrete("A"), discrete("S", 'imt="SA(1.0)"'), discrete("N", 'imt="PGA" noDamageLimit="0.7"')))
    write("m.csv", "taxonomy,risk_id,weight\nAdobe,A,0.25\nAdobe,N,0.75\nSteel,S,1")
    write("c.csv", f"risk_id,consequence,{','.join(LIMITS)}\n" + "".join(f"{n},losses,.1,.2,.5,1\n" for n in "ASN"))
    write("a.csv", "id,lon,lat,taxonomy,number,structural\na,-90,35,Adobe,4,250\nb,-90,35,Steel,1,100")
    costs = '<conversions><costTypes><costType name="structural" type="per_asset"/></costTypes></conversions>'
    write("e.xml", f"<nrml><exposureModel>{costs}<assets>a.csv</assets></exposureModel></nrml>")
    keys = "structural_fragility_file = f.xml\ntaxonomy_mapping_csv = m.csv\nconsequence_file = {'taxonomy': 'c.csv'}"
    return write("job.ini", "[general]\ndescription = 100%\n[risk]\n" + keys)


MEAN_LOSSES = [1000 * 0.25 * (0.3 * 0.1 + 0.3 * 0.2 + 0.2 * 0.5 + 0.2), 100 * (0.3 * 0.1 + 0.2 * 0.2 + 0.1 * 0.5)]


def test_a_job_from_the_command_line(job, raster, tmp_path):
    shaking = raster([[[0.4]], [[0.2]]], labels=("PGA", "SA(1.0)"), units=("g", "g"))
    words = ["assess", tmp_path / "e.xml", "--hazard", shaking, "--curves", job, "--out", tmp_path / "out"]
    assert CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).exit_code == 0
    summary = json.loads((tmp_path / "out/scenario/summary.json").read_text())
    loss = summary["loss"]
    assert loss["mean"] == pytest.approx(sum(MEAN_LOSSES), abs=4 * loss["std"] / np.sqrt(2000))
    assert all(name in json.dumps(summary["input_checksums"]) for name in ("a.csv", "f.xml", "m.csv", "c.csv"))
    facts = json.loads(CliRunner().invoke(app, ["inspect", str(job), "--json"]).stdout)
    assert (facts["kind"], facts["measures"]) == ("fragility", {"PGA": 3, "SA(1.0)": 2})


def test_a_region_file_in_place_of_the_job(job, raster, write):
    raster([[[0.4]], [[0.2]]], labels=("PGA", "SA(1.0)"), units=("g", "g"))
    text = """
        inventory = [{ path = "e.xml" }]
        scenario = [{ hazard = "shaking.tif", realizations = 2 }]
        [fragility]
        curves = "f.xml"
        openquake = { taxonomy_mapping = "m.csv", consequences = "c.csv" }
        """
    assets = regionfrag.run(write("region.toml", text))["scenario"].layers["buildings"]
    assert assets[["model", "im_type"]].to_numpy().tolist() == [["curves:Adobe", "PGA"], ["curves:Steel", "SA(1.0)"]]
    assert assets["loss_mean"].tolist() == pytest.approx(MEAN_LOSSES, rel=1e-5)


@pytest.mark.parametrize(
    ("limits", "scale", "message"),
    [
        (["moderate", "extensive", "complete", "collapse"], 1, "its limit states .* do not fit"),
        (LIMITS, 100, "intensities must be in g"),
    ],
)
def test_states_are_not_shifted_against_their_names_nor_percent_hidden_by_a_cap(read, limits, scale, message):
    with pytest.raises(InputError, match=message):
        read(model(continuous("a", 'imt="PGA" maxIML="3"', limits, scale), limits=limits))


def test_a_model_of_contents_is_said_to_be_applied_to_the_whole_value(read):
    problems = read(model(continuous("a")).replace("structural", "contents")).problems
    assert any("it is for contents" in problem.message for problem in problems)


def test_limit_states_may_be_parted_by_commas(read):
    plain = model(continuous("a"))
    with_commas = plain.replace(" ".join(LIMITS), ", ".join(LIMITS))
    assert along(read(with_commas), "a", [0.3]) == pytest.approx(along(read(plain), "a", [0.3]))
