"""The plan to commit to before the figures are known."""

from .choice import hedge
from .figures import Buffer, Hedge

__all__ = ["Buffer", "Hedge", "hedge"]
