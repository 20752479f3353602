"""What each subcommand does."""

from __future__ import annotations

import json
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._arguments.stand_ins import StandIns
from .._data.figures import CHOICES, OVERRUNS, QUANTITIES
from .._models.support import CHAIN, RANGE
from ..assessment.study import PARTS, assess_parts
from ..assignment import as_assignment, assign, pairs_alone
from ..display.content.captions import Captions
from ..display.content.outlook import FEWEST_SAMPLES, Sampling, affordable
from ..display.text import console
from ..errors import InfeasibleError, InputError, InputWarning, Interrupted, TimeLimitError, warn
from ..hedging.choice import hedge
from ..io import read, read_costs
from ..io.compare import case_of, compared
from ..io.reading.cells.other_kinds import reading_as
from ..io.reading.options import Options
from ..io.reading.trials import LEFT_OUT
from ..io.write import CAPTIONED, EXPORTERS, PLAN_ONLY, write_problem_as
from ..io.writing import arrow, tradeoffs
from ..io.writing.json_records import check_record
from ..io.writing.results import ASSESSMENT, Result
from ..io.writing.scenarios import comparison_text, write_comparison
from ..io.writing.setbacks import explained, is_internal
from ..kinds import added_up, ranked
from ..network import Network
from ..objectives import Compromise, Tradeoff, compromise, tradeoff
from ..problem import Problem, table_of, with_account, with_notes
from ..ranges import CostRange, cost_range
from ..scenarios import Comparison
from ..sensitivities import sensitivity
from ..simulation.figures import Simulation
from ..solution import Solution
from ..solver import solve
from ..steps import Steps, explain
from . import kinds, outputs
from .arguments import READING
from .comparison import comparing, read_given_plan
from .lines import solve_lines
from .terminal import (
    TIME_LIMIT,
    exit_status,
    progress_bar,
    show,
    standard_input,
    standard_output,
    tell,
)
from .terms import flag, given_terms, with_terms

SEARCH = "alphas", "balance", "method", "seed"
_MOST_TEMPLATE_ROUTES = 40_000
# One table each, with no room for notes.
_BARE = ".csv", ".tsv", *arrow.SUFFIXES
_TABLES = *_BARE, ".xlsx"


def run_solve(options: Namespace) -> int:
    has_plan = options.first_plan is not None
    options.steps |= options.compare_starts or has_plan or _only_steps_fit(options)
    if options.kind:
        kinds.check_flags(options)
    options.hedge |= options.service is not None
    for name in _not_hedged(options) if options.hedge else ():
        raise InputError(f"{name} does not go with a hedged plan (--hedge, --service)")
    for name in _not_compromised(options) if options.compromise else ():
        raise InputError(f"{name} does not go with --compromise")
    _choose_outputs(options, Steps if options.steps else Solution)
    sampling = Sampling.of(**_given(options, *Sampling._fields))
    if options.steps and options.model != "ranked":
        raise InputError("--steps shows the paper's method, which is the ranked model")
    for name in _given(options, *SEARCH[:-1]) if not options.range else ():
        raise InputError(f"--{name} goes with --range")
    if has_plan and options.start != "auto":
        raise InputError("--start does not go with --from, whose plan is the start")
    if options.zero is not None and not options.steps:
        raise InputError("--zero goes with --steps")
    for name in _given(options, "threads", "time_limit") if options.steps else ():
        if not (options.range or options.assess):
            warn(f"{flag(name)} is not used with --steps")
    if options.kind:
        return _solve_kind(options)
    problem = _read(options)
    for name in _unsampled(problem, options):
        warn(f"{flag(name)} is not used: no chances are shown, or no figure is uncertain")
    # A plan that cannot be read is refused before any time goes into solving.
    compare = None if options.compare is None else comparing(problem, options)
    if options.range:
        RANGE.check(table_of(problem))
    if options.gap is not None and not table_of(problem).has(*CHOICES):
        warn("--gap is not used: the problem has no choices of yes or no, and is solved exactly")
    result, status = _planned(problem, options)
    # The plan is found, and nothing that fails from here on may cost the user that.
    plan, attempt = result.solution, result.setbacks.attempt
    assert plan is not None
    if options.sensitivity:
        with attempt("The sensitivity"):
            result = replace(result, ranges=sensitivity(plan))
    if options.assess:
        with attempt(ASSESSMENT):
            assessment = assess_parts(
                plan,
                tuple(PARTS),
                on_failure=result.setbacks.setdefault,
                **_given(options, "threads", "time_limit"),
            )
            result = replace(result, assessment=assessment)
    if compare:
        with attempt("The comparison"):
            result = replace(result, evaluation=compare(plan))
    if options.range:
        with attempt("The range"):
            result = replace(result, span=_range(problem, options))
    return max(_show(replace(result, sampling=sampling), options), status)


def _solve_kind(options: Namespace) -> int:
    kinds.check_formats(options)
    ranking = options.ranking if "ranking" in options.given else None
    with reading_as(stand_ins := StandIns(options.kind, ranking)):
        problem = _read(options)
    # From here on every figure is a plain number.
    options.ranking = "mean"
    result, status = _planned(ranked(problem, stand_ins), options)
    assert result.solution is not None
    found = added_up(result.solution, problem, stand_ins)
    shown = kinds.RankedResult(**vars(result), ranked=found, ranking=ranking)
    return max(_show(shown, options), status)


def _planned(problem: Problem, options: Namespace) -> tuple[Result, int]:
    """With its exit status. Choices that time has cut short still give a plan to study and save."""
    if options.steps:
        choices = _given(options, "start", "ranking", "zero", "compare_starts")
        if options.first_plan is not None:
            choices["start"], notes = read_given_plan(options.first_plan, problem, options)
            options.untold = (*options.untold, *notes)
        with warnings.catch_warnings():
            # The result says the same in its notes, or else `telling_notes` does.
            warnings.simplefilter("ignore", InputWarning)
            return Result.of(explain(problem, **choices)), 0
    names = ("service", *OVERRUNS) if options.hedge else ("start", "model")
    choices = _given(options, "ranking", "gap", *names)
    find: Callable[..., Solution | Compromise] = hedge if options.hedge else solve
    if options.compromise:
        for note in (x for x in problem.notes if x.startswith(LEFT_OUT)):
            options.untold = ()
            raise InputError(f"--compromise weighs every measure: {note.removeprefix(LEFT_OUT)}")
        find, choices = compromise, _given(options, "ranking")
    if not table_of(problem).has(*CHOICES):
        with _solving(options) as limits:
            return Result.of(find(problem, **choices, **limits)), 0
    try:
        with progress_bar("plans") as progress:
            choices |= _given(options, "threads", "time_limit")
            return Result.of(find(problem, **choices, progress=progress)), 0
    except TimeLimitError as error:
        if error.solution is None:
            raise
        tell(explained(error))
        return Result.of(error.solution), exit_status(error)
    except Interrupted as stop:
        if stop.solution:
            _show(replace(Result.of(stop.solution), was_interrupted=True), options)
        raise


def _not_hedged(options: Namespace) -> list[str]:
    """What was asked for, and speaks of the ranked or the feasible model alone."""
    asked = {
        "--compare-starts": options.compare_starts,
        "--from": options.first_plan is not None,
        "--steps, like the formats .md and .tex,": options.steps,
        "--sensitivity": options.sensitivity,
        "--assess": options.assess,
        "--model feasible": options.model == "feasible",
        "--start": options.start != "auto",
    }
    return [name for name, is_asked in asked.items() if is_asked]


def _not_compromised(options: Namespace) -> list[str]:
    """What was asked for, and speaks of the cost's optimum alone."""
    asked = {"a hedge": options.hedge, "--compare": options.compare, "--gap": options.gap}
    return _not_hedged(options) + [name for name, value in asked.items() if value]


def _unsampled(problem: Problem, options: Namespace) -> list[str]:
    """The flags for chances that would change nothing."""
    table, shown = table_of(problem), set(options.formats.values())
    shown |= {".json" if options.json else ".txt"} if options.prints else set()
    if not _given(options, "correlation", "samples"):
        shown.discard(".json")
    used = {*OVERRUNS * options.hedge, *["seed"] * options.range}
    is_uncertain = table.is_fuzzy("costs", *QUANTITIES, *table.numbers)
    if is_uncertain and shown - set(PLAN_ONLY) and not options.compromise:
        used |= {"correlation", "samples", "seed", *OVERRUNS * (options.model == "ranked")}
    return [name for name in _given(options, *Sampling._fields) if name not in used]


def run_simulate(options: Namespace) -> int:
    _choose_outputs(options, Simulation)
    sampling, problem = Sampling.of(**_given(options, *Sampling._fields)), _read(options)
    plan, notes = (
        (None, []) if options.plan is None else read_given_plan(options.plan, problem, options)
    )
    count = max(affordable(table_of(problem), is_fixed=plan is not None), FEWEST_SAMPLES)
    with progress_bar("scenarios") as progress, warnings.catch_warnings():
        # The result says the same in its notes.
        warnings.simplefilter("ignore", InputWarning)
        choices = _given(options, "ranking", "threads", "time_limit") | {"progress": progress}
        found = tuple(sampling.each(problem, plan, sampling.samples or count, None, **choices))
    with_notes(problem, *notes)
    return _show(Result(problem, sampling=sampling, simulations=found), options)


def run_compare(options: Namespace) -> int:
    _choose_outputs(options, Comparison)
    notation = Options(**_given(options, "encoding", "decimal", "spaces"))

    def read_one(name: str) -> Problem:
        return _read(Namespace(**vars(options) | {"file": name}))

    files = options.file, *options.others
    cases = [case_of(name, name, options.scenarios, notation, read_one) for name in files]
    with progress_bar("pivots") as progress:
        choices = _given(options, "ranking", "gap", "threads", "time_limit")
        comparison = compared(cases, choices | {"progress": progress})
    for name, suffix in options.formats.items():
        with outputs.opened(name) as stream:
            write_comparison(comparison, stream, suffix, options.captions)
    if options.prints:
        with console.encoded_as(standard_output().encoding):
            show(comparison_text(comparison, options.captions, as_json=options.json))
    return TIME_LIMIT * any(x.status == "time-limit" for x in comparison)


def run_tradeoff(options: Namespace) -> int:
    _choose_outputs(options, Tradeoff if options.limit is None else Solution)
    named = Options().updated(_given(options, "measures")).measure_names
    if len(named) > 1:
        raise InputError("a trade-off has one --measure; solve --compromise weighs several")
    problem = _read(options)
    if options.limit is None:
        CHAIN.check(table_of(problem))
    with _solving(options) as limits:
        chain = tradeoff(problem, *named, ranking=options.ranking, **limits)
        plan = None if options.limit is None else chain.at(options.limit)
    if plan is not None:
        return _show(Result.of(plan), options)
    for name, suffix in options.formats.items():
        with outputs.opened(name) as stream:
            tradeoffs.write_tradeoff(chain, stream, suffix, options.captions)
    if options.prints:
        with console.encoded_as(standard_output().encoding):
            show(tradeoffs.document(chain, ".json" if options.json else ".txt", options.captions))
        options.untold = ()
    return 0


def run_range(options: Namespace) -> int:
    _choose_outputs(options, CostRange)
    return _show(Result.of(_range(_read(options), options)), options)


def run_assign(options: Namespace) -> int:
    options.steps |= _only_steps_fit(options)
    _choose_outputs(options, Steps if options.steps else Solution)
    problem = _read(options, read_costs)
    given = {
        name: getattr(problem, name) for name in ("sources", "destinations", "maximize", "measures")
    }
    with _solving(options) as limits:
        choices = _given(options, "ranking", "partial", "limit")
        pairs = assign(problem.costs, **choices, **given, **limits)
    with_account(pairs.solution.problem, *problem.provenance)
    return _show(Result.of(explain(pairs) if options.steps else pairs), options)


def run_batch(options: Namespace) -> int:
    choices = _given(options, "ranking", "start", "model", "gap", "threads", "time_limit")
    names = outputs.checked_names(options) or [outputs.STANDARD]
    # A bad option is one error, not one for each line.
    terms = given_terms(options)
    with suppress(InfeasibleError):
        probe = (
            Network([0], [0], [0], [0], [0]) if "throughput" in terms else Problem([[0]], [0], [0])
        )
        solve(with_terms(probe, terms), **choices)
    with ExitStack() as stack:
        is_piped = options.file == "-"
        source = standard_input() if is_piped else stack.enter_context(open(options.file, "rb"))
        targets = [stack.enter_context(outputs.opened(name, is_live=True)) for name in names]
        return solve_lines(source, targets, options.maximize, choices, terms)


def run_convert(options: Namespace) -> None:
    if not (options.to or options.output):
        raise InputError("give --output FILE, or --to FORMAT for standard output")
    formats = outputs.formats(options, Problem)
    if "ranking" in options.given and EXPORTERS.keys().isdisjoint(formats.values()):
        warn("--ranking is not used: it goes with MPS and DIMACS")
    problem = _read(options)
    for name, suffix in formats.items():
        with outputs.opened(name) as target:
            write_problem_as(problem, target, suffix, options.ranking)


def run_check(options: Namespace) -> None:
    problem = _read(options, read_costs if options.assign else read)
    if options.json:
        show(json.dumps(check_record(problem), allow_nan=False) + "\n")
    else:
        with console.encoded_as(standard_output().encoding):
            show(f"{problem}\n")
    options.untold = ()


def run_example(options: Namespace) -> None:
    show((Path(__file__).parent / "example.csv").read_text(encoding="utf-8"))


def run_template(options: Namespace) -> None:
    from ..io.writing.network_template import write_network_template
    from ..io.writing.template import write_template

    if options.network and {"sources", "destinations"} & vars(options).get("given", set()):
        raise InputError("--network writes an example, so it takes no --sources or --destinations")
    if len(options.sources) * len(options.destinations) > _MOST_TEMPLATE_ROUTES:
        raise InputError(f"a template has at most {_MOST_TEMPLATE_ROUTES:,} routes")
    names = list(dict.fromkeys(options.output)) or ["template.xlsx"]
    for name in names:
        if Path(name).suffix.lower() not in ("", ".xlsx"):
            raise InputError(f"{name}: a template is a workbook, so its name must end in .xlsx")
        # It may be one that took an afternoon to fill in.
        if Path(name).is_file() and Path(name).stat().st_size:
            raise InputError(f"{name} exists already; remove it, or name another with --output")
    for name in names:
        with outputs.opened(name) as stream:
            if options.network:
                write_network_template(stream)
            else:
                write_template(stream, options.sources, options.destinations)
        step = (
            "type over the example"
            if options.network
            else "fill in the sheets Low, Likely and High"
        )
        tell(f"{step}, then run: fuzzytransport solve {name}")


def _only_steps_fit(options: Namespace) -> bool:
    """Whether an output has a format that holds nothing but the working."""
    formats = {f".{options.to}", *(Path(name).suffix.lower() for name in options.output)}
    return not formats.isdisjoint((".md", ".tex"))


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _read(options: Namespace, reader: Callable[..., Problem] = read) -> Problem:
    plans = {"compare": "--compare", "plan": "--plan", "first_plan": "--from"}
    piped = ["the problem"] * ("-" in (options.file, options.second))
    piped += [word for name, word in plans.items() if vars(options).get(name) == "-"]
    if len(piped) > 1:
        raise InputError(f"{piped[0]} and {piped[1]} cannot both come from standard input")
    with warnings.catch_warnings():
        # The result says the same in its notes, or else `telling_notes` does.
        warnings.simplefilter("ignore", InputWarning)
        choices = _given(options, "maximize", "rate", "metric", "measures", *READING)
        problem = reader(options.file, options.second, **choices)
    options.untold = problem.notes
    return with_terms(problem, given_terms(options))


@contextmanager
def telling_notes(options: Namespace) -> Iterator[None]:
    """Says the notes on the input that no result has said, also when the run fails."""
    options.untold = ()
    try:
        yield
    finally:
        for note in options.untold:
            tell(f"note: {note}")


def _choose_outputs(options: Namespace, kind: type) -> None:
    """Sets `formats`, and `prints` unless one of them takes the place of the printed result."""
    options.formats = outputs.formats(options, kind, "json" if options.json else "txt")
    printed = {x for name, x in options.formats.items() if outputs.is_standard(name)}
    if options.json and printed - {".json"}:
        raise InputError("--json and another format cannot both go to standard output")
    options.prints = not printed
    options.captions = Captions.of(options.title, options.currency, options.unit)
    shown = {*options.formats.values(), *[".txt"] * (options.prints and not options.json)}
    for name in options.captions.given if shown.isdisjoint(CAPTIONED) else ():
        warn(f"--{name} is not used: it goes with text, the report and the workbook")
    lacking = {"range": PLAN_ONLY, "sensitivity": PLAN_ONLY, "steps": _TABLES}
    lacking |= {"assess": PLAN_ONLY, "compare": PLAN_ONLY}
    for name, suffixes in lacking.items() if printed else ():
        if vars(options).get(name) and set(options.formats.values()) <= set(suffixes):
            raise InputError(f"none of the formats chosen can hold --{name}; JSON and text can")


@contextmanager
def _solving(options: Namespace) -> Iterator[dict[str, Any]]:
    """The limits of a solve. If time runs out, its best plan is still shown."""
    try:
        with progress_bar("pivots") as progress:
            yield _given(options, "threads", "time_limit") | {"progress": progress}
    except TimeLimitError as error:
        if plan := error.solution:
            is_assignment = options.command == "assign"
            _show(Result.of(pairs_alone(as_assignment(plan)) if is_assignment else plan), options)
        raise


def _range(problem: Problem, options: Namespace) -> CostRange:
    with progress_bar("levels") as progress:
        choices = _given(options, *SEARCH, "threads", "time_limit")
        return cost_range(problem, **choices, progress=progress)


def _show(result: Result, options: Namespace) -> int:
    """Write and print the result. Returns the exit status, which tells of any part that failed."""
    # `assign` makes a problem of its own, which lacks the notes of the one that was read.
    with_notes(result.problem, *(x for x in options.untold if x not in result.problem.notes))
    limits = _given(options, "threads", "time_limit")
    result = replace(result, captions=options.captions, limits=limits)
    bare = [name for name, suffix in options.formats.items() if suffix in _BARE]
    is_printed_whole = any(outputs.is_standard(x) for x in options.formats if x not in bare)
    says_notes = options.json or is_printed_whole or not bare
    for name, suffix in options.formats.items():
        try:
            with outputs.opened(name) as stream:
                result.write(stream, suffix)
        except BaseException as error:
            if not is_internal(error):
                raise
            result.setbacks[f"The output {name}"] = error
    if options.prints and options.json:
        show(json.dumps(result.record(), allow_nan=False) + "\n")
    elif options.prints:
        with console.encoded_as(standard_output().encoding):
            show(result.text(with_notes=says_notes))
    if says_notes:
        options.untold = ()
    for note in result.setbacks.notes:
        tell(note)
    return max(map(exit_status, result.setbacks.values()), default=0)
