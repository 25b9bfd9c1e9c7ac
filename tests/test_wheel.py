"""The package as it is installed, away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from regionfrag.assets.registry import KINDS
from regionfrag.studies import STUDIES


@pytest.fixture(scope="module")
def wheel(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=root, check=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_file_of_the_package_and_its_examples(root, wheel):
    files = [path for path in (root / "regionfrag").rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    names = {path.relative_to(root).as_posix() for path in files}
    examples = (path for path in root.glob("example_regions/*/*") if path.is_file() and path.suffix != ".pyc")
    names |= {f"regionfrag/{path.relative_to(root).as_posix()}" for path in examples}
    with zipfile.ZipFile(wheel) as held:
        assert names - set(held.namelist()) == set()


@pytest.mark.slow
def test_every_example_and_study_runs_from_it(wheel, tmp_path):
    """`shelby_public` needs downloads, so it is only copied here. test_real_regions.py runs it."""

    def python(*arguments):
        settings = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def commands(*lines):
        script = "import sys; from regionfrag.cli.commands import app\n"
        return python(
            "-c", script + "for one in sys.argv[1:]: assert not app(one.split(), standalone_mode=False)", *lines
        )

    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", "installed", wheel)
    assert python("-c", "import regionfrag; print(regionfrag.__file__)").startswith(str(tmp_path / "installed"))
    commands(*(f"example {name} {name}" for name in ("memphis", "charleston", "frames", "shelby_public")))
    regions = ["run memphis --retrofit", "run charleston"]
    others = [*(f"study {name}" for name in STUDIES), "doe run frames", "doe fit frames", "run frames"]
    with ThreadPoolExecutor(2) as pool:
        assert "MISSED" not in "".join(pool.map(lambda lines: commands(*lines), (regions, others)))
    summary = json.loads((tmp_path / "memphis/results/lifetime/summary.json").read_text(encoding="utf-8"))
    assert [kind for kind, own in summary["by_kind"].items() if own["annual_loss"]["mean"] > 0] == list(KINDS)
    assert all((tmp_path / name / "results/report.html").exists() for name in ("memphis", "charleston", "frames"))
