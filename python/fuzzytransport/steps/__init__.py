"""The paper's working for one problem, step by step.

`explanation` reads the core's `trace` into the data of `working`, and `reasons` says why each step
was taken. `outline` puts that into sentences and tables for `render`, and `record` into JSON.
`given` turns a plan of the reader's own into a first basis.
`hungarian` and `hungarian_outline` do the same for an assignment.
"""

from .explanation import explain
from .working import AssignmentSteps, Steps

__all__ = ["AssignmentSteps", "Steps", "explain"]
