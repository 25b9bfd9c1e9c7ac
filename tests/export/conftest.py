import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from regionfrag.export.fields import COMMON_FIELDS
from regionfrag.export.roles import ASSETS
from tests.export.stored_run import stored_run

ASSESSED = {
    "p_none": 0.1,
    "p_slight": 0.2,
    "p_moderate": 0.4,
    "p_extens": 0.25,
    "p_complete": 0.05,
    "damage": "moderate",
    "loss_mean": 250_000.0,
    "loss_ratio": 0.25,
    "down_days": 45.0,
}
DESCRIBED = {"status": "ok", "flags": "", "model": "W1", "im": 0.42, "im_type": "PGA", "value": 1e6}


@pytest.fixture(scope="session")
def results():
    """Make a result layer from geometries, or from a count of points that run east along 35 N."""

    def make(shapes=3, /, *, crs=4326, skipped=(), role=ASSETS, **columns):
        if isinstance(shapes, int):
            shapes = shapely.points(-90 + 0.01 * np.arange(shapes), 35)
        table = pd.DataFrame(
            dict.fromkeys((field.name for field in COMMON_FIELDS), np.nan)
            | {"asset_id": [f"A{row}" for row in range(len(shapes))]}
            | DESCRIBED
            | ASSESSED
            | columns
        )
        if skipped:
            table.loc[list(skipped), list(ASSESSED)] = None
            table.loc[list(skipped), "status"] = "outside_hazard"
        ours = {field.name for field in role.fields}
        table = table[sorted(table, key=lambda name: name not in ours)]  # results come first, as in a run
        return gpd.GeoDataFrame(table, geometry=gpd.GeoSeries(list(shapes), crs=crs))

    return make


@pytest.fixture
def awkward_text():
    """Text that means something to HTML, JavaScript or a template."""
    return """<script>document.title=1</script><!-- {{ 7*7 }} {% x %} `${1}` O'Brien "Dam" & Söhne"""


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A run's results and their folder, which has since been moved. Do not write to it."""
    return stored_run(tmp_path_factory.mktemp("stored"))
