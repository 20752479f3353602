"""What a problem or a plan is likely to cost, from many scenarios."""

from .figures import Quantile, RouteUse, Service, Simulation
from .study import simulate

__all__ = ["Quantile", "RouteUse", "Service", "Simulation", "simulate"]
