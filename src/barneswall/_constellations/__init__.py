"""Finite codes carved from the lattice."""
