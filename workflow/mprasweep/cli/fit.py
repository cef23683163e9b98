"""`mprasweep fit`."""

import sys
from argparse import Namespace

from mprasweep.api.fits import write_fit
from mprasweep.cli.reading import reading_of
from mprasweep.config.load import Configuration
from mprasweep.errors import InputError, suggest
from mprasweep.fitting import fit as fitting
from mprasweep.fitting.pilot import Pilot
from mprasweep.measured.measurement import Measurement
from mprasweep.measured.reading.columns import TEST
from mprasweep.measured.reading.tables import Part, read_table
from mprasweep.measured.reading.wild_types import WildTypes
from mprasweep.progress import progress
from mprasweep.simulation.model import Model


def fit(options: Namespace) -> None:
    model, parts = _scenario(options), _read(options)
    for warning in parts[0].warnings:
        print(f"warning: {options.table}: {warning}", file=sys.stderr)
    try:
        with progress("rounds of cross-validation") as advance:
            found = fitting.fit(
                Pilot.of(*parts), model, options.tss, options.fix, options.alpha, advance
            )
    except InputError as error:
        raise InputError(f"{options.table}: {error}") from None
    write_fit(found, options.out, options.table.name)
    lines = [f"dropped {count:,} rows with {why}" for why, count in parts[0].dropped.items()]
    lines += ["left the rows marked `test` out of the fit, and scored it on them"] * (
        len(parts) > 1
    )
    print(
        f"{options.table.name}: {found.verdict}",
        *(f"  {line}" for line in [*parts[0].notes, *lines]),
        sep="\n",
    )
    for note in (each for each in found.notes if "is left out, as" in each):
        print(f"  {note}")
    print(found.parameters.round(2).to_string(index_names=False))
    print(f"Open {options.out / 'report.html'}.", end=" " if found.predicts else "\n")
    if found.predicts:
        print(f"Next: mprasweep design {options.out / 'fitted.yaml'}")


def _scenario(options: Namespace) -> Model | None:
    if not (options.config or options.scenario):
        return None
    overrides = {"data": options.data} if options.data else {}
    configuration = Configuration([options.config] if options.config else [], overrides)
    own = configuration.own_names("scenarios")
    if options.scenario is None and len(own) != 1:
        raise InputError(
            f"{options.config}: say which scenario to fit, with --scenario. {suggest('', own)}"
        )
    model = configuration.model(name := options.scenario or own[0])
    for warning in configuration.warnings_for(name, {}, model):
        print(f"warning: {warning}", file=sys.stderr)
    return model


def _read(options: Namespace) -> list[Measurement]:
    """The rows to fit, and then any that are marked for testing."""
    seen: set[Part] = set()
    asked = {"promoter": options.promoter, "condition": options.condition}

    def wanted(part: Part) -> bool:
        seen.add(part)
        return all(name in (None, getattr(part, role)) for role, name in asked.items())

    with progress("rows") as advance:
        parts = read_table(
            options.table,
            reading_of(options),
            WildTypes(options.wild_type),
            apart=("subset",),
            wanted=wanted,
            advance=advance,
        )
    for role, name in asked.items():
        if len({getattr(part, role) for part in parts}) > 1 or (not parts and name):
            hint = suggest("", sorted({getattr(part, role) for part in seen} - {""}))
            raise InputError(
                f"{options.table}: a fit takes one {role}; name it with --{role}. {hint}"
            )
    if all(part.subset == TEST for part in parts):
        raise InputError(
            f"{options.table}: it has no rows to fit; check --promoter, --condition and `set`"
        )
    try:
        return [parts[part].finish() for part in sorted(parts, key=lambda part: part.subset)]
    except InputError as error:
        raise InputError(f"{options.table}: {error}") from None
