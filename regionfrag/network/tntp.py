"""The TNTP files of Transportation Networks for Research: links, node positions and trips."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from regionfrag.errors import InputError, Problem, bad_input, counted
from regionfrag.files.cells import as_numbers, plain_name
from regionfrag.files.text import decode, read_bytes, read_text

LINK_COLUMNS = ("from_node", "to_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "type")

_TAG = re.compile(r"\s*<([^>]*)>(.*)")
_NEEDED = 7


def tntp_kind(path: Path) -> str | None:
    """Either "roads" or "trips", for a file that starts with TNTP's tags."""
    tags = _tags(decode(read_bytes(path, 2048))[0])
    return "roads" if "numberoflinks" in tags else "trips" if {"totalodflow", "numberofzones"} & set(tags) else None


def read_links(path: Path) -> tuple[pd.DataFrame, dict[str, str]]:
    """The links, by line number, with an `id` if the header names one; and the tags, by their plain names."""
    text = read_text(path)
    rows, tags = _words(text), _tags(text)
    _refuse(
        path, "a link has too few fields", {row: " ".join(cells) for row, cells in rows.items() if len(cells) < _NEEDED}
    )
    if not rows or tags.get("numberoflinks") != str(len(rows)):
        message = f"it has {counted(len(rows), 'link')}, but its header says {tags.get('numberoflinks')}"
        raise bad_input(path, message, "If it is not cut short, correct <NUMBER OF LINKS>.")
    cells = pd.DataFrame([dict(enumerate(words)) for words in rows.values()], list(rows), dtype="str")
    links = cells.reindex(columns=range(len(LINK_COLUMNS))).set_axis(LINK_COLUMNS, axis="columns")
    links["toll"] = links["toll"].fillna("0")
    for name in ("capacity", "length", "free_flow_time", "b", "power", "toll"):
        numbers, least = as_numbers(links[name].astype("str"))[0], float(name == "power")
        _refuse(path, f"{name} is not a number of {least:g} or more", links[name][~(numbers >= least)].to_dict())
        links[name] = numbers
    has_ids = re.search(r"(?im)^\s*~.*\bid[\s;]*$", text) and cells.shape[1] > len(LINK_COLUMNS)
    return links.assign(id=cells.iloc[:, -1] if has_ids else links["from_node"] + "-" + links["to_node"]), tags


def read_positions(path: Path) -> pd.DataFrame:
    """`id`, `x` and `y`, by line number."""
    rows = _words(read_text(path))
    cells = pd.DataFrame([[*words, None, None][:3] for words in rows.values()], list(rows), range(3), dtype="str")
    cells = cells.set_axis(["id", "x", "y"], axis="columns").astype("str")
    return cells[cells["x"].str.lower() != "x"]


def read_trips(path: Path) -> pd.DataFrame:
    """`origin`, `destination` and `trips`, by line number."""
    text, origin, found, bad = read_text(path), None, [], {}
    for row, line in _lines(text):
        if match := re.fullmatch(r"origin\s*(\S+)", line, re.IGNORECASE):
            origin = match[1]
            continue
        pairs = [entry.split(":") for entry in line.split(";") if entry.strip()]
        if origin is None or any(len(pair) != 2 for pair in pairs):
            bad[row] = line
        else:
            found += [(row, origin, node.strip(), count.strip()) for node, count in pairs]
    _refuse(path, "a line is not of the form `destination : trips;` below an Origin", bad)
    table = pd.DataFrame(found, columns=["row", "origin", "destination", "trips"]).set_index("row")
    trips = as_numbers(table["trips"].astype("str").reset_index(drop=True))[0].to_numpy()
    _refuse(path, "the trips are not a number of 0 or more", table["trips"][~(trips >= 0)].to_dict())
    stated = tag_number(_tags(text), "totalodflow")
    if abs(trips.sum() - stated) > 1e-3 * stated:
        message = f"its trips add up to {trips.sum():,.0f}, but its header says {stated:,.0f}"
        raise bad_input(path, message, "If it is not cut short, correct <TOTAL OD FLOW>.")
    return table.assign(trips=trips)


def tag_number(tags: dict[str, str], name: str) -> float:
    """NaN if the tag is missing, or is no number."""
    numbers, _ = as_numbers(pd.Series([tags.get(name)], dtype="str"))
    return float(numbers[0])


def _tags(text: str) -> dict[str, str]:
    matches = filter(None, map(_TAG.match, text[:4096].split("\n")))
    return {plain_name(match[1]): match[2].strip() for match in matches}


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Without tags, comments and empty lines."""
    for row, line in enumerate(text.split("\n"), 1):
        if (content := line.partition("~")[0].strip()).strip(";") and not content.startswith("<"):
            yield row, content


def _words(text: str) -> dict[int, list[str]]:
    return {row: line.replace(";", " ").split() for row, line in _lines(text)}


def _refuse(path: Path, message: str, cells: dict[int, str]) -> None:
    if cells:
        raise InputError(Problem(str(path), message, "Correct it.", tuple(cells), tuple(map(str, cells.values()))))
