"""A scenario to start from, made of a table's own called sites."""

import itertools
import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from mprasweep import dna
from mprasweep.analysis.calling.kinds import Kinds
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import MIN_OVERLAP, Call, overlap
from mprasweep.analysis.naming.catalogue import Naming
from mprasweep.analysis.naming.names import Subject, name_sites
from mprasweep.arrays import Floats
from mprasweep.errors import InputError
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.lab.measured.site_table import HALF_SITE_GAP, rnap_matrix
from mprasweep.simulation.binding import sigma70

# Derived: nine factors have at most 512 states, which is within the limit of a fit.
_MAX_RNAP_SITES, _MAX_REGULATORS = 3, 6
_MARGIN = 2  # chosen: bp at each end, as a call leaves out a site's weak edges
# Chosen so that each factor is bound about half of the time, and RNAP a seventh.
_RNAP = {"matrix": "rnap", "energy": -5, "copies": 5000}
_FACTOR = {"energy": -11, "copies": 100}
# Chosen, in kBT: sevenfold activation, and a mutation that about halves binding.
_ACTIVATION_ENERGY, _MUTATION_COST = -2.0, 0.6
_STRONG_Z = 10  # chosen: above what multiple testing or a neighbouring site gives


class InitialScenario(NamedTuple):
    """`weak` has the factors that rest on no strong call, the weakest first.

    `motifs` has the energies of those that were named, by the file that the settings give them.
    """

    settings: dict[str, Any]
    weak: list[str]
    warnings: list[str]
    motifs: dict[str, Floats]
    notes: list[str]


def initial_scenario(
    pilot: PilotData, tss: int, alpha: float, naming: Naming | None = None
) -> InitialScenario:
    """RNAP at the start site and wherever else it shows, and a factor for each other site."""
    wild_type = pilot.measured.wild_type
    if not sigma70.LENGTH - 3 <= tss <= wild_type.size + 2:
        raise InputError(
            f"it cannot be fitted: with the start site at index {tss}, RNAP's site does not lie"
            f" within the {wild_type.size} bases. Check --tss, or give a scenario"
        )
    search = Search(pilot.mutations.among(pilot.used), pilot.measured.readings, alpha)
    kinds = Kinds(search, wild_type, tss, rnap_matrix())
    # A lone position is no factor's site.
    calls = [call for call in search.calls if not kinds.of(call).startswith("single")]

    spans = [s for s in kinds.rnap_spans if s.start >= 0 and s.stop <= wild_type.size]
    usual = [s for s in spans if s.stop + sigma70.MINUS10.start - tss in sigma70.USUAL]
    factors: dict[str, Any] = {
        "rnap": _RNAP | (_rnap_placement(usual[0], tss) if usual else {"start": "best"})
    }
    max_z: dict[str, float] = {}
    others = [
        s for s in spans if s not in usual and any(overlap(c, s) >= MIN_OVERLAP for c in calls)
    ]
    for number, span in enumerate(others[: _MAX_RNAP_SITES - 1], 2):
        factors[f"rnap{number}"] = _RNAP | _rnap_placement(span, tss) | {"transcribes": 1}
        max_z[f"rnap{number}"] = max(abs(c.z) for c in calls if overlap(c, span) >= MIN_OVERLAP)
    polymerases = list(factors)
    covered = [usual[0] if usual else slice(tss - sigma70.LENGTH, tss), *others]

    exclusions: list[str] = []
    interactions: dict[str, float] = {}
    subjects = [Subject(call, kinds.of(call), search) for call in search.calls]
    named = name_sites(subjects, wild_type, *naming)[:_MAX_REGULATORS] if naming else []
    pieces = [search.calls[number] for each in named for number in each.pieces]
    unexplained = [
        call
        for call in calls
        if call not in pieces
        if not any(overlap(call, s) == call.width for s in covered)
        or (call.z > 0 and kinds.of(call) != "rnap")
    ]

    def add(name: str, call: Call, first: int, matrix: Any) -> None:
        factors[name] = _FACTOR | {"start": first - tss, "matrix": matrix}
        if call.z > 0:
            exclusions.extend(f"{each}+{name}" for each in polymerases)
        else:
            interactions.update({f"{each}+{name}": _ACTIVATION_ENERGY for each in polymerases})

    motifs = {}
    notes = ["No site earns a name from the motifs."] if naming and not named else []
    for each in sorted(named, key=lambda each: each.start):
        name, span = _unique_factor_name(each.motif.name, factors), each.within(wild_type.size)
        motifs[name] = each.energies(wild_type.size)
        add(name, search.calls[each.pieces[0]], span.start, {"file": name})
        also = f" It could also be {', '.join(each.runners_up)}." if each.runners_up else ""
        notes.append(f"{name} starts from its motif (p = {each.p_value:.2g}).{also}")
    strongest = sorted(_merge_half_sites(unexplained), key=lambda call: -abs(call.z))
    for call in sorted(strongest[: _MAX_REGULATORS - len(named)]):
        role = "repressor" if call.z > 0 else "activator"
        name = f"{role}{1 + sum(each.startswith(role) for each in factors)}"
        max_z[name] = abs(call.z)
        first, stop = max(call.start - _MARGIN, 0), min(call.stop + _MARGIN, wild_type.size)
        add(name, call, first, {"length": stop - first, "cost": _MUTATION_COST})
    promoter = {"sequence": dna.decode(wild_type), "tss": tss}
    settings = {
        "promoter": promoter,
        "factors": factors,
        "exclusions": exclusions,
        "interactions": interactions,
    }
    weak = sorted((name for name, z in max_z.items() if z < _STRONG_Z), key=max_z.__getitem__)
    return InitialScenario(settings, weak, kinds.check_tss()[0], motifs, notes)


def _unique_factor_name(motif: str, factors: Collection[str]) -> str:
    """A valid factor name from a motif's. It also names a file, so it is unique in any case."""
    stem = re.sub(r"^(?=\d)|^$", "f", re.sub(r"\W+", "_", motif).strip("_"))[:50]
    taken = {name.casefold() for name in factors}
    numbered = (f"{stem}_{number}" for number in itertools.count(2))
    return next(n for n in itertools.chain([stem], numbered) if n.casefold() not in taken)


def without_factor(settings: dict[str, Any], name: str) -> dict[str, Any]:
    """A guessed scenario, less one factor."""
    return settings | {
        "factors": {key: each for key, each in settings["factors"].items() if key != name},
        "exclusions": [key for key in settings["exclusions"] if name not in key.split("+")],
        "interactions": {
            key: each
            for key, each in settings["interactions"].items()
            if name not in key.split("+")
        },
    }


def _rnap_placement(span: slice, tss: int) -> dict[str, int]:
    return {
        "start": span.start - tss,
        "spacer": span.stop - span.start - sigma70.LENGTH + sigma70.SPACER,
    }


def _merge_half_sites(calls: list[Call]) -> list[Call]:
    """A dimer's half-sites are called separately. Their z's add in quadrature."""
    joined: list[Call] = []
    for call in calls:
        last = joined[-1] if joined else None
        if last and last.z * call.z > 0 and call.start - last.stop <= HALF_SITE_GAP:
            joined[-1] = last._replace(
                stop=call.stop, z=float(np.copysign(np.hypot(last.z, call.z), call.z))
            )
        else:
            joined.append(call)
    return joined
