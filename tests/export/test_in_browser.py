import io
from itertools import combinations

import numpy as np
import pytest
import shapely
from PIL import Image

from regionfrag.export import MapAnalysis, themes, write_map
from regionfrag.export.roles import LIFE_ASSETS, RETROFIT_ASSETS
from regionfrag.export.themes import NOT_ASSESSED_COLOR
from regionfrag.export.web import selection
from tests.export.browser import DESKTOP, PHONE, Browser, needs_chromium

pytestmark = needs_chromium

DAM, UNASSESSED, LEVEE, ROAD = (-90, 35), (-89.99, 35), (-89.99, 35.01), (-89.99, 35.013)
BUILDING, COURTYARD = (-89.999, 35.005), (-89.99, 35.005)
CARD = """{
  const card = document.querySelector(".card");
  const rows = [...card.querySelectorAll("dt")].map((dt) => [dt.textContent, dt.nextSibling.textContent]);
  const texts = [...card.querySelectorAll("h2, p")].map((node) => node.textContent);
  ({ texts, ...Object.fromEntries(rows) })
}"""


class MapReader(Browser):
    """Uses the map with a mouse or a finger, and sees colors on the screen."""

    def pixel_of(self, place):
        point = self.evaluate(f"window[settings.map].latLngToContainerPoint({list(place[::-1])})")
        return point["x"], point["y"]

    def colors_at(self, *places):
        screen = Image.open(io.BytesIO(self.screenshot())).convert("RGB")
        return ["#" + bytes(screen.getpixel(self.pixel_of(place))).hex() for place in places]

    def popup_at(self, place):
        self.evaluate("void window[settings.map].stop().closePopup()")
        self.click_at(*self.pixel_of(place))
        return self.evaluate(CARD) if self.evaluate("!!document.querySelector('.card')") else None

    def text_of(self, selector):
        return self.evaluate(f"document.querySelector({selector!r}).textContent")

    def choose(self, selector, index):
        self.evaluate(
            f"Object.assign(document.querySelector({selector!r}), {{ selectedIndex: {index} }})"
            ".dispatchEvent(new Event('change', { bubbles: true }))"
        )


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with MapReader(tmp_path_factory.mktemp("chromium")) as reader:
        yield reader


@pytest.fixture
def open_map(chromium, tmp_path):
    def write_and_open(analyses, size=DESKTOP):
        write_map(tmp_path / "map.html", analyses[0].name, analyses)
        chromium.open(tmp_path / "map.html", size)
        return chromium

    yield write_and_open
    assert chromium.errors == []
    assert all("/MapServer/tile/" in address for address in chromium.requests)


@pytest.fixture
def analyses(results, awkward_text):
    block = shapely.box(-90, 35.002, -89.98, 35.008).difference(shapely.box(-89.998, 35.003, -89.982, 35.007))
    layers = {
        "dams": results(2, asset_id=[awkward_text, "D2"], name=["=1+1", None], flags=["tall;old", ""], skipped=[1]),
        "levees": results([shapely.LineString([(-90, 35.01), (-89.98, 35.01)])], loss_ratio=0.7),
        "buildings": results([block], loss_ratio=0.0005, loss_mean=None).to_crs(32615),
        "roads": results([shapely.LineString([(-90, 35.013), (-89.98, 35.013)])], p_closed=0.5, flow_chg=-600),
    }
    lifetime = {"dams": results(1, role=LIFE_ASSETS, damage="none", aal=20.0, aal_ratio=2e-5)}
    retrofit = {"dams": results(1, role=RETROFIT_ASSETS, option=awkward_text, bcr=3.0, chosen="yes")}
    return [
        MapAnalysis(awkward_text, layers, "Severe.", shapely.box(-90.1, 34.9, -90.05, 35.1)),
        MapAnalysis("lifetime", lifetime, awkward_text, shapely.Point(-90.1, 35), "lifetime"),
        MapAnalysis("retrofit", retrofit, "", kind="retrofit"),
    ]


def test_features_are_drawn_and_switch_with_no_network(open_map, analyses):
    page = open_map(analyses)
    background = "#eceef0"
    seen = page.colors_at(DAM, UNASSESSED, LEVEE, BUILDING, COURTYARD, ROAD)
    assert seen == ["#932667", NOT_ASSESSED_COLOR, "#160b39", "#fcf4a3", background, background]

    page.click("[value=down_days]")
    page.click("[data-kind=levees] input")
    page.click("[data-kind=roads] input")
    assert page.colors_at(DAM, UNASSESSED, LEVEE, ROAD) == ["#c73e4c", NOT_ASSESSED_COLOR, background, "#57106e"]
    assert "Mean downtime" in page.text_of("#legend") and "Not assessed" in page.text_of("#legend")
    assert page.popup_at(LEVEE) is None

    page.click("[value=damage]")
    page.choose("[data-kind=roads] + .own select", 1)
    assert page.colors_at(BUILDING, ROAD) == ["#c73e4c", "#2166ac"]
    page.choose("#analysis", 1)
    assert page.colors_at(DAM, BUILDING) == ["#fcf4a3", background]
    assert page.text_of("#legend h2") == "Median of a life's worst state"
    page.choose("#analysis", 2)
    assert page.text_of("#legend h2") == "Benefit / cost"


def test_popups_give_the_chances_and_keep_names_as_text(open_map, analyses, awkward_text):
    page = open_map(analyses)
    page.hover_at(*page.pixel_of(DAM))
    assert page.text_of("#tooltip") == "=1+1Loss ratio: 20 to 40%"
    assert page.popup_at(DAM) == {
        "texts": ["=1+1", f"Dams · {awkward_text}", "Flags: tall, old"],
        "None": "10.0%",
        "Slight": "20.0%",
        "Moderate": "40.0%",
        "Extensive": "25.0%",
        "Complete": "5.0%",
        "Model": "W1",
        "Median intensity": "0.42 g, PGA",
        "Value": "1,000,000",
        "Mean loss": "250,000",
        "Loss ratio": "25%",
        "Mean downtime": "45 days",
    }
    unassessed = page.popup_at(UNASSESSED)
    assert unassessed["texts"] == ["D2", "Dams", "Not assessed: outside_hazard"] and "None" not in unassessed
    assert page.popup_at(BUILDING)["Mean loss"] == "unknown"
    assert page.popup_at(COURTYARD) is None

    page.choose("#analysis", 1)
    assert page.popup_at(DAM).items() >= {"Complete": "5.0%", "Annual loss ratio": "0.002%"}.items()
    shown = [page.evaluate("document.title"), *map(page.text_of, ("h1", "option", ".analysis:not([hidden]) p"))]
    assert shown == [awkward_text] * 4
    page.choose("#analysis", 2)
    assert page.popup_at(DAM)["Option"] == awkward_text


def test_a_phone_shows_the_legend_and_a_tap_steps_through_a_stack(open_map, results):
    page = open_map([MapAnalysis("Region", {"dams": results([shapely.Point(DAM)] * 2)}, "")], PHONE)
    assert page.evaluate("[panel.open, document.documentElement.scrollWidth]") == [False, PHONE[0]]
    assert page.evaluate("key.getBoundingClientRect().bottom") == PHONE[1]
    assert page.popup_at(DAM)["texts"][0] == "A1"
    page.evaluate("void window[settings.map].stop()")
    page.click(".card nav button:last-child")
    assert page.text_of(".card h2") == "A0"


def test_cells_show_what_was_not_assessed(open_map, results, monkeypatch):
    monkeypatch.setattr(selection, "MAX_FEATURES", 5)
    monkeypatch.setattr(selection, "WORST_COUNT", 0)
    whole, partly, none = (-90.1, 35), (-90, 35), (-89.9, 35)
    buildings = results(shapely.points([whole, whole, partly, partly, none, none]), skipped=[3, 4, 5], loss_ratio=0.0)
    page = open_map([MapAnalysis("Region", {"buildings": buildings}, "")], PHONE)
    page.evaluate("void window[settings.map].setZoom(10.25, { animate: false })")
    page.click("[value=damage]")  # repaints between two zoom levels
    page.click("[value=loss_ratio]")
    page.evaluate("void window[settings.map].setView([35, -90], 11, { animate: false })")
    screen = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).astype(int)

    def shows(place, color):
        x, y = page.pixel_of(place)
        return bool((abs(screen[y - 9 : y + 9, x - 9 : x + 9] - list(bytes.fromhex(color[1:]))).sum(2) < 70).any())

    seen = [(shows(place, "#fcf4a3"), shows(place, NOT_ASSESSED_COLOR)) for place in (whole, partly, none)]
    assert seen == [(True, False), (True, True), (False, True)]
    assert "Partly assessed" in page.text_of("#legend")
    page.evaluate("void window[settings.map].setView([35, -90], 18, { animate: false })")
    assert page.popup_at(partly)["texts"][-1] == "Loss ratio: no result for 1 of 2."


def test_a_map_of_nothing_still_opens(open_map, results):
    page = open_map([MapAnalysis("Region", {"dams": results([None])}, "")])
    assert page.text_of("[data-kind=dams] .quiet") == "0"


def lab(rgb):
    """CIELAB, from sRGB."""
    linear = np.where(rgb > 10, ((rgb / 255 + 0.055) / 1.055) ** 2.4, rgb / 255 / 12.92)
    to_xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
    xyz = linear @ to_xyz.T / to_xyz.sum(axis=1)
    x, y, z = np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz), xyz * 841 / 108 + 4 / 29).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", ["protanopia", "deuteranopia", "tritanopia"])
def test_colors_stay_apart_for_color_blind_readers(chromium, tmp_path, vision):
    palettes = [themes.LOSS_RATIO, themes.DAMAGE, themes.FLOW_CHANGE, *themes.RETROFIT_THEMES]
    colors = sorted({NOT_ASSESSED_COLOR, *(entry.color for theme in palettes for entry in theme.classes)})
    stripes = "".join(f'<div style="height: 10px; background: {color}"></div>' for color in colors)
    (tmp_path / "colors.html").write_text(f'<body style="margin: 0">{stripes}')
    chromium.open(tmp_path / "colors.html", (500, 10 * len(colors)))
    chromium.send("Emulation.setEmulatedVisionDeficiency", type=vision)
    screen = np.asarray(Image.open(io.BytesIO(chromium.screenshot())).convert("RGB"))
    chromium.send("Emulation.setEmulatedVisionDeficiency", type="none")
    seen = dict(zip(colors, lab(screen[5::10, 5]), strict=True))
    assert np.linalg.norm(seen["#c73e4c"] - lab(np.array([[0xC7, 0x3E, 0x4C]]))) > 5, "nothing was simulated"

    for theme in palettes:
        classes = [seen[entry.color] for entry in theme.classes]
        assert min(np.linalg.norm(one - other) for one, other in combinations(classes, 2)) > 10, theme.title
    assert np.linalg.norm(seen[NOT_ASSESSED_COLOR] - seen[themes.DAMAGE.classes[0].color]) > 30
