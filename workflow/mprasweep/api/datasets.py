"""One simulated dataset."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from mprasweep.api.calls import public
from mprasweep.api.options import OF_A_NAME, OPTIONS
from mprasweep.api.scenarios import dataset_of
from mprasweep.files.atomic import text_output
from mprasweep.files.names import check_text_name, delimiter_for
from mprasweep.files.originals import refuse_to_overwrite
from mprasweep.progress import progress
from mprasweep.simulation.export import count_columns, simulated_table, table_blocks

if TYPE_CHECKING:
    import pandas as pd

_OF_A_CUBE = {"at": OPTIONS["at"]}


@public(OF_A_NAME, _OF_A_CUBE)
def simulate(
    scenario: Any, seed: int | None = None, replicate: int = 0, **options: Any
) -> "pd.DataFrame":
    """One dataset, as a lab would get it. A sweep with this seed draws the same.

    Args:
        scenario: From `mprasweep.scenario`; or a scenario's name; or a cube or its path, with `at`.

    Returns:
        A row for each barcode: `seq`, and `ct_0` (DNA) and `ct_1` (RNA) or Sort-Seq bins from
        `ct_1`. Its `attrs` have the `wild_type` and the `tss`.

    Example:
        >>> mprasweep.simulate("simple_repression", seed=1, changes={"library.size": 300}).shape
        (300, 3)
    """
    return simulated_table(*dataset_of(scenario, seed, replicate, options))


@public(
    OF_A_NAME,
    _OF_A_CUBE,
    out="A .csv or .tsv file, or either with .gz. Without one, the table is printed.",
)
def write_dataset(
    scenario: Any,
    out: str | Path | None,
    seed: int | None = None,
    replicate: int = 0,
    **options: Any,
) -> str:
    """Write the table of `simulate`, a little at a time, so that it may be of any size.

    Args:
        scenario: As for `simulate`.

    Returns:
        Some lines that say what was written.

    Example:
        >>> print(mprasweep.write_dataset("simple_repression", "simulated.csv"))
        Wrote simulated.csv. Its start site is at index 115, and its wild type is
        ACAGG...
    """
    model, *draws = dataset_of(scenario, seed, replicate, options)
    if path := Path(out) if out else None:
        check_text_name(path, ".csv, .tsv or .gz")
        refuse_to_overwrite([path])
    mark = delimiter_for(path)
    with text_output(path) as file, progress("rows") as advance:
        file.write(mark.join(["seq", *count_columns(model)]) + "\n")
        for sequences, counts in table_blocks(model, *draws):
            rows = zip(sequences, *(map(str, column) for column in counts.T.tolist()), strict=True)
            file.writelines(mark.join(row) + "\n" for row in rows)
            advance(len(sequences))
    start = f"Its start site is at index {model.tss}"
    return f"Wrote {out}. {start}, and its wild type is\n{model.wild_type}"
