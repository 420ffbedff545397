"""A reader of format 1 in plain Python, written from docs/compression.md alone. It covers float32 and float64."""

import struct
import zlib


class Bytes:
    def __init__(self, data):
        self.data, self.at = data, 0

    def unpack(self, layout):
        values = struct.unpack_from("<" + layout, self.data, self.at)
        self.at += struct.calcsize("<" + layout)
        return list(values)

    def varint(self):
        [byte] = self.unpack("B")
        return byte if byte < 128 else byte - 128 + 128 * self.varint()


class Stack:
    def __init__(self, words):
        self.words, self.state = words, 0
        self.refill()
        self.refill()

    def refill(self):
        if self.state < 2**32 and self.words:
            self.state = self.state << 32 | self.words.pop()

    def take(self, start, probability):
        self.state = (self.state >> 24) * probability + self.state % 2**24 - start
        self.refill()

    def symbol(self, probabilities):
        symbol, start = 0, 0
        while start + probabilities[symbol] <= self.state % 2**24:
            symbol, start = symbol + 1, start + probabilities[symbol]
        self.take(start, probabilities[symbol])
        return symbol

    def bits(self, count):
        value = self.state % 2**24 >> 24 - count
        self.take(value << 24 - count, 1 << 24 - count)
        return value


def values_of_bin(number, shift):
    size = max(number, ~number)
    octave = max(size // 8 - 1, 0)
    start, width = size - 8 * octave << octave + shift, 1 << octave + shift
    return range(start, start + width) if number >= 0 else range(-start - width, -start)


def read_histogram(data):
    shift, number, bins = data.varint(), data.varint() - 312, []
    for _ in range(data.varint()):
        while (root := data.varint()) == 0:
            number += data.varint()
        bins.append((values_of_bin(number, shift), root**2))
        number += 1
    return bins


def read_group(stack, bins, modulus, residue, count):
    members = [
        (values[(residue - values[0]) % modulus :: modulus], f * max(1, modulus // len(values))) for values, f in bins
    ]
    members, frequencies = zip(*[(values, f) for values, f in members if values], strict=True)
    free = 2**24 - len(members)
    weights = [f * free // sum(frequencies) for f in frequencies]
    weights[weights.index(max(weights))] += free - sum(weights)
    chosen = [members[stack.symbol([w + 1 for w in weights]) if len(members) > 1 else 0] for _ in range(count)]
    offsets = [0] * count
    for done in (0, 16, 32):
        for k, values in enumerate(chosen):
            if (left := len(values).bit_length() - 1 - done) > 0:
                offsets[k] += stack.bits(min(left, 16)) << done
    return [values[offset] for values, offset in zip(chosen, offsets, strict=True)]


def residue_of(point, i):
    known = [j for j in range(64) if j & i == j and j.bit_count() // 2 < i.bit_count() // 2]
    return sum((-1) ** (j ^ k).bit_count() * point[k] for j in known for k in known if k & j == k)


def read_chunk(data, count):
    centre, gain = data.unpack("dd")
    gaps = [data.varint() for _ in range(data.varint())]
    outliers, bins = data.unpack(f"{len(gaps)}d"), read_histogram(data)
    stack, points = Stack(data.unpack(f"{data.varint()}I")), [[0] * 64 for _ in range(0, count, 64)]
    for stage in range(4):
        places = [(p, i, residue_of(p, i) % 2**stage) for i in range(64) if i.bit_count() // 2 == stage for p in points]
        for residue in range(2**stage):
            if group := [(point, i) for point, i, theirs in places if theirs == residue]:
                for (point, i), value in zip(
                    group, read_group(stack, bins, 2**stage, residue, len(group)), strict=True
                ):
                    point[i] = value
    assert stack.state == 0
    values = [value * gain + centre for point in points for value in point][:count]
    for k, outlier in enumerate(outliers):
        values[sum(gaps[: k + 1]) + k] = outlier
    return values


def read(content):
    """The shape, and the values in order."""
    assert zlib.crc32(content[:-4]) == int.from_bytes(content[-4:], "little")
    data = Bytes(content[:-4])
    magic, version, code, is_exact = data.unpack("4sBBB")
    assert (magic, version) == (b"BWLQ", 1)
    letter, shape, count = {10: "f", 11: "d"}[code], [data.varint() for _ in range(data.varint())], 1
    for length in shape:
        count *= length
    if is_exact:
        return shape, data.unpack(f"{count}{letter}")
    values = [value for start in range(0, count, 2**19) for value in read_chunk(data, min(2**19, count - start))]
    return shape, list(struct.unpack(f"{count}{letter}", struct.pack(f"{count}{letter}", *values)))
