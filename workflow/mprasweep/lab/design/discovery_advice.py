"""A discovery design's answer, in words."""

import shlex
from collections.abc import Iterator
from typing import Any

import pandas as pd

from mprasweep.analysis.calling.sites import MIN_OVERLAP
from mprasweep.errors import counted
from mprasweep.lab.design.advice import set_arguments
from mprasweep.lab.design.discovery import RNAP, DiscoveryPower
from mprasweep.schema.assays import TITLES
from mprasweep.sweep.cube.credit import credit
from mprasweep.sweep.cube.reading import recipe, scenario_at


def discovery_advice(power: DiscoveryPower, ensemble: str) -> str:
    """As Markdown."""
    cube, best = power.cube, power.best()
    model, kinds = scenario_at(cube), power.by_kind(best)
    settings = model.settings
    sites = kinds.loc[kinds["kind"] != RNAP, "sites"].sum()
    whose = "the sites where a transcription factor binds" if sites else "RNA polymerase's sites"
    sites = sites or kinds["sites"].sum()
    reads = f"{_rounded(best['depth'])} reads of each variant"
    if not settings.readout.sort_bins:
        rna = best["depth"] * settings.readout.rna_ratio
        reads = f"{_rounded(best['depth'])} DNA reads and {_rounded(rna)} RNA reads of each variant"
    cost = f", at a cost of {best['cost']:,.2f}" if "cost" in best else ""
    rate, barcodes = 100 * best["mutation_rate"], counted(best["barcodes"], "barcode")
    simulated = cube.sizes["promoter"]
    false = best["any_false_call"] * simulated
    rows = (
        f"| {row.kind} | {row.strength} | {row.sites:.0f} | {row.share_found:.0%} |"
        f" {row.low:.0%} to {row.high:.0%} |"
        for row in kinds.itertuples()
    )
    paragraphs = [
        f"# {cube.attrs['title']}",
        f"Order **{best['size']:,} variants of each promoter, with {rate:g}% of the bases"
        f" mutated**. A variant is a copy of the promoter with random mutations. Clone each with"
        f" about {barcodes} (random tags in the reporter), and sequence about {reads}. That is"
        f" {best['oligos']:,} oligos and {_rounded(best['reads'] / 1e6)} million reads{cost},"
        " for one growth condition.",
        f"Expect to find **{best['share_found']:.0%} of {whose}** (95% interval"
        f" {best['low']:.0%} to {best['high']:.0%}): about {best['share_found'] * sites:.0f} of the"
        f" {sites:.0f} that your promoters should have. A site is found if `mprasweep study` would"
        f" mark {MIN_OVERLAP} bp of it. A false site showed on {false:.0f} of the {simulated:,}"
        " simulated promoters.",
        "## Which sites you will find",
        "A site's strength is how many times its factor changes the promoter's expression. RNAP is"
        " RNA polymerase, whose site every promoter has.",
        "\n".join(
            ["| Site | Strength | How many | Share found | 95% interval |", "|---" * 5 + "|", *rows]
        ),
        "## With more, or with less",
        "\n".join(_other_plans(power, sites)),
        *_neighbouring_designs(power),
        *_by_rate(power),
        "## To write the pool",
        f"Put your promoters in `promoters.fa`. This design is for {len(model.wild_type)} bases of"
        f" each, of which {model.tss} lie before the start site (`--tss`). One oligo of each is"
        " left unmutated, so the command asks for one variant fewer. Add your primer sites with"
        " `--flanks LEFT,RIGHT`, and your cloning enzymes with `--avoid`.",
        f"    {_command(power)}",
        "## What this rests on",
        f"Your promoters are unknown, so {simulated:,} were made up with random sites"
        f" (the family `{ensemble}`), and the counts above are scaled to your {power.promoters:,}."
        f" Each went through a simulated experiment ({TITLES[settings.assay]}) for every plan in"
        " `discovery.csv`, beside this file. The intervals allow for chance, but not for your"
        " promoters being unlike these. The reads that map barcodes to variants are extra.",
        credit(cube) and f"{credit(cube)} A matrix says how well a protein binds each base.",
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def _other_plans(power: DiscoveryPower, sites: float) -> Iterator[str]:
    """Half the promoters get, each, what twice the budget would give them."""
    best, doubled, count = power.best(), power.best(doubled=True), power.promoters
    plans = [
        ("As above", count, best),
        ("Twice the budget", count, doubled),
        *([("Half the promoters", count // 2, doubled)] if count > 1 else []),
    ]
    for _, group in power.designs[~power.designs["doubled"]].groupby("size"):
        design = group.iloc[int(group["share_found"].argmax())]
        if design["size"] < best["size"]:
            plans.insert(3 if count > 1 else 2, ("Fewer oligos", count, design))
    half = " Half the promoters on this budget would reach that share too, but have half the sites."
    yield (
        f"Twice the budget would find {doubled['share_found']:.0%} of the sites, in place of"
        f" {best['share_found']:.0%}." + (half if count > 1 else "")
    )
    yield (
        "\n| Plan | Promoters | Variants of each | Bases mutated | Barcodes | Million reads |"
        " Share found | Number found |\n" + "|---" * 8 + "|"
    )
    for name, promoters, design in plans:
        found = design["share_found"] * sites * promoters / count
        reads = _rounded(design["reads"] * promoters / count / 1e6)
        yield (
            f"| {name} | {promoters:,} | {design['size']:,} | {100 * design['mutation_rate']:g}%"
            f" | {design['barcodes']:g} | {reads} | {design['share_found']:.0%} | {found:.0f} |"
        )


def _neighbouring_designs(power: DiscoveryPower) -> Iterator[str]:
    best, designs = power.best(), power.designs
    same: pd.DataFrame = designs[
        ~designs["doubled"] & (designs[["size", "depth"]] == best[["size", "depth"]]).all(axis=1)
    ]
    sentences = []
    for key, other, lead, template in (
        ("mutation_rate", "barcodes", "At other mutation rates", "{:.3g}% mutated"),
        ("barcodes", "mutation_rate", "With fewer or more barcodes", "{:g} of them"),
    ):
        neighbours = same[(same[other] == best[other]) & (same[key] != best[key])]
        values = neighbours[key] * (100 if key == "mutation_rate" else 1)
        pairs = [
            f"{s:.0%} with {template.format(v)}"
            for v, s in zip(values, neighbours["share_found"], strict=True)
        ]
        sentences += [f"{lead}, the share found is {', '.join(pairs)}."] if pairs else []
    if sentences:
        yield " ".join([*sentences, "A difference of a few points may be chance."])


def _by_rate(power: DiscoveryPower) -> Iterator[str]:
    """Rates that find as many sites in all can find different kinds."""
    best, designs = power.best(), power.designs[~power.designs["doubled"]]
    alike = ["size", "depth", "barcodes"]
    rates = designs[(designs[alike] == best[alike]).all(axis=1)]
    if len(rates) > 1:
        kinds = sorted(set(power.outcomes["kind"]), key=lambda kind: (kind == RNAP, kind))
        lines = [f"| Bases mutated | {' | '.join(kinds)} |", "|---" * (len(kinds) + 1) + "|"]
        for design in rates.to_dict("records"):
            found = (f"{design[f'share_{kind.lower()}']:.0%}" for kind in kinds)
            lines.append(f"| {100 * design['mutation_rate']:g}% | {' | '.join(found)} |")
        yield "The mutation rate also decides which kinds of site you find:"
        yield "\n".join(lines)


def _command(power: DiscoveryPower) -> str:
    best, model = power.best(), scenario_at(power.cube)
    changes: dict[str, Any] = {
        path: value
        for path, value in recipe(power.cube)[0].sweep["set"].items()
        if path.startswith("library")
    } | {
        "library.size": int(best["size"]) - 1,
        "library.mutation_rate": best["mutation_rate"],
    }
    words = ["mprasweep", "library", "--promoters", "promoters.fa"]
    return shlex.join(
        [*words, "--tss", str(model.tss), *set_arguments(changes), "--out", "pool.csv"]
    )
