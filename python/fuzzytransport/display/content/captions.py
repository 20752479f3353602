"""The user's own title, currency and unit."""

from __future__ import annotations

from dataclasses import dataclass

from ...errors import InputError
from ..names import printable
from ..rounding import places, rounded, trimmed

# A currency or a unit stands beside every figure, and in the headers of narrow columns.
MOST_LETTERS = {"title": 200, "currency": 20, "unit": 20}


@dataclass(frozen=True)
class Captions:
    """Each is printable text, and is empty if it was not given."""

    title: str = ""
    currency: str = ""
    unit: str = ""

    @classmethod
    def of(cls, title: object = None, currency: object = None, unit: object = None) -> Captions:
        """From options that a user gave."""
        given = {"title": title, "currency": currency, "unit": unit}
        return cls(**{name: _checked(name, x) for name, x in given.items() if x is not None})

    @property
    def given(self) -> list[str]:
        return [name for name in MOST_LETTERS if getattr(self, name)]

    def money(self, x: float, decimals: int | None = None) -> str:
        """`€1,200`, or `CHF 1,200` for a currency in letters."""
        digits = trimmed(abs(x), places([x], is_money=True) if decimals is None else decimals)
        gap = "\N{NO-BREAK SPACE}" * (self.currency[-1:].isalnum() or self.currency[-1:] == ".")
        return f"{'-' * bool(x < 0)}{self.currency}{gap}{digits}"

    def amount(self, x: float, decimals: int | None = None) -> str:
        """`1,200 t`, or `1,200 units`."""
        digits = rounded(x) if decimals is None else trimmed(x, decimals)
        return f"{digits}\N{NO-BREAK SPACE}{self.unit or ('unit' if digits == '1' else 'units')}"

    def of_kind(self, kind: str) -> str:
        """What figures of a kind are counted in, such as `€/t` for a "rate"."""
        if kind == "rate":
            # A longer unit is a word, and its plural would be wrong here.
            is_symbol = self.currency and 0 < len(self.unit) <= 3
            return f"{self.currency}/{self.unit}" if is_symbol else self.currency
        return {"money": self.currency, "amount": self.unit, "chance": "%"}.get(kind, "")


def _checked(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text; got {value!r}")
    if len(value := value.strip()) > MOST_LETTERS[name]:
        raise InputError(f"{name} may have {MOST_LETTERS[name]} characters; got {len(value)}")
    return printable(value)
