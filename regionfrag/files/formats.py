"""Open a table or layer by the kind of file that it is in."""

import shutil
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath

from regionfrag.errors import InputError, Problem, bad_input, counted
from regionfrag.files import shapefiles
from regionfrag.files.archives import GZIP_MARK, ZIP_MARK, members_of, open_member, open_zip, read_member
from regionfrag.files.choice import choose
from regionfrag.files.delimited import parse_delimited
from regionfrag.files.layers import parse_geojson, read_layer
from regionfrag.files.offline import check_geopackage, check_prj
from regionfrag.files.table import Table
from regionfrag.files.text import SHAPEFILE_PARTS, encoding_problems, first_bytes, parts_of, read_bytes, reading
from regionfrag.files.workbooks import is_workbook, sheet_text

# Formats that GDAL opens in place, with their first bytes. GDAL goes by content, so without this
# check a file with a harmless suffix could be a virtual dataset that points elsewhere.
_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3\0"}
_PARSERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tab", ".dat"), parse_delimited),
    **dict.fromkeys((".geojson", ".json"), parse_geojson),
}
_WORKBOOKS = (".xlsx", ".xlsm")
_NOT_TABLES_IN_A_ZIP = (".txt", ".tab", ".dat")  # beside a real layer, these are a readme or another program's


def read_table(path: Path, layer: str | None = None) -> Table:
    """Read a shapefile, GeoPackage, GeoJSON, Excel workbook or delimited text; also zipped or gzipped."""
    suffix, start = _suffix(path), first_bytes(path)
    with tempfile.TemporaryDirectory() as scratch, reading(path):
        if start.startswith(ZIP_MARK) or path.suffix.lower() == ".zip":
            return _read_zipped(path, layer, Path(scratch))
        if suffix in _PARSERS:
            return _PARSERS[suffix](read_bytes(path), str(path))
        if suffix == ".gpkg" and start.startswith(GZIP_MARK):
            (unpacked := Path(scratch, "layer.gpkg")).write_bytes(read_bytes(path))
            return _read_in_place(unpacked, str(path), layer, Path(scratch))
        if suffix in _SIGNATURES:
            return _read_in_place(path.absolute(), str(path), layer, Path(scratch))
    if suffix in (*_WORKBOOKS, ".xls", ".xlsb", ".ods"):
        message = "this workbook is damaged, has a password, or is in a format that is not read"
        raise bad_input(path, message, "Save it as .xlsx without a password, or as CSV.")
    remedy = "Use a shapefile (.shp or .zip), GeoPackage, GeoJSON, CSV or .xlsx."
    raise bad_input(path, "this kind of file is not read as a table", remedy)


def _suffix(path: Path) -> str:
    """In lower case, and before any ".gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _read_zipped(path: Path, layer: str | None, scratch: Path) -> Table:
    with open_zip(path) as archive:
        if is_workbook(archive):
            return _read_sheet(path, str(path), layer)
        member, layer = _choose_member(members_of(archive), layer, str(path))
        if (suffix := member.suffix.lower()) in _PARSERS:
            content = read_member(archive, member)
        else:
            _unpack(archive, member, scratch)
    if suffix in _PARSERS:
        return _PARSERS[suffix](content, str(path))
    if suffix in _WORKBOOKS:
        return _read_sheet(scratch / f"layer{suffix}", str(path), layer)
    return _read_in_place(scratch / f"layer{suffix}", str(path), layer, scratch)


def _read_sheet(path: Path, source: str, sheet: str | None) -> Table:
    try:
        text = sheet_text(path, sheet)
    except InputError as error:  # `path` may be our unpacked copy, which means nothing to the user
        raise InputError(*(replace(problem, file=source) for problem in error.problems)) from None
    return parse_delimited(text, source, delimiter=",")


def _choose_member(members: list[PurePosixPath], layer: str | None, source: str) -> tuple[PurePosixPath, str | None]:
    """The file to read, and the layer to look for within it."""
    usable = [member for member in members if member.suffix.lower() in (*_SIGNATURES, *_PARSERS)]
    usable = [member for member in usable if member.suffix.lower() not in _NOT_TABLES_IN_A_ZIP] or usable
    usable = usable or [member for member in members if member.suffix.lower() in _WORKBOOKS]
    if len(usable) == 1 and usable[0].suffix.lower() in (".gpkg", *_WORKBOOKS):
        return usable[0], layer
    names = [member.stem for member in usable]
    if len(set(names)) < len(names):
        names = [str(member) for member in usable]
    return usable[names.index(choose(names, layer, source))], None


def _unpack(archive: zipfile.ZipFile, member: PurePosixPath, scratch: Path) -> None:
    """Under a name of our own, so that no name in the archive decides where a file lands."""
    suffixes = SHAPEFILE_PARTS if member.suffix.lower() == ".shp" else (member.suffix.lower(),)
    for part in members_of(archive):
        if (part.parent, part.stem) == (member.parent, member.stem) and part.suffix.lower() in suffixes:
            with open_member(archive, part) as packed, (scratch / f"layer{part.suffix.lower()}").open("wb") as file:
                shutil.copyfileobj(packed, file)


def _read_in_place(path: Path, source: str, layer: str | None, scratch: Path) -> Table:
    suffix = _suffix(path)
    if not first_bytes(path).startswith(_SIGNATURES[suffix]):
        raise bad_input(source, f"its content is not that of a {suffix} file", "Export it again.")
    parts = {part.suffix.lower(): part for part in parts_of(path)}
    needs_mending = suffix == ".shp" and shapefiles.needs_mending(parts)
    if path.parent != scratch and (needs_mending or set("!;") & set(str(path))):  # pyogrio cuts a path at those marks
        parts = {end: shutil.copyfile(part, scratch / f"layer{end}") for end, part in parts.items()}
        if suffix == ".shp" and layer == path.stem:  # the copy's one layer has another name
            layer = None
        path = parts[path.suffix.lower()]
    if suffix == ".gpkg":
        check_geopackage(path, source)
        return read_layer(str(path), source, layer)
    return _read_shapefile(shapefiles.mend(parts, source) if needs_mending else parts, source, layer)


def _read_shapefile(parts: dict[str, Path], source: str, layer: str | None) -> Table:
    if ".prj" in parts:
        check_prj(parts[".prj"], source)
    if shapefiles.is_cut_short(parts[".shp"]):  # GDAL would give the lost shapes as empty
        raise bad_input(source, "its .shp is cut short", "Fetch or export it again.")
    encoding = None
    if ".dbf" in parts:
        shapes, rows = shapefiles.counts(parts[".shx"], parts[".dbf"])
        if shapes != rows:  # GDAL would stop at the shorter, or pair them wrongly, without a word
            message = f"it has {counted(shapes, 'shape')}, but its .dbf has {counted(rows, 'row')}"
            raise bad_input(source, message, "A part is cut short, or was edited apart: export it again.")
        encoding = None if ".cpg" in parts else shapefiles.guess_encoding(parts[".dbf"])
    table = read_layer(str(parts[".shp"]), source, layer, encoding)
    lone = Problem(source, "it has no .dbf, so no attributes", "Keep a shapefile's parts together.")
    more = encoding_problems(source, encoding or "") if ".dbf" in parts else (lone,)
    return replace(table, problems=(*table.problems, *more))
