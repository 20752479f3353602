"""`solve --kind`: which flags go with it, and how its result is shown."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass
from typing import Any

from ..display.content.kind_tables import rank_sections, ranked_plan_sections
from ..display.content.sections import Section
from ..display.content.wording import describe
from ..display.names import printable
from ..display.text import noted, sections_text
from ..errors import InputError
from ..io.write import PLAN_ONLY
from ..io.writing.json_records import problem_record
from ..io.writing.results import Result
from ..kinds import RankedSolution
from .arguments import READING, parser
from .terms import flag

# Any other flag speaks of trapezoids, or adds a cost that Σ x·c would leave out.
_TAKEN = {"kind", "file", "ranking", "maximize", "start", "steps", "compare_starts", *READING}
_TAKEN |= {"first_plan", "json", "output", "to", "title", "threads", "measures"}
_FORMATS = ".txt", ".json", *PLAN_ONLY


def check_flags(options: Namespace) -> None:
    for name, default in vars(parser().parse_args(["solve", "-"])).items():
        if name not in _TAKEN and name != "given" and getattr(options, name) != default:
            given = "a second file" if name == "second" else flag(name)
            raise InputError(f"{given} does not go with --kind")


def check_formats(options: Namespace) -> None:
    for name, suffix in options.formats.items():
        if suffix not in _FORMATS:
            raise InputError(f"{name}: --kind writes {', '.join(_FORMATS)}, but not {suffix}")


@dataclass(frozen=True, kw_only=True)
class RankedResult(Result):
    """The result of the ranks, with the total in the kind's own notation."""

    ranked: RankedSolution
    ranking: Any

    def text(self, *, with_notes: bool = True) -> str:
        sections = [
            Section(describe(self.problem)),
            Section(lines=[f"Note: {printable(x)}" for x in self.problem.notes * with_notes]),
            *rank_sections(self.ranked),
            Section(self._working("text") or ""),
            *ranked_plan_sections(self.ranked),
        ]
        text = sections_text(self.captions.title, sections)
        return noted(text, self.problem, with_notes=False) + "\n"

    def record(self) -> dict[str, Any]:
        record = super().record()
        record |= {"ranking": self.ranking, "kind": self.ranked.kind}
        for shipment, components in zip(record["shipments"], self.ranked.unit_costs):
            shipment["components"] = components
        return record | {"total": self.ranked.total, "problem": problem_record(self.problem)}
