"""A batch in Dask arrays, solved chunk by chunk wherever Dask runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._arguments.masks import filled
from .._arguments.options import Corners, Limits
from .._arguments.values import as_values
from .._data.figures import FIGURES, QUANTITIES, REQUIRED
from ..errors import InputError, missing_extra
from ..solution import Solution
from .in_memory import AXES, Batch, count_problems, solve_now
from .terms import at_full_shape, axes_of, batch_terms

try:
    import dask.array as da
except ImportError as error:
    raise missing_extra("dask", "solving Dask arrays") from error


@dataclass(frozen=True, eq=False)
class LazyBatch(Batch):
    """A `Batch` whose arrays are Dask arrays. Computing several together solves each chunk once."""

    _narrow: Sequence[Any] | None = None

    @property
    def plan(self) -> Any:
        (m, n), solved = self._arrays[0].shape[1:3], self._shipments
        return _field(solved, "plan", float, m, n)

    def __getitem__(self, index: int) -> Solution:
        k = range(len(self))[index]
        arrays = da.compute(*(array[k % len(array)][None] for array in self._arrays))
        own = da.compute({name: x[k % len(x)][None] for name, x in self._terms.items()})[0]
        alone = solve_now(
            arrays, self._maximize, self._ranking, None, self._narrow, k, batch_terms(own, [])
        )
        labels = self._labels[k % len(self._labels)]
        return replace(alone, _labels=[labels], _notes=self._notes)[0]


def solve_lazily(
    data: Sequence[Any],
    maximize: bool,
    ranking: str | Corners,
    threads: int | None,
    narrow: Sequence[Any] | None,
    terms: dict[str, Any],
) -> Batch:
    arrays = tuple(map(_checked, data, AXES, REQUIRED))
    count = count_problems(arrays, terms)
    terms = {name: _checked(x, axes_of(name), name) for name, x in terms.items()}
    for name, values in terms.items():
        at_full_shape(name, np.broadcast_to(0.0, values.shape), (count, *arrays[0].shape[1:3]))
    every = *arrays, *terms.values()
    # A chunk must hold whole problems. The first Dask array with all of them says how many.
    lazy = (x for x in every if isinstance(x, da.Array) and len(x) == count)
    chunks = next((array.chunks[0] for array in lazy), "auto")
    numbers = da.arange(count, chunks=(chunks,))
    pairs: list[Any] = []
    for array, letters in zip(every, ("abc", "de", "fg", "lmn", "opq", "rst", "uvw")):
        first, own = ("k", numbers.chunks[0]) if len(array) == count else (letters[0].upper(), -1)
        whole = da.asarray(array).rechunk((own, *array.shape[1:]))
        pairs += [whole, first + letters[: array.ndim - 1]]
    solved = da.blockwise(
        _solve_chunk,
        "k",
        numbers,
        "k",
        *pairs,
        concatenate=True,
        meta=np.empty(0, object),
        # Dask runs a task on each core already.
        options=(maximize, ranking, Limits(threads or 1), narrow, tuple(terms)),
    )
    figures = ("objective", float), ("cost", float, 4), ("feasible", bool)
    objective, cost, feasible = (_field(solved, *figure) for figure in figures)
    return LazyBatch(
        objective, cost, feasible, arrays, maximize, ranking, solved, _terms=terms, _narrow=narrow
    )


def _checked(array: Any, axes: int, name: str) -> Any:
    if not isinstance(array, da.Array):
        return as_values(array, axes, name)
    if np.isnan(array.shape).any():
        raise InputError(f"{name} has chunks of unknown size; call compute_chunk_sizes() on it")
    as_values(np.empty((0, *array.shape[1:])), axes, name)
    # Joining chunks may drop their masks, and `meta` need not say that they have any.
    filler = np.nan if name in QUANTITIES else FIGURES[name].default
    return array.map_blocks(filled, filler, meta=np.empty((0,) * array.ndim, array.dtype))


def _solve_chunk(numbers: Any, *arrays: Any, options: tuple[Any, ...]) -> Batch:
    maximize, ranking, limits, narrow, names = options
    first = int(numbers[0]) if len(numbers) else 0
    terms = batch_terms(dict(zip(names, arrays[3:])), [])
    batch = replace(
        solve_now(arrays[:3], maximize, ranking, limits, narrow, first, terms), _terms={}
    )
    # Only the shape of the input is needed from here on, and results may travel between workers.
    object.__setattr__(batch, "_arrays", tuple(array[:0].copy() for array in batch._arrays))
    return batch


def _field(solved: Any, name: str, dtype: type, *shape: int) -> Any:
    axes = dict(zip("ij", shape))
    meta: Any = np.empty((0,) * (1 + len(shape)), dtype)
    return da.blockwise(
        getattr, "k" + "".join(axes), solved, "k", name, None, new_axes=axes, meta=meta
    )
