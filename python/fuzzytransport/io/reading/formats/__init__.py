"""Inputs that are no grid of cells: JSON, AMPL, OPL, DIMACS, data frames and graphs."""
