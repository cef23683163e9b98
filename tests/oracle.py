"""The model, one variant at a time and as plainly as it can be put. It imports nothing of ours.

A factor is a dict of start (an index), matrix, energy, copies and matrix_scale, and perhaps
strand, scan and induction.
"""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np


def site_energy(factor, sequence, start):
    site = sequence[start : start + len(factor["matrix"])]
    if factor.get("strand") == "-":
        site = site[::-1].translate(str.maketrans("ACGT", "TGCA"))
    return sum(row["ACGT".index(base)] for row, base in zip(factor["matrix"], site, strict=True))


def forms(name, factor, sequence, wild_type):
    """Each form's name, with its copies and its energy on this variant."""
    reference = site_energy(factor, wild_type, factor["start"])
    fits = range(len(sequence) - len(factor["matrix"]) + 1)
    starts = fits if factor.get("scan") else [factor["start"]]
    changes = [site_energy(factor, sequence, start) - reference for start in starts]
    change = -math.log(sum(math.exp(-factor["matrix_scale"] * each) for each in changes))
    if "induction" not in factor:
        return {name: (factor["copies"], factor["energy"] + change)}
    mwc = factor["induction"]
    ratio = (1 + mwc["concentration"] / mwc["k_inactive"]) / (
        1 + mwc["concentration"] / mwc["k_active"]
    )
    active = 1 / (1 + math.exp(-mwc["epsilon_ai"]) * ratio**2)
    return {
        name: (factor["copies"] * active, factor["energy"] + change),
        f"{name}_inactive": (factor["copies"] * (1 - active), mwc["inactive_energy"] + change),
    }


def p_bound(sequence, wild_type, factors, rules, sites=4641652):
    options = [forms(name, factor, sequence, wild_type) for name, factor in factors.items()]
    species = {name: form for option in options for name, form in option.items()}

    def held(state):
        return {name.removesuffix("_inactive") for name in state}

    def bonds(state):
        return sum(e for pair, e in rules["interactions"].items() if set(pair.split("+")) <= state)

    states = [frozenset(filter(None, s)) for s in itertools.product(*([None, *o] for o in options))]
    states = [
        s for s in states if not any(set(x.split("+")) <= held(s) for x in rules["exclusions"])
    ]
    if rules.get("drive"):
        drive = {
            tuple(frozenset(s.split("+")) - {"empty"} for s in edge.split(">")): u
            for edge, u in rules["drive"].items()
        }
        rates = {}
        for state in states:
            for name in state:
                without, (copies, energy) = state - {name}, species[name]
                rates[without, state] = copies / sites
                lost = bonds(state) - bonds(without)
                rates[state, without] = math.exp(energy + lost + drive.get((state, without), 0))
        weights = exact_steady_state(states, rates)
    else:
        weights = [
            math.prod(species[n][0] / sites * math.exp(-species[n][1]) for n in s)
            * math.exp(-bonds(s))
            for s in states
        ]
    silent = [set(state.split("+")) for state in rules["silent"]]
    on = sum(
        w for s, w in zip(states, weights, strict=True) if "rnap" in s and held(s) not in silent
    )
    return float(on / sum(weights))


def exact_steady_state(states, rates):
    """Gauss-Jordan elimination on fractions, which rounds nothing."""
    rows = [[Fraction(rates.get((a, b), 0)) for a in states] + [Fraction(0)] for b in states]
    for i in range(len(states)):
        rows[i][i] = -sum(Fraction(rates.get((states[i], b), 0)) for b in states)
    rows[-1] = [Fraction(1)] * (len(states) + 1)
    for i in range(len(states)):
        rows[i:] = sorted(rows[i:], key=lambda row: row[i] == 0)
        pivot = [x / rows[i][i] for x in rows[i]]
        rows = [[x - row[i] * p for x, p in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def information(pairs):
    """In bits, from a Counter of (what a position holds, bin)."""
    total, first, second = pairs.total(), Counter(), Counter()
    for (a, b), n in pairs.items():
        first[a] += n
        second[b] += n
    return sum(
        n / total * math.log2(n * total / first[a] / second[b]) for (a, b), n in pairs.items() if n
    )


def footprint(sequences, expression, wild_type, threshold="mean", bins=2, alphabet="mutated"):
    """The information at each position, and the shift matrix."""
    size, mean = len(sequences), np.mean(expression)
    edges = [mean if threshold == "mean" else np.median(expression)]
    if bins > 2:
        edges = [sorted(expression)[k * size // bins] for k in range(1, bins)]
    levels = [sum(value >= edge for edge in edges) for value in expression]
    bits, shifts = [], np.zeros((len(wild_type), 4))
    for i, wild in enumerate(wild_type):
        holds = [s[i] if alphabet == "bases" else s[i] != wild for s in sequences]
        bits.append(information(Counter(zip(holds, levels, strict=True))))
        for sequence, value in zip(sequences, expression, strict=True):
            if sequence[i] != wild:
                shifts[i, "ACGT".index(sequence[i])] += (value / mean - 1) / size
    return np.array(bits), shifts


def barcodes(variants, mean, rng):
    """Each barcode's variant: a variant gets one, and one more for as long as a coin says so."""
    owners = []
    for variant in range(variants):
        owners.append(variant)
        while rng.random() > 1 / mean:
            owners.append(variant)
    return owners


def expressions(p_bounds, background):
    mean = sum(p_bounds) / len(p_bounds)
    return [p + background * mean for p in p_bounds]


def share_out(molecules, reads):
    total = sum(molecules)
    return [reads * each / total for each in molecules]


def reg_seq(p_bounds, clones, noise, background, depth):
    """The mean DNA and RNA reads of each clone, which is (variant, DNA, a standard normal draw)."""
    levels = expressions(p_bounds, background)
    rna = [dna * levels[variant] * math.exp(noise * z) for variant, dna, z in clones]
    return [share_out(each, depth * len(p_bounds)) for each in ([c[1] for c in clones], rna)]


def sort_seq(p_bounds, clones, noise, background, depth, bins, rng):
    """The mean reads of each clone in each bin, by sorting a thousand cells for each DNA copy."""
    levels = expressions(p_bounds, background)
    cells = sorted(
        (levels[variant] * math.exp(noise * rng.gauss()), clone)
        for clone, (variant, dna, _) in enumerate(clones)
        for _ in range(1000 * int(dna))
    )
    tubes = [cells[k * len(cells) // bins : (k + 1) * len(cells) // bins] for k in range(bins)]
    tallies = [Counter(clone for _, clone in tube) for tube in tubes]
    reads = depth * len(p_bounds) / bins
    return [share_out([tally[clone] for clone in range(len(clones))], reads) for tally in tallies]


def singles(wild_type, first, stop):
    return [
        wild_type[:i] + base + wild_type[i + 1 :]
        for i in range(first, stop)
        for base in "ACGT"
        if base != wild_type[i]
    ]


def is_scrambled(variant, wild_type, start, width):
    inside = slice(start, start + width)
    same_around = (
        variant[:start] + variant[inside.stop :] == wild_type[:start] + wild_type[inside.stop :]
    )
    return same_around and sorted(variant[inside]) == sorted(wild_type[inside])


def mean_rate(sequence, wild_type, factors, rules, sites=4641652):
    """With loops and several start sites. A protein is the set of the sites that it holds."""
    energy = {n: forms(n, f, sequence, wild_type)[n][1] for n, f in factors.items()}
    proteins = {frozenset([name]): energy[name] for name in factors}
    for pair, cost in rules["loops"].items():
        proteins[frozenset(pair.split("+"))] = cost + sum(energy[n] for n in pair.split("+"))
    total = flux = 0.0
    for count in range(len(factors) + 1):
        for state in itertools.combinations(proteins, count):
            held = set().union(*state)
            excluded = any(set(rule.split("+")) <= held for rule in rules["exclusions"])
            if excluded or sum(map(len, state)) > len(held):
                continue
            weight = math.prod(
                factors[min(p)]["copies"] / sites * math.exp(-proteins[p]) for p in state
            )
            for pair, bond in rules["interactions"].items():
                if set(pair.split("+")) <= held and frozenset(pair.split("+")) not in state:
                    weight *= math.exp(-bond)
            total += weight
            if held not in [set(each.split("+")) for each in rules["silent"]]:
                flux += weight * sum(factors[n].get("transcribes", n == "rnap") for n in held)
    return flux / total
