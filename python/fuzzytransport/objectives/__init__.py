"""Several objectives: the cost against one measure, and the compromise between them all."""

from .figures import Compromise, Tradeoff
from .verbs import compromise, tradeoff

__all__ = ["Compromise", "Tradeoff", "compromise", "tradeoff"]
