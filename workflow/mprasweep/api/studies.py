"""Many promoters, conditions and replicates."""

import os
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mprasweep import outputs
from mprasweep.analysis.calling.sites import ALPHA
from mprasweep.analysis.naming.catalogue import NAMING_ALPHA
from mprasweep.api.calls import public
from mprasweep.api.options import READING, WORKFLOW
from mprasweep.api.workflows import launch
from mprasweep.errors import InputError
from mprasweep.files.originals import refuse_to_overwrite
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.study.plan import StudyOptions, StudyPlan, plan_study
from mprasweep.pipeline.jobs.source import source_digest
from mprasweep.progress import progress as show_progress

if TYPE_CHECKING:
    import pandas as pd

    from mprasweep.api.results import Study


@public(
    READING,
    WORKFLOW,
    wild_type="A FASTA file with a record for each promoter; by default, each one's consensus.",
)
def run_study(
    samples: "str | os.PathLike[str] | pd.DataFrame",
    wild_type: str | None = None,
    *,
    tss: int | None = None,
    reference: str | None = None,
    alpha: float = ALPHA,
    min_effect: float = 0.0,
    motifs: str | Path | None = None,
    motif_alpha: float = NAMING_ALPHA,
    out: str | Path | None = None,
    progress: bool = True,
    **options: Any,
) -> "Study | None":
    """Call each promoter's sites in every condition, and find those that differ.

    It works in memory on one core. With `out` it runs the workflow, which uses every core or a
    cluster, writes the report, and keeps its work for the next call.

    Args:
        samples: A sheet with a row for each table: `file`, `promoter`, `condition` and, if wanted,
            `replicate` and `tss`. For a table in several files, give `dna` and `rna` in place of
            `file`, or a row for each `bin`. Files are found from the sheet's folder, or for a
            DataFrame from the current one.

    Returns:
        `sites`, `differences`, `quality` and `factors`, as in the CSV files; `footprints`, as in
        study.nc; and a `plot(promoter)`. None after a dry run.

    Example:
        >>> _ = mprasweep.write_starter("example", study=True)
        >>> study = mprasweep.run_study("example/samples.csv", "example/promoters.fa", tss=115)
        >>> sorted(set(study.differences["promoter"]))
        ['activated', 'repressed']
    """
    reading = ReadOptions(**{key: options.pop(key) for key in READING if key in options})
    # Jobs run in another folder.
    files: dict[str, Any] = {key: str(Path(path).absolute()) for key, path in reading.files.items()}
    reading = replace(reading, **files)
    naming = None if motifs is None else str(Path(motifs).absolute()), motif_alpha
    settings = StudyOptions(reading, tss, reference or "", alpha, min_effect, *naming)
    plan = _plan(samples, wild_type, settings)
    outcome = None
    if out is not None:
        own = (path for each in plan.promoters for sample in each.samples for path in sample.paths)
        tables = map(Path, [*own, *files.values()])
        written = *outputs.STUDY_TABLES, *plan.optional_outputs
        refuse_to_overwrite((Path(out, name) for name in written), tables)
        rules = ["study", outputs.STUDY_PLAN]
        outcome = launch(None, {"paper": False}, rules, out, options, study=asdict(plan))
        if not outcome.built:
            return None
    elif options:
        raise InputError("the workflow needs a folder to work in; give --out")

    from mprasweep.api.results import Study  # a dry run does not wait for pandas
    from mprasweep.lab.study.results import gather

    with show_progress("promoters", len(plan.promoters), progress) as advance:
        return Study(gather(plan, None if out is None else Path(out), advance), outcome)


def _plan(samples: Any, wild_type: str | None, options: StudyOptions) -> StudyPlan:
    source = source_digest("analyse_promoters")
    if isinstance(samples, str | os.PathLike):
        return plan_study(Path(samples), wild_type, options, source)
    if not hasattr(samples, "to_csv"):
        raise InputError(f"expected a sample sheet or its path, not {type(samples).__name__}")
    with tempfile.TemporaryDirectory() as folder:
        samples.convert_dtypes().to_csv(
            sheet := Path(folder, "samples"), index=False, float_format="%.12g"
        )
        try:
            return plan_study(sheet, wild_type, options, source, Path.cwd())
        except InputError as error:
            raise InputError(str(error).replace(str(sheet), "samples, as a sheet")) from None
