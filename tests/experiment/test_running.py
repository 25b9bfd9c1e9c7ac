import time

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from regionfrag import InputError
from regionfrag.cli.commands import app
from regionfrag.loads import read_records, response_spectrum
from regionfrag.units import G_M_S2

SMALL = {"design": '{ type = "plackett-burman" }', "validation": "{ points = 0 }"}
SYNTHETIC = '{ count = 2, synthetic = { model = "kanai-tajimi", duration_s = 4 } }'
SCRIPT = """
    import sys
    size, era = float(sys.argv[1]), sys.argv[2]
    print("starting")
    if era == "old" and size > 3:
        sys.exit("the mesh is bad")
    print("collapse" if size > 3 else '{"drift": %r}' % max(abs(float(line)) for line in open(sys.argv[3])))
    """
COMMAND = '{ command = ["{python}", "model.py", "{size}", "{era}", "{accelerations}", "; echo $HOME"] }'


def table(made):
    return pd.read_csv(made.out / "runs.csv")


def test_a_built_in_model_gives_the_response_spectrum(experiment, write):
    times = np.arange(600) * 0.01
    path = write("motions/a.txt", "".join(f"{t:.2f} {0.1 * np.sin(9 * t) * np.sin(t / 2):.6f}\n" for t in times))
    made = experiment(
        factor='[{ name = "period_s", low = 0.5, high = 1 }]',
        response='{ name = "displacement_m" }',
        records='{ files = ["motions/*.txt"] }',
        analysis='{ model = "oscillator", parameters = { spring = "elastic" } }',
        **SMALL,
    )
    made.run()
    rows, record = table(made), read_records(path)[0]
    sa_g = response_spectrum(record, rows["period_s"]) * rows["im"] / record.peak_g
    assert rows["displacement_m"].tolist() == pytest.approx(
        sa_g * G_M_S2 * (rows["period_s"] / 2 / np.pi) ** 2, rel=0.005
    )


def test_a_function_gets_the_values_and_the_scaled_record(experiment, write):
    write("model.py", "def analyze(values, record):\n    return record.peak_g * values['size'] * values['k']")
    made = experiment(analysis='{ function = "model.py:analyze", parameters = { k = 10 } }', records=SYNTHETIC, **SMALL)
    made.run(workers=2)
    rows = table(made)
    assert rows["drift"].tolist() == pytest.approx(10 * rows["im"] * rows["size"])


def test_a_command_reports_numbers_collapses_and_failures(experiment, write):
    write("model.py", SCRIPT)
    made = experiment(analysis=COMMAND, records=SYNTHETIC, **SMALL)
    result = CliRunner().invoke(app, ["doe", "run", str(made.path)], catch_exceptions=False)
    rows = table(made)
    assert (result.exit_code, "exit status 1: the mesh is bad" in result.stderr) == (1, True)
    assert rows["status"].str[:6].value_counts().to_dict() == {"ok": 4, "collap": 2, "failed": 2}
    assert rows["drift"].dropna().tolist() == pytest.approx(rows.loc[rows["size"] == 1, "im"])
    with pytest.raises(InputError, match=r"no response in 2 rows.*failed: exit status 1"):
        made.fit()


def test_a_command_that_hangs_fails_at_its_timeout(experiment):
    analysis = '{ command = ["{python}", "-c", "import time; time.sleep(60)"], timeout_s = 0.2 }'
    statuses = experiment(analysis=analysis, records=None, **SMALL).run()["runs"]
    assert set(statuses) == {"failed: no result in 0.2 s"}


def test_an_interrupted_run_resumes_without_repeating_what_was_saved(experiment, write, tmp_path):
    write("model.py", "import sys\nopen('calls.txt', 'a').write(sys.argv[1] + '\\n')\nprint(sys.argv[1])")
    made = experiment(analysis='{ command = ["{python}", "model.py", "{run}.{record}"] }', **SMALL)

    def interrupt(stage, done, total):
        if done >= 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        made.run(workers=1, progress=interrupt)
    saved = table(made)["drift"].dropna()
    assert 5 <= len(saved) < 12
    (tmp_path / "calls.txt").unlink()
    made.run(workers=2)
    rows = table(made)
    assert rows["drift"].tolist() == pytest.approx(rows["run"] + rows["record"] / 10)
    assert sorted(np.loadtxt(tmp_path / "calls.txt")) == sorted(rows["drift"].drop(saved.index))


def test_responses_are_never_lost_nor_taken_for_a_changed_experiment(experiment, fill):
    filled = (fill(experiment()).out / "runs.csv").read_bytes()
    experiment(response='{ name = "drift", limits = { slight = 1 } }').design()  # limits change no run
    changed = experiment(factor='[{ name = "size", low = 1, high = 5 }]')
    for step in (changed.design, changed.fit):
        with pytest.raises(InputError, match="before a change to the factors"):
            step()
    changed.design(restart=True)
    assert (changed.out / "runs.old1.csv").read_bytes() == filled
    assert table(changed)["size"].max() == 5


def test_an_edited_script_is_noticed(experiment, write):
    write("model.py", "print(1)")
    settings = {"analysis": '{ command = ["{python}", "model.py"] }', "records": None} | SMALL
    experiment(**settings).run()
    write("model.py", "print(2)")
    with pytest.raises(InputError, match="before a change to the analysis"):
        experiment(**settings).run()
    made = experiment(**settings)
    made.run(restart=True)
    assert set(table(made)["drift"]) == {2}


def test_only_run_runs_code(experiment, fill, write, tmp_path):
    write("model.py", "open(__file__ + '.ran', 'w')")
    made = fill(experiment(analysis='{ function = "model.py:analyze" }'))
    made.screen(), made.fit(), made.validate()
    assert not (tmp_path / "model.py.ran").exists()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"analysis": '{ model = "oscilator" }'}, "Did you mean 'oscillator'"),
        ({"analysis": '{ model = "oscillator" }', "response": '{ name = "ductility" }'}, "needs record files"),
        (
            {"analysis": '{ model = "oscillator" }', "response": '{ name = "ductility" }', "records": SYNTHETIC},
            "size is not a parameter",
        ),
        ({"analysis": '{ function = "gone.py:f" }'}, "cannot load gone.py:f"),
        ({"analysis": '{ command = ["no-such-program run"] }'}, "no program"),
        ({"analysis": '{ command = ["{python}", "{sise}"] }'}, "Did you mean 'size'"),
        ({"analysis": '{ model = "oscillator" }', "records": '{ files = ["*.AT2"] }'}, "no such record"),
        ({"analysis": '{ model = "oscillator" }', "design": "{ half_fraction = true }"}, "5 or more factors"),
        (
            {"analysis": '{ model = "oscillator" }', "response": '{ name = "displacement_m", unit = "in" }'},
            "in m, not in",
        ),
        (
            {
                "analysis": '{ model = "oscillator" }',
                "design": '{ axial = "rotatable" }',
                "factor": '[{ name = "a", low = 1, high = 60 }]',
            },
            "take a to zero or less",
        ),
        ({"design": '{ type = "sobol" }'}, "needs `runs`"),
        ({"factor": '[{ name = "scale", low = 1, high = 2 }]'}, "kept for another purpose"),
        ({}, r"no \[analysis\]"),
    ],
)
def test_faults_are_found_before_any_run(experiment, settings, message):
    with pytest.raises(InputError, match=message):
        experiment(**settings).run()


@pytest.mark.parametrize("way", ["timeout", "interrupt"])
def test_a_stopped_command_takes_its_children_with_it(experiment, write, tmp_path, way):
    write("child.py", "import time\nfor _ in range(200):\n    open('beats', 'a').write('.')\n    time.sleep(0.05)")
    write("model.py", "import subprocess, sys\nsubprocess.run([sys.executable, 'child.py'])")
    analysis = '{ command = ["{python}", "model.py"]' + (", timeout_s = 1 }" if way == "timeout" else " }")
    made = experiment(analysis=analysis, records=None, **SMALL)

    def interrupt(stage, done, total):
        if (tmp_path / "beats").exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        made.run(workers=1, progress=interrupt)
    beats = (tmp_path / "beats").read_text()
    time.sleep(0.3)
    assert (tmp_path / "beats").read_text() == beats
    assert len(beats) < 200


def test_a_result_file_and_a_function_that_reports_collapse_from_its_own_folder(experiment, write):
    write(
        "model.py",
        "import sys\nopen(sys.argv[1] + '/result.txt', 'w').write('1.5D+00')\n"
        "open('out.log', 'a').write('.')\nprint('bye')",
    )
    made = experiment(analysis='{ command = ["{python}", "model.py", "{work}", "out.log"] }', records=None, **SMALL)
    made.run(), made.run()
    assert set(table(made)["drift"]) == {1.5}
    write(
        "mine.py",
        "def f(values, record):\n    return {'drift': len(open('out.log').read()), 'collapsed': values['size'] > 1}",
    )
    made = experiment(analysis='{ function = "mine:f" }', records=None, **SMALL)
    assert made.run(restart=True, workers=1)["runs"].value_counts().to_dict() == {"ok": 2, "collapse": 2}


@pytest.mark.parametrize(
    ("change", "named", "can_be_kept"),
    [
        ({"seed": "2"}, "design", True),
        ({"records": SYNTHETIC.replace("duration_s = 4", 'duration_s = 4, envelope = "constant"')}, "records", True),
        ({"intensity": '{ im_type = "SA(1)", low = 0.1, high = 1.6, scale = "log" }'}, "intensity measure", False),
    ],
)
def test_a_change_is_named_and_a_kept_table_leaves_a_trace(experiment, fill, change, named, can_be_kept):
    fill(experiment(records=SYNTHETIC), lambda rows: rows["im"] * (1 + rows.index % 2))
    changed = experiment(**{"records": SYNTHETIC} | change)
    with pytest.raises(InputError, match=f"before a change to the {named}"):
        changed.design(keep=not can_be_kept)
    if can_be_kept:
        changed.design(keep=True)
        assert f"kept through a change to the experiment's {named}" in changed.fit().file.caveats[0]


def test_a_faulty_restart_sets_nothing_aside_and_two_runs_do_not_share_a_folder(experiment, fill):
    made = fill(experiment())
    with pytest.raises(InputError, match="no program"):
        experiment(analysis='{ command = ["no-such-program"] }', seed="2").run(restart=True)
    assert not list(made.out.glob("*.old*"))

    def start_another(stage, done, total):
        made.design()

    with pytest.raises(InputError, match="another `doe` command is working on it"):
        experiment(analysis='{ command = ["{python}", "-V"] }', seed="2").run(restart=True, progress=start_another)


@pytest.mark.parametrize(
    ("result", "encoding", "status"),
    [
        ('{"drift": 1.5, "collapsed": "false"}', "utf-8", "ok"),
        ('{"drift": 1.5, "collapsed": "Yes"}', "utf-8", "collapse"),
        ('{"drift": 1.5, "collapsed": "maybe"}', "utf-8", "failed: collapsed is 'maybe', not true or false"),
        ("Diverged", "utf-8", "collapse"),
        ("1.5", "utf-16", "ok"),  # as PowerShell writes it
    ],
)
def test_a_result_as_programs_write_it(experiment, tmp_path, result, encoding, status):
    (tmp_path / "given.txt").write_text(result, encoding=encoding)
    code = "import shutil; shutil.copy('given.txt', '{work}/result.txt')"
    made = experiment(analysis=f'{{ command = ["{{python}}", "-S", "-c", "{code}"] }}', records=None, **SMALL)
    assert set(made.run()["runs"]) == {status}


def test_records_that_only_the_program_holds_have_no_scale(experiment):
    with pytest.raises(InputError, match=r"\{scale\} is unknown.*Pass \{im\}"):
        experiment(analysis='{ command = ["{python}", "-c", "print({scale})"] }').run()


def test_a_model_that_is_too_stiff_to_analyze_is_bad_input(experiment):
    made = experiment(
        factor='[{ name = "damper_stiffness_n_m", low = 1e14, high = 2e14 }]',
        response='{ name = "drift_pct" }',
        analysis='{ model = "firehouse", parameters = { dampers = "type-2" } }',
        records=SYNTHETIC,
    )
    with pytest.raises(InputError, match=r"firehouse: a run needs time steps.*Check the units"):
        made.run()
