"""A study's sites on the genome, as BED and GFF3."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from mprasweep.lab.measured.factors import pieces_of
from mprasweep.lab.study.plan import StudyPlan
from mprasweep.lab.study.results import Results

BED_HEAD, GFF_HEAD = "# mprasweep sites\n", "##gff-version 3\n# mprasweep sites\n"
_TOP_SCORE, _PER_LOG2 = 1000, 500  # BED's scores end at 1000, which a fourfold effect gets


class Feature(NamedTuple):
    """`start` and `stop` are as in BED."""

    sequence: str
    start: int
    stop: int
    strand: str
    name: str
    facts: dict[str, Any]


def features(plan: StudyPlan, results: Results) -> list[Feature]:
    """Each site once, with its largest effect. The pieces of a named site are one."""
    return sorted(_features(plan, results), key=lambda each: each[:3])


def _features(plan: StudyPlan, results: Results) -> Iterator[Feature]:
    promoters = {each.name: each for each in plan.promoters}
    for name, sites in results.sites.groupby("promoter"):
        if (locus := (promoter := promoters[str(name)]).locus) is None:
            continue
        factors = results.factors[results.factors["promoter"] == name].to_dict("records")
        groups = [(each, sites[pieces_of(each, sites)]) for each in factors]
        nameless = sites[sites["factor"] == ""] if factors else sites
        groups += [
            ({"start": a, "end": b}, own) for (a, b), own in nameless.groupby(["start", "end"])
        ]
        for site, own in groups:
            best, tss = own.iloc[int(own["effect"].abs().fillna(0).argmax())], promoter.tss or 0
            strand = (
                "+-"[locus.reverse != (site["strand"] == "reverse")] if "strand" in site else "."
            )
            facts = {"promoter": name, **best[["kind", "direction", "effect", "p_value"]]}
            facts["conditions"] = list(own["condition"].unique())
            span = locus.part(site["start"] + tss, site["end"] + 1 + tss)
            label = f"{name}_{site.get('factor', best['kind'])}"
            yield Feature(locus.sequence, *span, strand, label, facts)


def bed(found: list[Feature]) -> str:
    def line(each: Feature) -> str:
        score = round(min(_TOP_SCORE, _PER_LOG2 * abs(each.facts["effect"])))
        cells = *each[:3], "_".join(each.name.split()), score, each.strand
        return "\t".join(map(str, cells)) + "\n"

    return BED_HEAD + "".join(map(line, found))


def gff(found: list[Feature]) -> str:
    def value(fact: Any) -> str:
        if isinstance(fact, list):
            return ",".join(map(value, fact))
        return f"{fact:.3g}" if isinstance(fact, float) else quote(fact, safe=" +:()/'")

    def line(number: int, each: Feature) -> str:
        facts = {"ID": f"site{number}", "Name": each.name} | each.facts
        cells = (
            *(quote(each.sequence, safe=".:^*$@!+_?-|"), "mprasweep", "protein_binding_site"),
            *(each.start + 1, each.stop, ".", each.strand, "."),
            ";".join(f"{key}={value(fact)}" for key, fact in facts.items()),
        )
        return "\t".join(map(str, cells)) + "\n"

    return GFF_HEAD + "".join(line(number, each) for number, each in enumerate(found, 1))
