"""The pool of oligos to order."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mprasweep import dna, limits, outputs
from mprasweep.api.calls import public, spelt
from mprasweep.api.options import OF_A_NAME, POOL
from mprasweep.api.scenarios import configuration_of, dataset_of
from mprasweep.errors import InputError, SettingError, warn
from mprasweep.files.atomic import text_output
from mprasweep.files.names import check_text_name, delimiter_for
from mprasweep.files.originals import refuse_to_overwrite
from mprasweep.files.pools import is_sheet
from mprasweep.files.promoters import read_promoters
from mprasweep.files.sheets import as_text
from mprasweep.lab.pool import report
from mprasweep.lab.pool.oligos import Oligo, Pool, PoolPromoter
from mprasweep.lab.pool.screen import Screen
from mprasweep.progress import progress
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Library
from mprasweep.schema.validation import validate
from mprasweep.simulation.library.kinds import mutagenesis

if TYPE_CHECKING:
    import pandas as pd


@public(OF_A_NAME, POOL)
def draw_library(
    scenario: Any = None, seed: int | None = None, replicate: int = 0, **options: Any
) -> "pd.DataFrame":
    """The pool to order: the variants that `simulate` draws with the same seed.

    With `promoters`, `flanks` or `avoid` it is screened: each promoter gets its wild type as a
    control, and a variant that repeats another, or gains an avoided site, is drawn again.

    Args:
        scenario: From `mprasweep.scenario`, or a scenario's name. `promoters` needs none.

    Returns:
        A row for each oligo: its `name`, its `sequence`, its `mutations`, such as `T-35A`, and
        with `promoters` its `promoter`. `attrs["summary"]` says what the screening did.

    Example:
        >>> pool = mprasweep.draw_library("simple_repression", changes={"library.kind": "singles"})
        >>> pool.loc[0, ["name", "mutations"]].tolist(), len(pool)
        (['variant_1', 'A-115C'], 480)
    """
    import pandas as pd  # the command does not wait for it

    pool = _pool(scenario, seed, replicate, options)
    table = pd.DataFrame(_oligos(pool), columns=list(Oligo._fields))
    table.attrs["summary"] = spelt(report.summary(pool))
    return table if "promoters" in options else table.drop(columns="promoter")


@public(
    OF_A_NAME,
    POOL,
    out="A FASTA file, or a .csv or .tsv file of names and sequences. Without one, the pool is"
    " printed. A screened pool's mutation rates go beside it, in NAME.rates.csv.",
)
def write_library(
    scenario: Any = None,
    out: str | Path | None = None,
    seed: int | None = None,
    replicate: int = 0,
    **options: Any,
) -> str:
    """Write the pool of `draw_library`, a little at a time.

    Args:
        scenario: As for `draw_library`.

    Returns:
        Some lines that say what was written.

    Example:
        >>> print(mprasweep.write_library("simple_repression", "pool.fasta"))
        Wrote pool.fasta: 5,000 variants of 160 bp, with 16 mutations each on average...
    """
    pool, path = _pool(scenario, seed, replicate, options), Path(out) if out else None
    if path:
        check_text_name(path, ".fasta, .csv or .tsv")
    rates = None
    if path and pool.screen:
        rates = path.with_name(outputs.RATES.format(pool=Path(path.name.removesuffix(".gz")).stem))
    refuse_to_overwrite(list(filter(None, (path, rates))))
    with text_output(path) as file:
        if path and is_sheet(path):
            sheet = csv.writer(file, delimiter=delimiter_for(path), lineterminator="\n")
            sheet.writerow(Oligo._fields[:2])
            sheet.writerows((as_text(each.name), each.sequence) for each in _oligos(pool))
        else:
            file.writelines(f">{o.name} {o.mutations}\n{o.sequence}\n" for o in _oligos(pool))
    if rates:
        with text_output(rates) as file:
            rows = ((as_text(each.promoter), *each[1:]) for each in report.rates(pool))
            csv.writer(file, lineterminator="\n").writerows([report.Rate._fields, *rows])
    beside = f"\n{rates} has every position's rate before and after screening." * bool(rates)
    return f"Wrote {out}: {spelt(report.summary(pool))}{beside}"


def _oligos(pool: Pool) -> Iterator[Oligo]:
    with progress("variants", pool.size) as advance:
        yield from pool.oligos(advance)


def _pool(scenario: Any, seed: int | None, replicate: int, options: dict[str, Any]) -> Pool:
    """Checked whole, before any variant is drawn."""
    given = {name: value for name, value in options.items() if name not in POOL}
    file, model = options.get("promoters"), None
    if scenario is not None:
        model, seed, replicate = dataset_of(scenario, seed, replicate, given)
    elif file:
        seed = configuration_of(given.get("config"), seed=seed).config.seed
    else:
        raise InputError("name a scenario, or give a file of wild types with --promoters")
    if file:
        settings = model.settings.library if model else _library(given.get("changes", {}))
        promoters = list(_promoters(file, options.get("tss", 0), settings))
    elif "tss" in options:
        raise InputError("--tss is for a file of promoters; a scenario has a start site of its own")
    else:
        assert model
        promoters = [PoolPromoter("variant", model.tss, model.mutagenesis)]

    screened = bool(options.keys() & {"promoters", "flanks", "avoid"})
    screen = Screen(filter(None, _words(options.get("avoid", ())))) if screened else None
    pool = Pool(promoters, seed or 0, replicate, _flanks(options.get("flanks", ("", ""))), screen)
    limits.LIBRARY_SIZE.check(pool.size, "library.size")
    longest = max(promoters, key=pool.length)
    if pool.length(longest) > options.get("max_length", float("inf")):
        raise InputError(
            f"--max-length: {longest.name} has oligos of {pool.length(longest)} bases, flanks"
            f" included, which is over {options['max_length']}; shorten the promoter or the flanks"
        )
    for warning in report.own_sites(pool):
        warn(warning)
    return pool


def _library(changes: dict[str, Any]) -> Library:
    for path in changes:
        if path.partition(".")[0] != "library":
            raise InputError(f"--set: with no scenario, {path} has no use; try library.size=1500")
    return validate(Library, change({}, changes).get("library") or {}, "library")


def _words(given: tuple[str, ...]) -> tuple[str, ...]:
    """From Python too, commas may part them."""
    return tuple(word.strip() for each in given for word in each.split(","))


def _flanks(given: tuple[str, ...]) -> tuple[str, str]:
    if len(given := _words(given)) != 2:
        raise InputError("--flanks: give two sequences, left and right; either may be empty")
    try:
        left, right = (each and dna.clean(each) for each in given)
    except ValueError as error:
        raise InputError(f"--flanks: {error}") from None
    return left, right


def _promoters(file: Path, tss: int, settings: Library) -> Iterator[PoolPromoter]:
    if settings.fasta:
        raise InputError("library.fasta lists one promoter's variants; remove it, or --promoters")
    records, names, sequences = read_promoters(file), set(), dict[str, str]()
    if not records.names():
        raise InputError(f"{file}: it holds no sequence; write each promoter below a `>name` line")
    for title in records.names():
        letters, name = records.record(title)[0], re.sub(r"\s+", "_", title) or "promoter"
        try:
            limits.PROMOTER_LENGTH.check(len(sequence := dna.clean(letters)))
            if name in names:
                raise ValueError("another promoter has this name; rename one")
            if (first := sequences.setdefault(sequence, title)) != title:
                raise ValueError(f"it has the same bases as {first}; keep one")
            if tss >= len(sequence):
                raise ValueError(f"index {tss} is past its {len(sequence)} bases; check --tss")
            yield PoolPromoter(name, tss, mutagenesis(sequence, tss, settings))
        except (ValueError, SettingError) as error:
            raise InputError(f"{file}, {name}: {error}") from None
        names.add(name)
