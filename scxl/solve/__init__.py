"""Solves a Pyomo model with HiGHS: the matrix, big-M values, first plans and proven bounds."""
