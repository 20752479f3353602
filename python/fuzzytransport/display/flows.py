"""The released address of `pictures/flows.py`."""

from .pictures.flows import *  # noqa: F403
