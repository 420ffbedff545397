"""The failure rate of a BW32 block modulo q under binomial noise, as in a key exchange."""

from scipy import stats

import barneswall as bw

code = bw.ModularCode(bw.BarnesWall(32, scale=128), modulus=4096)
print(f"{code.bits_per_word} bits in {code.lattice.dimension} integers modulo {code.modulus}")
for deviation in (20, 16):
    coins = 4 * deviation**2
    estimate = bw.failure_rate(code.decoder, stats.binom(coins, 0.5, loc=-coins // 2))
    low, high = estimate.log2_interval
    print(f"deviation {deviation}: an estimate of 2^{estimate.log2_rate:.1f} (2^{low:.1f} to 2^{high:.1f})")
