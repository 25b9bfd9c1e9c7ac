import re

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.legend import Legend
from matplotlib.text import Text
from PIL import Image
from pyproj import CRS, Geod, Transformer

from regionfrag import export_results
from regionfrag.export.analysis import AnalysisFiles
from regionfrag.export.static_maps.atlas import map_figures
from regionfrag.export.themes import LOSS_RATIO, NOT_ASSESSED_COLOR
from tests.export.stored_run import TITLE

WEST = np.array([-90, -89.9, -89.8])
SHAPES = {
    "dams": shapely.points(WEST, 35),
    "levees": [shapely.LineString([(x, 35), (x, 35.1)]) for x in WEST],
    "buildings": shapely.box(WEST, 35, WEST + 0.05, 35.05),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_map_itself_has_the_class_colors_and_the_legend_counts_them(results, name):
    layer = results([*SHAPES[name], None], loss_ratio=[0.0, 0.5, 1.0, 1.0], skipped=[1])
    file, figure = next(map_figures(AnalysisFiles("a", "scenario", {name: layer}, region=TITLE)))
    (canvas := FigureCanvasAgg(figure)).draw()
    left, bottom, right, top = figure.axes[0].bbox.extents.astype(int)
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())[::-1][bottom:top, left:right, :3])
    drawn = {"#{:02x}{:02x}{:02x}".format(*color) for _, color in image.getcolors(10**6)}
    palette = [*(entry.color for entry in LOSS_RATIO.classes), NOT_ASSESSED_COLOR]
    assert file == "assets_loss_ratio" and [one for one in palette if one in drawn] == [palette[0], *palette[-2:]]
    labels = [text.get_text() for text in figure.findobj(Legend)[0].texts]
    assert [labels[0], *labels[-2:]] == ["Under 0.1% (1)", "60% or more (2)", "Not assessed (1)"]
    words = " ".join(text.get_text() for text in figure.texts)
    assert TITLE[:-1] in words and "with no position: 1 feature" in words


def test_footprints_too_small_to_see_are_drawn_as_points(results):
    layer = results(shapely.box(WEST, 35, WEST + 1e-4, 35.0001))
    _, figure = next(map_figures(AnalysisFiles("a", "scenario", {"buildings": layer})))
    assert [len(points.get_offsets()) for points in figure.axes[0].collections] == [3]


@pytest.mark.parametrize("crs", [3857, 2274, 4326])
def test_the_scale_bar_is_true_on_the_ground_both_ways(results, crs):
    _, figure = next(map_figures(AnalysisFiles("a", "scenario", {"dams": results(SHAPES["dams"])}), CRS(crs)))
    axes, to_map = figure.axes[0], Transformer.from_crs(4326, crs, always_xy=True)
    pixels = sum(bar.get_window_extent().width for bar in axes.findobj(lambda one: one.get_gid() == "scale bar"))
    (km,) = (float(text.get_text()[:-3]) for text in axes.findobj(Text) if text.get_text().endswith(" km"))
    for azimuth in (90, 0):
        end = Geod(ellps="WGS84").fwd(-89.9, 35, azimuth, 1000 * km)[:2]
        ends = axes.transData.transform([to_map.transform(-89.9, 35), to_map.transform(*end)])
        assert np.hypot(*(ends[1] - ends[0])) == pytest.approx(pixels, rel=0.005)  # the Earth's flattening


def test_png_and_pdf_hold_the_same_maps(run, tmp_path):
    png, pdf = export_results(run[1] / "retrofit", ["png", "pdf"], tmp_path)
    assert sorted(path.stem for path in png.iterdir()) == ["assets_bcr", "assets_chosen", "loss_density"]
    assert len(re.findall(rb"/Type /Page\b", (pdf / "maps.pdf").read_bytes())) == 3


def test_a_scenario_has_maps_of_its_hazard_and_zones(run):
    quake = run[0]["quake 1"]
    maps = dict(map_figures(AnalysisFiles("a", "scenario", quake.layers, {}, quake.intensity, quake.source_outline)))
    assert {"assets_damage", "loss_density", "zones_loss_ratio"} <= set(maps)
    legends = maps["intensity"].findobj(Legend)
    assert legends[0].get_title().get_text() == "Median PGA (g)" and legends[1].texts[-1].get_text() == "Source"
