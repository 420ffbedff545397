"""Failure rates far below what sampling reaches, by population annealing."""
