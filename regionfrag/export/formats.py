"""The formats of `regionfrag export`. Each writer fills a folder, and returns what the format forced it to change."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from geopandas import GeoDataFrame
from pyproj import CRS

from regionfrag.errors import bad_input, suggestion
from regionfrag.export.analysis import GEOPACKAGE_FILE, AnalysisFiles
from regionfrag.export.density import density_grids
from regionfrag.export.frames import frame_of, in_crs
from regionfrag.export.grid_classes import GridClass, amount_classes, count_classes, intensity_classes
from regionfrag.export.grids import Grid
from regionfrag.export.roles import role_of, themes_of
from regionfrag.export.styles.qml import as_qml, raster_style
from regionfrag.export.styles.sld import layer_sld, raster_sld
from regionfrag.export.symbols import symbol_of
from regionfrag.export.writers.excel import write_workbook
from regionfrag.export.writers.geodatabase import write_geodatabase
from regionfrag.export.writers.geopackage import write_geopackage
from regionfrag.export.writers.geotiff import regridded, write_geotiff
from regionfrag.export.writers.open_formats import write_geojson, write_geoparquet
from regionfrag.export.writers.shapefiles import write_shapefiles
from regionfrag.export.writers.sheets import Sheet, dictionary, layer_sheet, table_sheet, write_csv

_NOTHING_PLACED = "no asset has a position, so there is no {}."


@dataclass(frozen=True, eq=False)
class Job:
    """One analysis to export. With no `crs`, each layer keeps its own."""

    analysis: AnalysisFiles
    crs: CRS | None = None
    cell_m: float | None = None

    @cached_property
    def layers(self) -> dict[str, GeoDataFrame]:
        return in_crs(self.analysis.layers, self.crs) if self.crs else dict(self.analysis.layers)

    @cached_property
    def sheets(self) -> dict[str, Sheet]:
        return {name: layer_sheet(layer, role_of(name, self.analysis.kind)) for name, layer in self.layers.items()}

    @cached_property
    def tables(self) -> dict[str, Sheet]:
        return {name: table_sheet(table) for name, table in self.analysis.tables.items()}

    @cached_property
    def rasters(self) -> dict[str, tuple[Grid, list[GridClass]]]:
        found, assets = {}, self.analysis.assets.values()
        if (grid := self.analysis.intensity) is not None:
            found["intensity"] = regridded(grid, self.crs) if self.crs else grid, intensity_classes(grid)
        if frame := frame_of(assets, self.crs, to_measure=True):
            loss, omitted = density_grids(assets, self.analysis.kind, frame, self.cell_m)
            found |= {"loss_density": (loss, amount_classes(loss)), "not_assessed": (omitted, count_classes())}
        return found

    def describe_fields(self, folder: Path, with_points: bool = False) -> None:
        """For formats that have no place for labels and units."""
        sheets = {name: sheet if with_points else sheet.without_position() for name, sheet in self.sheets.items()}
        write_csv(folder / "fields.csv", dictionary(sheets))


def _shapefile(folder: Path, job: Job) -> list[str]:
    job.describe_fields(folder)
    return write_shapefiles(folder, job.layers, kind=job.analysis.kind)


def _geodatabase(folder: Path, job: Job) -> list[str]:
    return write_geodatabase(folder / "results.gdb", job.layers, job.analysis.kind)


def _geopackage(folder: Path, job: Job) -> list[str]:
    write_geopackage(folder / GEOPACKAGE_FILE, job.layers, kind=job.analysis.kind)
    return []


def _geojson(folder: Path, job: Job) -> list[str]:
    job.describe_fields(folder)
    for name, layer in (job.layers if job.crs else in_crs(job.layers, CRS(4326))).items():
        write_geojson(folder / f"{name}.geojson", layer)
    return []


def _geoparquet(folder: Path, job: Job) -> list[str]:
    job.describe_fields(folder)
    for name, layer in job.layers.items():
        write_geoparquet(folder / f"{name}.parquet", layer, role_of(name, job.analysis.kind))
    return []


def _csv(folder: Path, job: Job) -> list[str]:
    job.describe_fields(folder, with_points=True)
    notes = []
    for name, sheet in (job.sheets | job.tables).items():
        notes += write_csv(folder / f"{name}.csv", sheet)
    return notes


def _excel(folder: Path, job: Job) -> list[str]:
    about = {"about": table_sheet(job.analysis.about), "fields": dictionary(job.sheets)}
    return write_workbook(folder / "results.xlsx", job.sheets | job.tables | about)


def _geotiff(folder: Path, job: Job) -> list[str]:
    for name, (grid, classes) in job.rasters.items():
        write_geotiff(folder / f"{name}.tif", grid)
        (folder / f"{name}.qml").write_text(as_qml(raster_style(classes)), encoding="utf-8")
    notes = [] if "loss_density" in job.rasters else [_NOTHING_PLACED.format("loss density")]
    if job.analysis.kind == "scenario" and "intensity" not in job.rasters:
        notes.append("its hazard is known only at the assets, in their `im`, so there is no intensity.tif.")
    return notes


def _sld(folder: Path, job: Job) -> list[str]:
    styles = {name: raster_sld(name, grid.title, classes) for name, (grid, classes) in job.rasters.items()}
    for name, layer in job.layers.items():
        for theme in themes_of(role_of(name, job.analysis.kind), layer):
            styles[f"{name}_{theme.field}"] = layer_sld(name, theme, symbol_of(name, layer))
    for name, text in styles.items():
        (folder / f"{name}.sld").write_text(text, encoding="utf-8")
    return []


def _png(folder: Path, job: Job) -> list[str]:
    from regionfrag.export.static_maps.atlas import map_figures  # matplotlib is slow to import

    for name, figure in map_figures(job.analysis, job.crs, job.cell_m):
        figure.savefig(folder / f"{name}.png")
    return [] if any(folder.iterdir()) else [_NOTHING_PLACED.format("map")]


def _pdf(folder: Path, job: Job) -> list[str]:
    from matplotlib.backends.backend_pdf import PdfPages

    from regionfrag.export.static_maps.atlas import map_figures

    with PdfPages(folder / "maps.pdf", metadata={"Title": job.analysis.name, "CreationDate": None}) as pages:
        for _, figure in map_figures(job.analysis, job.crs, job.cell_m):
            pages.savefig(figure, dpi=300)
    return [] if any(folder.iterdir()) else [_NOTHING_PLACED.format("map")]


FORMATS: dict[str, Callable[[Path, Job], list[str]]] = {
    "shapefile": _shapefile,
    "filegdb": _geodatabase,
    "geopackage": _geopackage,
    "geojson": _geojson,
    "geoparquet": _geoparquet,
    "csv": _csv,
    "excel": _excel,
    "geotiff": _geotiff,
    "sld": _sld,
    "png": _png,
    "pdf": _pdf,
}
_OTHER_NAMES = {
    "shp": "shapefile",
    "gdb": "filegdb",
    "gpkg": "geopackage",
    "parquet": "geoparquet",
    "xlsx": "excel",
    "tif": "geotiff",
    "cog": "geotiff",
}


def chosen_formats(texts: Iterable[str]) -> list[str]:
    """The formats that a user named, each once.

    Examples
    --------
    >>> chosen_formats(["SHP, csv", ".xlsx", "shapefile"])
    ['shapefile', 'csv', 'excel']
    """
    words = [word.lstrip(".") for word in " ".join(texts).lower().replace(",", " ").split()]
    names: list[str] = []
    for word in words or [""]:  # naming none is an error too
        names += FORMATS if word == "all" else [_OTHER_NAMES.get(word, word)]
    if unknown := [name for name in names if name not in FORMATS]:
        raise bad_input("--format", f"{unknown[0]!r} is not a format", suggestion(unknown[0], FORMATS))
    return list(dict.fromkeys(names))
