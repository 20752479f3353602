"""All that one run found, as text, JSON, tables or a report."""

from __future__ import annotations

import io
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, BinaryIO, TypeAlias, TypeVar

from ...assessment import Assessment
from ...assignment import Assignment, pairs_alone
from ...display.content import assessment_tables, comparison
from ...display.content.briefing import Briefing
from ...display.content.captions import Captions
from ...display.content.chances import movement
from ...display.content.outlook import Outlook, Sampling, Simulations
from ...display.content.plan_tables import fuzzy_arithmetic, plan_sections
from ...display.content.sections import Section
from ...display.content.simulation_tables import simulation_tables
from ...display.content.summary import summary_section
from ...display.content.views import View, view
from ...display.content.wording import describe, heading
from ...display.names import printable
from ...display.text import (
    noted,
    sections_text,
)
from ...errors import InputError
from ...evaluation import Evaluation
from ...objectives import Compromise
from ...problem import Problem, table_of
from ...ranges import CostRange
from ...sensitivities import Sensitivity
from ...simulation import Simulation
from ...solution import Solution, plan_of
from ...steps import AssignmentSteps, Steps
from ..reading.cells.arrow import import_pyarrow
from . import json_records, result_tables
from .assessment_records import assessment_record, evaluation_record
from .rows import as_records
from .setbacks import Setbacks

ASSESSMENT, SIMULATION = "The assessment", "The simulation"
_Output = TypeVar("_Output")
# Up to so many routes, the printed summary takes about half a second.
_MOST_SUMMARISED_ROUTES = 100_000
_SUMMARISED = "likely", "coverage", "stability", "span"
_TOO_LARGE = "Add --assess for the likely, the best and the worst case of a problem this large."

Found: TypeAlias = (
    Solution
    | Assignment
    | CostRange
    | Steps
    | AssignmentSteps
    | Assessment
    | Evaluation
    | Simulation
    | Compromise
)


@dataclass(frozen=True)
class Result:
    """A plan, a range or simulations, with whatever else was asked for.

    Text, the report and the workbook make an assessment and simulations of their own, within
    `limits`. Should one fail, they go without it, and it joins the `setbacks`.
    """

    problem: Problem
    solution: Solution | None = None
    assignment: Assignment | None = None
    steps: Steps | AssignmentSteps | None = None
    span: CostRange | None = None
    ranges: Sensitivity | None = None
    assessment: Assessment | None = None
    evaluation: Evaluation | None = None
    captions: Captions = field(default_factory=Captions)
    limits: dict[str, Any] = field(default_factory=dict)
    setbacks: Setbacks = field(default_factory=Setbacks)
    sampling: Sampling = field(default_factory=Sampling)
    simulations: Simulations = ()
    was_interrupted: bool = False

    @classmethod
    def of(cls, item: Found, span: CostRange | None = None) -> Result:
        if isinstance(item, CostRange):
            return cls(item.problem, span=item)
        if isinstance(item, Simulation):
            sampling = Sampling(samples=item.samples)
            return cls(item.problem, span=span, sampling=sampling, simulations=(item,))
        if isinstance(item, Assessment):
            return replace(cls.of(item.solution, span), assessment=item)
        if isinstance(item, Evaluation):
            if item.optimum is None:
                raise InputError("the problem has no plan to set beside the one that was evaluated")
            return replace(cls.of(item.optimum, span), evaluation=item)
        if isinstance(item, AssignmentSteps):
            return replace(cls.of(item.assignment, span), steps=item)
        if isinstance(item, Assignment):
            pairs = pairs_alone(item)
            return cls(pairs.problem, pairs, item, span=span)
        solution = item if isinstance(item, Solution) else item.solution
        steps = item if isinstance(item, Steps) else None
        return cls(solution.problem, solution, steps=steps, span=span)

    def text(self, *, with_notes: bool = True) -> str:
        """In the report's order. `with_notes` is for the notes on the problem alone."""
        # First, since it may add to the notes.
        summary = self._from_assessment(summary_section, self._briefly_assessed)
        notes = [x for x in self._notes if with_notes or x not in self.problem.notes]
        opening = [
            # The steps open with what was read.
            Section(self._working("text") or describe(self.problem)),
            Section(lines=[f"Note: {printable(x)}" for x in notes]),
            summary,
            Section(_TOO_LARGE * (self._is_too_large and self._briefing.is_uncertain)),
        ]
        parts = [sections_text(self.captions.title, opening)]
        for title, sections, _ in self._views():
            parts += [title, text] if (text := sections_text("", sections)) else []
        return noted("\n\n".join(filter(None, parts)), self.problem, with_notes=False) + "\n"

    def _views(self) -> Iterator[View]:
        if self.assignment:
            yield view(self.assignment)
        elif self.solution:
            yield View(heading(self.solution), plan_sections(self.solution))
        yield View(comparison.TITLE, comparison.comparison_sections(self._briefing))
        for x in self.simulations:
            yield View(f"If figures move {movement(x)}", simulation_tables(x))
        yield from (view(x) for x in (self.ranges, self.span) if x)
        if self.assessment:
            yield View(
                assessment_tables.TITLE, assessment_tables.assessment_sections(self.assessment)
            )
        yield View("", fuzzy_arithmetic(self.solution) if self.solution else [])

    @property
    def _notes(self) -> list[str]:
        return self._briefing.looking_ahead(self._outlook).notes

    @property
    def _briefing(self) -> Briefing:
        asked = self.assessment, self.span, self.ranges, self.evaluation
        others = self.captions, bool(self.assignment), self.setbacks.notes
        return Briefing(self.problem, self.solution, *asked, *others, None, self.was_interrupted)

    @cached_property
    def _outlook(self) -> Outlook:
        asked = self.solution, self.evaluation, self.sampling, self.limits, self.simulations
        return Outlook(self.problem, *asked)

    def _with_chances(self, briefing: Briefing, *, in_full: bool = False) -> Briefing:
        """The parts are worked out here, so that their failure costs no output."""
        if SIMULATION not in self.setbacks:
            with self.setbacks.attempt(SIMULATION):
                ahead = briefing.looking_ahead(self._outlook)
                if ahead.simulations:
                    self._outlook.prepare(in_full=in_full and not briefing.is_assignment)
                briefing = ahead
        return replace(briefing, setbacks=self.setbacks.notes)

    @cached_property
    def _assessed(self) -> Briefing:
        return self._briefing.assessed(on_failure=self.setbacks.setdefault, **self.limits)

    @property
    def _is_too_large(self) -> bool:
        """Whether the printed summary has no assessment, and is not to make one."""
        if not self.solution or self.assignment or self.assessment or "_assessed" in vars(self):
            return False
        return table_of(self.problem).route_count > _MOST_SUMMARISED_ROUTES

    def _briefly_assessed(self) -> Briefing:
        """With no more of an assessment than the printed summary needs."""
        briefing = self._assessed if "_assessed" in vars(self) else self._briefing
        if briefing.is_uncertain and table_of(self.problem).route_count <= _MOST_SUMMARISED_ROUTES:
            return briefing.assessed(
                _SUMMARISED, on_failure=self.setbacks.setdefault, **self.limits
            )
        return briefing

    def _from_assessment(
        self, render: Callable[[Briefing], _Output], assessed: Callable[[], Briefing] | None = None
    ) -> _Output:
        """Rendering is part of the attempt, since some tables of risk solve scenarios anew."""
        with_chances = partial(self._with_chances, in_full=assessed is None)
        if ASSESSMENT in self.setbacks:
            return render(with_chances(replace(self._briefing, assessment=None)))
        with self.setbacks.attempt(ASSESSMENT):
            return render(with_chances(assessed() if assessed else self._assessed))
        try:
            return self._from_assessment(render, assessed)
        except BaseException:
            # It fails without the assessment too, so that was not to blame.
            del self.setbacks[ASSESSMENT]
            raise

    def _working(self, form: str) -> str | None:
        """Any steps, as "text" or "html", without the notes that the whole result gives."""
        if self.steps is None:
            return None
        from ...steps import outline
        from ...steps.render import html
        from ...steps.render import text as plain

        blocks = outline.outline(self.steps, with_notes=False)
        return html.render(blocks) if form == "html" else plain.render(blocks)

    def record(self) -> dict[str, Any]:
        span = self.span and json_records.range_record(self.span)
        if self.simulations:
            record = json_records.simulation_record(self.problem, *self.simulations)
            record["notes"] += self._outlook.caveats
            return record | ({"range": span} if span else {})
        if self.solution is None:
            return span or {}
        record = json_records.solution_record(self.solution)
        if self.sampling.correlation is not None or self.sampling.samples:
            found = self._with_chances(self._briefing).simulations
            record["simulation"] = json_records.chances_record(*found) if found else None
            record["notes"] += [] if found else self._outlook.omitted
            record["notes"] += found[0].notes if found and self._briefing.held else ()
        held = (x for x in (self.ranges.notes if self.ranges else ()) if x not in record["notes"])
        record["notes"] = [*record["notes"], *held, *self.setbacks.notes]
        if self.assignment:
            for name in "rows", "columns", "unmatched_rows", "unmatched_columns":
                record[name] = getattr(self.assignment, name).tolist()
        if self.steps:
            from ...steps.record import steps_record

            record["steps"] = steps_record(self.steps)
        if self.ranges:
            columns = json_records.sensitivity_columns(self.problem, self.ranges)
            record["sensitivity"] = as_records(columns)
        if self.assessment:
            record["assessment"] = assessment_record(self.assessment)
        if self.evaluation:
            record["evaluation"] = evaluation_record(self.evaluation)
        return record | ({"range": span} if span else {})

    def write(self, stream: BinaryIO, suffix: str) -> None:
        from . import arrow
        from .csv import write_csv

        if suffix == ".xlsx":
            stream.write(self._from_assessment(_workbook))
        elif suffix in arrow.SUFFIXES:
            arrow.write_table(stream, self._arrow_table(), suffix)
        elif suffix in (".csv", ".tsv"):
            write_csv(stream, self._main_table(), "," if suffix == ".csv" else "\t")
        else:
            document = self._document(suffix)
            if suffix == ".html" and self.solution:
                from .embedded_plan import with_plan

                document = with_plan(document, self.solution)
            stream.write(document.encode("utf-8", "backslashreplace"))

    def _document(self, suffix: str) -> str:
        if suffix == ".json":
            record = self.record() | {"problem": json_records.problem_record(self.problem)}
            return json.dumps(record, allow_nan=False) + "\n"
        if suffix == ".html":
            from ...display.report import page

            working = self._working("html")
            return self._from_assessment(lambda briefing: page(briefing, working))
        if self.steps and suffix != ".txt":
            return self.steps.to_markdown() if suffix == ".md" else self.steps.to_latex()
        return self.text()

    def _main_table(self) -> result_tables.Rows:
        """The plan, or without one the scenarios or the range."""
        if self.simulations:
            return result_tables.scenario_table(self.simulations)
        if self.solution:
            return result_tables.plan_table(self.solution)
        return result_tables.range_table(self.span) if self.span else []

    def _arrow_table(self) -> Any:
        if self.solution:
            plan = plan_of(self.solution)
            texts = plan.table.text_columns
            table = self.solution.shipments.to_arrow().drop_columns(texts)
            for name, cells in json_records.shipment_columns(plan).items():
                # A column of nothing but nulls could not tell its type.
                kinds = {
                    "route": "int64",
                    "loads": "int64",
                    **dict.fromkeys(["at_limit", *texts], "string"),
                }
                column = import_pyarrow().array(cells, kinds.get(name, "float64"))
                table = table.append_column(name, column)
            return table
        headers, *rows = self._main_table()
        return import_pyarrow().table(dict(zip(headers, map(list, zip(*rows)))))


def _workbook(briefing: Briefing) -> bytes:
    from .workbook import write_workbook

    write_workbook(stream := io.BytesIO(), briefing)
    return stream.getvalue()
