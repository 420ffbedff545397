"""What a noise level in dB may measure."""

AXIS_NAMES = {"vnr": "VNR", "snr": "SNR", "ebn0": "Eb/N0", "snr_norm": "normalized SNR"}


def snr_per_level(axis: str, bits_per_dimension: float) -> float:
    """The SNR, as a ratio, at 0 dB on a constellation's axis."""
    return {"snr": 1.0, "ebn0": 2 * bits_per_dimension, "snr_norm": 4**bits_per_dimension - 1}[axis]
