"""Scenarios: changes to a problem, and their optima side by side."""

from .figures import Comparison, Outcome

__all__ = ["Comparison", "Outcome"]
