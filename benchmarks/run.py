"""Runs the benchmarks named as arguments, or all of them. Leave the machine otherwise idle."""

import sys

import barneswall as bw
import campaigns
import decoders
import failure_rates
import files
import quantizing

ALL = [decoders.speed, decoders.against_fpylll, decoders.threads, decoders.instruction_sets, decoders.growth]
ALL += [campaigns.overhead, campaigns.memory, campaigns.tradeoff]
ALL += [failure_rates.annealing_overhead, quantizing.quantizers, quantizing.compression, quantizing.transforms]
ALL += [files.reading]
BY_NAME = {benchmark.__name__: benchmark for benchmark in ALL}

if unknown := set(sys.argv[1:]) - set(BY_NAME):
    sys.exit(f"no benchmark named {', '.join(unknown)}: choose from {', '.join(BY_NAME)}")
print(f"barneswall {bw.__version__}, {bw.instruction_set()}")
for name in sys.argv[1:] or BY_NAME:
    BY_NAME[name]()
