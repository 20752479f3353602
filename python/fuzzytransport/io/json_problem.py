"""Only an earlier address of these names, which programs and pickles may still use."""

from .reading.formats.json.problem import parse_json, problem_from_record
from .writing.json_records import problem_record

__all__ = ["parse_json", "problem_from_record", "problem_record"]
