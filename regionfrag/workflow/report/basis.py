"""The report's last part: the flags, settings and inputs of all the analyses, each listed once."""

from collections import defaultdict
from collections.abc import Mapping

from regionfrag.export.report.blocks import Block, Section, Table, Text, section
from regionfrag.workflow.outputs.summary import kind_of
from regionfrag.workflow.report.limits import whole_loss, without_folders
from regionfrag.workflow.report.words import Summary, file_name, percent, setting

_SCOPE = (
    "Loss is the cost of repairing or replacing the listed assets and their contents. It leaves out lost business, "
    "fire, and any asset or hazard that was not given. An asset's value is what it would cost to replace, with its "
    "contents. An expected figure is an average over all outcomes, and a likely range holds 9 of 10 of them."
)
_CHECKSUM_DIGITS = 16


def basis_sections(summaries: Mapping[str, Summary]) -> list[Section]:
    """`summaries` are by analysis."""
    return [
        *section("What the words mean", Text(_SCOPE)),
        *section("What was assumed or flagged about the assets", *_flags(summaries)),
        *section("Settings", *_settings(summaries)),
        *section("The record of this run", *_record(summaries)),
    ]


def _flags(summaries: Mapping[str, Summary]) -> list[Block]:
    """Those that touch most of a loss come first."""
    found: dict[tuple[str, str], list[tuple[float, str]]] = defaultdict(list)
    for number, summary in enumerate(summaries.values(), 1):
        whole, part = whole_loss(summary), f"Part {number}: " * (len(summaries) > 1)
        for name, tally in summary["flags"].items():
            share = tally["loss"] / whole if whole else 0
            found[name, tally["meaning"]].append(
                (share, f"{part}{tally['count']:,}" + f" ({percent(share)})" * bool(whole))
            )
    rows = [
        [f"{meaning} ({name})", "\n".join(words for _, words in counts)]
        for (name, meaning), counts in sorted(found.items(), key=lambda pair: -sum(share for share, _ in pair[1]))
    ]
    words = "Where the asset lists had gaps, or a model was stretched, the asset carries a flag in the result files."
    if any(kind_of(summary) == "retrofit" for summary in summaries.values()):
        words += " Under strengthening, an asset counts once for each of its options."
    return [Text(words), Table("", ["Flag", "Assets (share of the loss)"], rows)] if rows else []


def _settings(summaries: Mapping[str, Summary]) -> list[Block]:
    rows: dict[bool, dict[tuple[str, ...], None]] = {True: {}, False: {}}
    for summary in summaries.values():
        for name, one in summary["assumptions"].items():
            value = setting(one["value"])
            rows[one["set_by_user"]][
                name, without_folders(value, summary) if one["set_by_user"] else value, one["basis"]
            ] = None
    headings, chosen, defaults = ["Setting", "Value", "Basis"], list(rows[True]), list(rows[False])
    blocks: list[Block] = [Table("Chosen for this study", headings, chosen, text_columns=3)] * bool(chosen)
    if defaults:
        blocks += [
            Text("Many of the defaults are assumptions rather than measurements. All are also in summary.json."),
            Table(f"The {len(defaults)} settings left at their defaults", headings, defaults, 3, is_folded=True),
        ]
    return blocks


def _record(summaries: Mapping[str, Summary]) -> list[Block]:
    runs = dict.fromkeys(f"regionfrag {one['version']}, with seed {one['seed']}" for one in summaries.values())
    files = {path: checksum for one in summaries.values() for path, checksum in one["input_checksums"].items()}
    rows = [[file_name(path), checksum[:_CHECKSUM_DIGITS]] for path, checksum in files.items()]
    words = f"Made by {' and '.join(runs)}. The same inputs and seed give the same figures."
    return [Text(words), *[Table("", ["Input file", "Start of its SHA-256 checksum"], rows)] * bool(rows)]
