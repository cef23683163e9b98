"""Settings that are legal, but unlikely to be what was meant. They earn a warning."""

from collections.abc import Iterator

from mprasweep.schema.state_names import INACTIVE, RNAP, members
from mprasweep.simulation.model import Model


def about_model(model: Model) -> Iterator[str]:
    settings, layout = model.settings, model.layout
    for name in model.architecture.present:
        site = layout.sites[name].span
        if not any(r.start < site.stop and site.start < r.stop for r in layout.regions.values()):
            yield (
                f"no region touches the site of {name}, so its signal counts as noise; add"
                f" `regions: {{{name}: {name}}}`"
            )
    window = model.mutagenesis.window
    for name in model.architecture.present:
        site, scans = layout.sites[name].span, layout.sites[name].scan
        if not scans and (site.stop <= window.start or window.stop <= site.start):
            yield f"the site of {name} lies outside library.window, so it cannot be seen"
    # Unrelated DNA differs at three bases in four.
    if model.mutagenesis.mutations > 0.6 * len(model.wild_type) and settings.library.fasta:
        yield f"the variants of {settings.library.fasta} are unlike the promoter; check the strand"
    for pair, energy in settings.interactions.items():
        if energy and members(pair.replace(INACTIVE, "")) in map(members, settings.exclusions):
            yield f"interactions.{pair} has no effect, as exclusions forbids that pair"
    for pair in settings.loops:
        if members(pair) in map(members, settings.exclusions):
            yield f"loops.{pair} has no effect, as exclusions forbids that pair"
    yield from about_meaning(model)


def about_meaning(model: Model) -> Iterator[str]:
    """Those that change `p_bound` itself, and so are due wherever a scenario is used."""
    for name, factor in model.settings.factors.items():
        if factor.matrix.name == RNAP and name != RNAP and factor.transcribes is None:
            yield (
                f"{name} has RNAP's matrix, but never transcribes; add `transcribes: 1` to it, or"
                " `transcribes: 0` if that is meant"
            )
    for name in _idle_factors(model):
        yield (
            f"{name} has no effect on expression, as no rule ties it to RNAP; add `exclusions:"
            f" [{RNAP}+{name}]` if it represses, or `interactions: {{{RNAP}+{name}: -3}}` if it"
            " activates"
        )
    yield from (each["warning"] for each in model.matrices.values() if "warning" in each)


def _idle_factors(model: Model) -> list[str]:
    """Those that no chain of rules leads from to a factor that transcribes."""
    settings = model.settings
    rules = *settings.exclusions, *settings.interactions, *settings.loops, *settings.silent
    groups = [
        set(members(rule.replace(">", "+").replace(INACTIVE, "")))
        for rule in (*rules, *settings.drive)
    ]
    # A second RNAP that does not transcribe has a warning of its own.
    tied = {*settings.rates, *(n for n, f in settings.factors.items() if f.matrix.name == RNAP)}
    for _ in settings.factors:
        tied = tied.union(*(group for group in groups if group & tied))
    return [name for name in model.architecture.present if name not in tied]
