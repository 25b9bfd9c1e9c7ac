"""The folium page around the map's data, with nothing left to fetch but base map tiles."""

import base64
import re
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import folium

from regionfrag.export.templating import render
from regionfrag.export.themes import DAMAGE, NOT_ASSESSED, NOT_ASSESSED_COLOR
from regionfrag.export.web.encoding import STEPS_PER_DEGREE

_LEAFLET = files("js_lib_leaflet") / "static" / "js_lib_leaflet"
_MAX_ZOOM = 20

# OpenStreetMap refuses a page opened from disk, which sends no Referer, and CARTO wants a key.
_ESRI = "https://server.arcgisonline.com/ArcGIS/rest/services/{}/MapServer/tile/{{z}}/{{y}}/{{x}}"
_USGS = "https://basemap.nationalmap.gov/arcgis/rest/services/{}/MapServer/tile/{{z}}/{{y}}/{{x}}"
# Name, tile addresses from the bottom up, and credit.
_BASE_MAPS: tuple[tuple[str, list[str], str], ...] = (
    (
        "Light gray",
        [_ESRI.format("Canvas/World_Light_Gray_Base"), _ESRI.format("Canvas/World_Light_Gray_Reference")],
        "Tiles &copy; Esri, HERE, Garmin, OpenStreetMap contributors",
    ),
    ("Topographic (US)", [_USGS.format("USGSTopo")], "Tiles: USGS The National Map"),
    ("Aerial (US)", [_USGS.format("USGSImageryOnly")], "Tiles: USGS The National Map"),
    ("No base map", [], ""),
)
_DEEPEST_TILES = 16


class _OfflineMap(folium.Map):
    """A map without folium's links to scripts, styles and fonts on other hosts."""

    glyphicons_css = ""

    def __init__(self) -> None:
        super().__init__(
            tiles=None,
            control_scale=True,
            zoom_control="topright",
            font_size="12px",
            fade_animation=False,  # or assets blink whenever they are recolored
            maxZoom=_MAX_ZOOM,  # folium keeps `max_zoom` for a tile layer
        )
        self.default_js = []
        self.default_css = []


class _Verbatim(folium.Element):
    """Finished HTML. A plain Element would run it as a template, users' `{{ }}` included."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self._html = html

    def render(self, **kwargs: Any) -> str:
        return self._html


def render_page(title: str, analyses: Sequence[Mapping[str, Any]]) -> str:
    """Make the whole page. Each analysis has a `name`, `headline`, `notes` and `data`."""
    canvas = _OfflineMap()
    _add_base_maps(canvas)
    head = render("map_head.html", title=title, leaflet_js=_leaflet_script(), leaflet_css=_leaflet_styles())
    body = render("map_body.html", title=title, analyses=analyses, settings=_settings(canvas.get_name()))
    page = folium.Figure()
    page.add_child(canvas)
    page.header.add_child(_Verbatim(head))
    page.html.add_child(_Verbatim(body))
    return page.render()


def _add_base_maps(canvas: folium.Map) -> None:
    for place, (name, urls, credit) in enumerate(_BASE_MAPS):
        group = folium.FeatureGroup(name, overlay=False, show=place == 0).add_to(canvas)
        for url in urls:
            tiles = folium.TileLayer(url, attr=credit, max_zoom=_MAX_ZOOM, max_native_zoom=_DEEPEST_TILES)
            tiles.add_to(group)
    folium.LayerControl().add_to(canvas)


def _settings(map_name: str) -> dict[str, Any]:
    return {
        "map": map_name,
        "notAssessed": NOT_ASSESSED,
        "notAssessedColor": NOT_ASSESSED_COLOR,
        "states": [(entry.label, entry.color) for entry in DAMAGE.classes],
        "stepsPerDegree": STEPS_PER_DEGREE,
    }


def _leaflet_script() -> str:
    return re.sub(r"//# sourceMappingURL=.*", "", (_LEAFLET / "leaflet.js").read_text(encoding="utf-8"))


def _leaflet_styles() -> str:
    def inline(match: re.Match[str]) -> str:
        image = (_LEAFLET / "images" / match[1]).read_bytes()
        return f"url(data:image/png;base64,{base64.b64encode(image).decode()})"

    return re.sub(r"url\(images/(.+?\.png)\)", inline, (_LEAFLET / "leaflet.css").read_text(encoding="utf-8"))
