import pytest
from typer.testing import CliRunner

from regionfrag.cli.commands import app
from regionfrag.studies import STUDIES


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.slow
def test_a_study_meets_every_value_that_is_reproducible(name, tmp_path):
    result = CliRunner().invoke(app, ["study", name, "--out", str(tmp_path)], catch_exceptions=False)
    assert result.exit_code == 0
    assert "MISSED" not in result.stdout, result.stdout
    assert " met " in result.stdout and "unrecoverable:\n- " in result.stdout
    assert list(tmp_path.glob("*.png"))


def test_the_studies_are_listed_and_a_wrong_name_is_refused():
    assert "shear-wall" in CliRunner().invoke(app, ["study"]).stdout
    result = CliRunner().invoke(app, ["study", "firehose"])
    assert (result.exit_code, "Did you mean 'firehouse'" in result.stderr) == (2, True)
