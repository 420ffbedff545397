"""The lattice as a quantizer."""
