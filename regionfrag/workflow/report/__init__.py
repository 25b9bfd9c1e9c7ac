"""`report.html`: a run's results in plain words, on one printable page that needs no other file."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from regionfrag.export.report.blocks import Headline
from regionfrag.export.templating import render
from regionfrag.workflow.outputs.results import Result, Results
from regionfrag.workflow.report import lifetime, retrofit, scenario
from regionfrag.workflow.report.basis import basis_sections
from regionfrag.workflow.report.limits import findings_of, limit_sections

_WRITERS = {"scenario": scenario, "lifetime": lifetime, "retrofit": retrofit}
_PREFACE = (
    "These are estimates from models, for planning. They do not say what will happen to any one structure. Amounts "
    "are in the currency of the asset lists; costs that had to be estimated are in US dollars, unless set otherwise."
)


def write_report(path: Path, results: Results) -> None:
    """Write the page from the results' layers, summaries and tables alone."""
    chapters = [
        (_headline(result), [*_WRITERS[result.kind].sections(result), *limit_sections(result)])
        for result in results.analyses.values()
    ]
    basis = basis_sections({name: result.summary for name, result in results.analyses.items()})
    page = render("report.html", title=results.name, preface=_PREFACE, chapters=chapters, basis=basis)
    path.write_text(page, encoding="utf-8")


def notebook_html(title: str, results: Iterable[Result]) -> str:
    """The headlines alone, with no styles that could leak into a notebook."""
    return render("report_notebook.html", title=title, headlines=[_headline(result) for result in results])


def _headline(result: Result) -> Headline:
    headline = _WRITERS[result.kind].headline(result.summary)
    return replace(headline, caveats=[*headline.caveats, *findings_of(result)])
