"""Compresses an array with BW64, and counts the bytes beside those of plain rounding at the same error."""

import lzma

import numpy as np

import barneswall as bw

signal = np.random.default_rng(0).normal(size=(2000, 100)).astype(np.float32)
error = 0.07

data = bw.compress(signal, rms_error=error)
rounded = np.rint(signal / (error * 12**0.5)).astype(np.int8)
shares = np.unique(rounded, return_counts=True)[1] / signal.size

print(f"float32: {signal.nbytes} bytes")
print(f"rounded, then xz: {len(lzma.compress(rounded.tobytes()))} bytes")
print(f"rounded, with a perfect entropy coder: {-signal.size * (shares * np.log2(shares)).sum() / 8:.0f} bytes")
print(f"BW64: {len(data)} bytes, with an error of {np.std(bw.decompress(data) - signal):.4f}")
