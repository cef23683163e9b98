"""What a user is told of a pool."""

from collections.abc import Iterator
from typing import NamedTuple

from mprasweep.errors import counted
from mprasweep.lab.pool.oligos import Pool

_LISTED = 5  # of the positions that screening changed most


class Rate(NamedTuple):
    """The share of a promoter's variants that are mutated at a position, around the screening."""

    promoter: str
    position: int
    before: float
    after: float


def own_sites(pool: Pool) -> Iterator[str]:
    """A warning for each wild type that has an avoided site. One within a flank is meant."""
    left = len(pool.flanks[0])
    for name, tss, library in pool.promoters if pool.screen else ():
        assert pool.screen
        places = [
            f"{site} at {span.start - left - tss:+} to {span.stop - 1 - left - tss:+}"
            for site, span in pool.screen.places(pool.flanked(library.wild_type[None])[0])
            if span.stop > left and span.start < left + library.wild_type.size
        ]
        if places:
            yield (
                f"{name}: the wild type itself has {', '.join(places)}, and so have most of its"
                " variants; change a base there, or clone it with another enzyme"
            )


def rates(pool: Pool) -> Iterator[Rate]:
    for name, tss, library in pool.promoters:
        tally = pool.tallies[name]
        shares = (tally.before / library.size).round(6), (tally.after / max(tally.kept, 1)).round(6)
        for position, pair in enumerate(
            zip(*(each.tolist() for each in shares), strict=True), -tss
        ):
            yield Rate(name, position, *pair)


def summary(pool: Pool) -> str:
    """Of a pool that has been drawn."""
    tallies, longest = pool.tallies.values(), max(map(pool.length, pool.promoters))
    kept = sum(tally.kept for tally in tallies)
    mean = sum(tally.after.sum() for tally in tallies) / max(kept, 1)
    mutations = f"with {mean:.3g} mutations each on average"
    primers = "" if any(pool.flanks) else " Add your own primer sites, or give --flanks."
    if not pool.screen:
        return f"{kept:,} variants of {longest} bp, {mutations}.{primers}"
    lines = [
        f"{kept + len(tallies):,} oligos, the longest of {longest} bases. They are the wild type of"
        f" {counted(len(tallies), 'promoter')} and {kept:,} variants, {mutations}.{primers}"
    ]
    with_site, repeated = sum(t.with_site for t in tallies), sum(t.repeated for t in tallies)
    if not with_site + repeated:
        return f"{lines[0]}\nScreening changed no variant, and so no position's mutation rate."
    lost = pool.size - kept
    lines += [
        f"Screening took out {with_site:,} variants that gained an avoided site, and {repeated:,}"
        f" repeats. {with_site + repeated - lost:,} were drawn again"
        + f", and {lost:,} have no replacement" * bool(lost)
        + ".",
        "The mutation rate changed most at these positions:",
    ]
    for each in sorted(rates(pool), key=lambda rate: -abs(rate.after - rate.before))[:_LISTED]:
        lines.append(f"  {each.promoter} {each.position:+}: {each.before:.1%} to {each.after:.1%}")
    return "\n".join(lines)
