"""A design's answer, in words."""

import itertools
import json
import shlex
from collections.abc import Iterator
from typing import Any

import pandas as pd
import xarray as xr

from mprasweep.analysis.normal import Z95
from mprasweep.errors import counted, sentence
from mprasweep.lab.design.intervals import too_few_replicates
from mprasweep.lab.design.obstacles import obstacles
from mprasweep.lab.design.power import ALL_SITES, Power, most_powerful, required_sites
from mprasweep.schema.assays import TITLES
from mprasweep.simulation.library.mutagenesis import RandomMutagenesis
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.credit import credit
from mprasweep.sweep.cube.reading import axes_of, recipe, scenario_at

_NEGLIGIBLE_POWER = 0.1  # chosen: a neighbour's overhanging calls alone give up to 7%
_POOL_KEYS = "library", "promoter"


def answer(
    cubes: dict[str, xr.Dataset], request: dict[str, Any]
) -> tuple[Power, Power | None, str]:
    """The power, that with more noise, and the advice. `request` is the design's plan."""

    def power_of(names: list[tuple[str, str]]) -> Power:
        return Power.of(
            {k: cubes[name] for k, name in names},
            request["power"],
            request["prices"],
            request.get("pilot"),
        )

    power = power_of(request["libraries"])
    noisier = power_of(request["noisier"]) if request["noisier"] else None
    text = advice(power, noisier, request["assay_key"], request["file"], request["unwritten"])
    return power, noisier, text


def advice(
    power: Power,
    noisier: Power | None,
    assay_key: str,
    file: str = "",
    unwritten: dict[str, Any] | None = None,
) -> str:
    """As Markdown. `assay_key` is the setting that named the assay, and `file` the config that has
    the scenario, where there is one. `unwritten` has what that file does not say.
    """
    cube = next(iter(power.cubes.values()))
    model, chosen = scenario_at(cube), power.chosen
    design, replicates = power.recommended, cube.sizes["replicate"]
    goal = f"finds every site with a chance of {100 * power.target:g}% or more"
    lead = f"The {'cheapest' if 'cost' in design else 'smallest'} design that {goal} is"
    if chosen is None:
        lead = f"No design in range {goal}. The best of them is"
    if problem := too_few_replicates(replicates, power.target):
        lead = f"No design can be chosen, as {problem}. Until then, the best seems to be"
    reads = "reads" if model.settings.readout.sort_bins else "DNA and RNA reads"
    cost = f"; it costs {design['cost']:,.2f}" if "cost" in design else ""
    sites = [
        f"| {row['site']} | {row['power']:.0%} | {row['low']:.1%} to {row['high']:.1%} |"
        for _, row in power.sites(design).iterrows()
    ]
    tried = (
        f"A design was simulated {replicates} times, or until it had failed too often"
        if "replicates" in design
        else f"Each design was simulated {replicates} times"
    )
    paragraphs = [
        f"# {cube.attrs['title']}",
        _assay(model, assay_key, "barcodes" in design),
        f"{lead} **{_describe(design)}** ({design['reads']:,.0f} {reads} in all{cost})."
        " Depth is the reads for each variant.",
        "\n".join(["| Site | Chance of a call | 95% interval |", "|---|---|---|", *sites]),
        *map(sentence, obstacles(model)),
        *([] if problem else _next_step(power, design)),
        *_from_a_pilot(power, design, model),
        *_only_rnap(model),
        *_with_more_noise(power, noisier, design, model),
        *_libraries(power),
        *_overlaps(power, design, model),
        *_pool_command(power, file, dict(unwritten or {})),
        f"{tried}, and counts only if its whole interval reaches the power. {credit(cube)}".strip(),
    ]
    return "\n\n".join(paragraphs) + "\n"


def _describe(design: "pd.Series[Any]", library: bool = True) -> str:
    text = (
        f"{design['size']:,} variants, at mutation rate {design['rate']:g}"
        f" and depth {design['depth']:g}"
    )
    if "barcodes" in design:
        text += f", with {counted(design['barcodes'], 'barcode')} each"
    return text + (
        f", of the library `{design['library']}`" if library and "library" in design else ""
    )


def _assay(model: Model, key: str, barcodes_vary: bool) -> str:
    settings, readout = model.settings, model.settings.readout
    why = (
        f"as `{key}` says"
        if key
        else "assumed, as neither the scenario nor `design.assay` names one"
    )
    text = f"Assay: **{settings.assay}** ({TITLES[settings.assay]}), {why}."
    if not settings.is_real:
        return (
            f"{text} A real experiment is far noisier: for one, set"
            " `design: {assay: sparse_reg_seq}`."
        )
    facts = [f"{readout.sort_bins} bins"] if readout.sort_bins else []
    if settings.library.barcodes > 1 and not barcodes_vary:
        facts.append(f"{settings.library.barcodes:g} barcodes for each variant")
    if readout.rna_ratio != 1:
        facts.append(f"{readout.rna_ratio:g} RNA reads for each DNA read")
    if readout.reads_per_molecule != 1:
        facts.append(f"{readout.reads_per_molecule:g} reads of each RNA molecule")
    facts += [f"barcode noise {readout.barcode_noise:g}", f"background {readout.background:g}"]
    return f"{text} It has {', '.join(facts[:-1])} and {facts[-1]}."


def _next_step(power: Power, design: "pd.Series[Any]") -> Iterator[str]:
    if power.chosen is not None:
        return
    max_power = power.table[power.table["site"] != ALL_SITES].groupby("site")["power"].max()
    unseen = max_power.index[max_power <= _NEGLIGIBLE_POWER]
    if design["power"] >= power.target:
        yield "That one may well be enough: raise `design.replicates` to narrow its interval."
    elif 0 < len(unseen) < len(max_power):
        yield (
            f"Hardly any design finds {', '.join(unseen)}. If `mprasweep check` shows a fold change"
            " near 1 there, no library will; otherwise try larger `design.sizes`."
        )
    else:
        yield "Try larger `design.sizes` or `design.depths`."


def _from_a_pilot(power: Power, design: "pd.Series[Any]", model: Model) -> Iterator[str]:
    """The library that a site needs goes as 1 / z², and a measured z has a standard error of 1."""
    shown = {n: z for n, z in power.pilot.items() if n in model.architecture.present}
    if not shown:
        return
    name, z = min(shown.items(), key=lambda pair: pair[1])
    text = f"Each site is simulated as the pilot showed it. The weakest is {name} (z = {z:g})."
    if power.chosen is not None:
        size, tried = design["size"], power.designs["size"]
        # The need may lie anywhere above the next smaller size that was tried.
        ends = (max(tried[tried < size], default=size), z + Z95), (size, max(z - Z95, 0.1))
        low, high = (float(f"{n * (z / other) ** 2:.2g}") for n, other in ends)
        text += (
            f" Allowing for the error of that, and for the steps between sizes, the need lies"
            f" between **{low:,.0f} and {high:,.0f} variants**."
        )
    yield text
    if others := [each for each in model.architecture.present if each not in shown]:
        yield (
            f"The pilot showed no call for {', '.join(others)}. The chance given for"
            f" such a site rests on the fit's guess, so `{ALL_SITES}` leaves it out."
        )


def _only_rnap(model: Model) -> Iterator[str]:
    if set(model.architecture.present) <= set(model.settings.rates):
        yield (
            "This scenario has no site but RNAP's, and a regulator's usually takes more variants."
            " To look for regulators that you do not know, design with `discover: e_coli`."
        )


def _pool_command(power: Power, file: str, changes: dict[str, Any]) -> Iterator[str]:
    """The command that writes the chosen design's variants."""
    if (design := power.chosen) is None:
        return
    cube = power.cubes[design.get("library", "")]
    sweep, library = recipe(cube)[0].sweep, scenario_at(cube).mutagenesis
    seed = ["--seed", str(changes.pop("seed"))] if "seed" in changes else []
    changes |= {path: value for path, value in sweep["set"].items() if path.startswith(_POOL_KEYS)}
    if not library.fixed_size:
        changes["library.size"] = int(design["size"])
    if isinstance(library, RandomMutagenesis):
        changes["library.mutation_rate"] = float(design["rate"])
    words = ["mprasweep", "library", sweep["scenario"], *(["--config", file] if file else [])]
    words += [*set_arguments(changes), *seed, "--out", "pool.fasta"]
    yield f"To write that pool:\n\n    {shlex.join(words)}"


def set_arguments(changes: dict[str, Any]) -> list[str]:
    """The command-line arguments that make these changes."""
    assignments = [f"{path}={json.dumps(value)}" for path, value in changes.items()]
    return ["--set", *assignments] if changes else []


def _with_more_noise(
    power: Power, noisier: Power | None, design: "pd.Series[Any]", model: Model
) -> Iterator[str]:
    if noisier is None:
        if model.settings.assay != "paper":
            yield "Your barcode noise is already at or above the upper quartile of real ones."
        return
    noise = scenario_at(next(iter(noisier.cubes.values()))).settings.readout.barcode_noise
    same, other = noisier.sites(design).iloc[-1], noisier.chosen
    if other is None:
        then = "no design in range is enough"
    elif power.chosen is not None and _describe(other) == _describe(design):
        then = "it is still the one to choose"
    else:
        cost = f", at a cost of {other['cost']:,.2f}" if "cost" in other else ""
        then = f"the answer becomes {_describe(other)}{cost}"
    yield (
        f"If barcode noise is at the upper quartile of real experiments, {noise:g}, that design"
        f" finds every site with a chance of {same['power']:.0%} (its interval starts at"
        f" {same['low']:.0%}), and {then}."
    )


def _libraries(power: Power) -> Iterator[str]:
    if len(power.cubes) > 1:
        priced = "cost" in power.table
        lines = [
            "| Library | Its design | Chance |" + (" Cost |" if priced else ""),
            "|---" * (4 if priced else 3) + "|",
        ]
        for name, designs in power.designs.groupby("library", sort=False):
            chosen = power.choose(designs)
            design = most_powerful(designs) if chosen is None else chosen
            lead = "none is enough; the best is " if chosen is None else ""
            text = lead + _describe(design, library=False)
            cost = f" {design['cost']:,.2f} |" if priced else ""
            lines.append(f"| `{name}` | {text} | {design['power']:.0%} |{cost}")
        yield "\n".join(lines)


def _overlaps(power: Power, design: "pd.Series[Any]", model: Model) -> Iterator[str]:
    spans = {name: model.layout.sites[name].span for name in model.architecture.present}
    cube = power.cubes[design.get("library", "")]
    marked = cube["detected"].sel({axis: design[axis] for axis in axes_of(cube)}).mean("replicate")
    for (a, one), (b, other) in itertools.combinations(spans.items(), 2):
        if one.start < other.stop and other.start < one.stop:
            first, second = (float(marked.sel(factor=name)) for name in (a, b))
            rule = "Each counts as found only by calls that it causes itself."
            if "detected" in map(required_sites(model, power.pilot).get, (a, b)):
                rule = "Where both move expression the same way, any call counts."
            elif power.sites(design).set_index("site").loc[[a, b], "power"].min() >= power.target:
                yield f"The sites of {a} and {b} overlap. {rule}"
                continue
            alike = {a, b} <= set(model.settings.rates)
            yield (
                f"The sites of {a} and {b} overlap. {rule} Whichever causes it, this design marks"
                f" the site of {a} with a chance of {first:.0%}, and that of {b} with {second:.0%}."
                " That shows that the bases matter, but not to whom. To tell the two apart, "
            ) + (
                "map where the transcripts start."
                if alike
                else "measure the library again without the regulator, and compare with `study`."
            )
