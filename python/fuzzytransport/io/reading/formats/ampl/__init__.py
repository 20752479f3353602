"""AMPL and MathProg files: `statements` cuts them up, `data` and `model` read their two sections,
and `problem` joins those.
"""
