import pandas as pd
from typer.testing import CliRunner

from regionfrag.cli import app

BRIDGES = """
    id,lon,lat,material_code,design_code,spans,length_m,deck_width_m,pier_height_m,year_built
    west,-90,35,2,5,5,242,13,21,1970
    east,-89,35,2,5,5,242,13,21,1970
"""


def test_a_bridge_whose_hazard_curve_ends_too_soon_gets_no_verdict(write, tmp_path):
    """Only the curve nearest to PGA reaches 2,475 years at the eastern bridge."""
    for name, rarest_rate in (("PGA", 1e-6), ("SA0P2", 1e-3), ("SA1P0", 1e-3), ("SA3P0", 1e-3)):
        curves = write(f"{name}.csv", f"lon,lat,0.001,0.01,0.1\n-90,35,1,0.01,1e-6\n-89,35,1,0.01,{rarest_rate}")
    words = ["bridge", "check", write("b.csv", BRIDGES), "--hazard", curves, "--out", tmp_path / "out.csv"]
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    table = pd.read_csv(tmp_path / "out.csv")
    assert table["verdict"].fillna(table["status"]).tolist() == ["pass", "outside_hazard"]
    assert "cannot give 2,475 years" in done.stderr and "is not adjusted" in done.stderr
    assert "not one earthquake" not in done.stderr
