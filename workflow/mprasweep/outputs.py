"""The name of every file that is written, below its folder, for rules and commands."""

from pathlib import Path

RESULTS = "results"

PLAN, SWEEP_PLAN = "plans/{name}.json", "plans/sweeps/{sweep}.json"
FIGURE_PLAN, DIAGRAM_PLAN = "plans/figures/{figure}.json", "plans/diagrams/{scenario}.json"
SHARDS = "shards/{sweep}/{digest}"
SHARD = SHARDS + "/{datasets}.npz"
CUBE = "cubes/{sweep}.nc"
KEPT, KEPT_CUBE = "kept/{path}", "kept/{sweep}-{digest}.nc"
TABLE, PLOT = "tables/{sweep}.csv", "plots/{sweep}.png"
FIGURE, FIGURE_PDF = "figures/{figure}.png", "figures/{figure}.pdf"
DIAGRAM, DIAGRAM_PDF = "diagrams/{scenario}.png", "diagrams/{scenario}.pdf"
INDICES, INDICES_PLOT = "sensitivity/{sweep}.csv", "sensitivity/{sweep}.png"
EXPLORER, CLAIMS = "explorer.html", "claims.md"
ADVICE, POWER, POWER_NOISIER = "design/design.md", "design/power.csv", "design/power_noisier.csv"
DISCOVERY, SEARCHED = "design/discovery.csv", "design/searched.nc"
DESIGN_FIGURES = "design/design.pdf", "design/design.png"
FOLDERS = "plans", "shards", "cubes", "tables", "plots", "figures", "diagrams", "design", "logs"

# Of `footprint`, `study` and `fit`.
SITES, REPORT = "sites.csv", "report.html"
FOOTPRINT, FOOTPRINT_TABLE = "footprint.nc", "footprint.csv"
EXPRESSION = "expression.csv"
FOOTPRINT_FIGURES = "footprint.pdf", "footprint.png"
STUDY, STUDY_TABLES = "study.nc", (SITES, "differences.csv", "quality.csv")
WORK, STUDY_PLAN = "work", "work/plans/study.json"
FINDINGS = "work/promoters/{digest}.npz"
BATCH = "work/batches/{digest}.txt"
FACTORS, BED, GFF = "factors.csv", "sites.bed", "sites.gff3"
PICTURES = "promoters/{promoter}.pdf", "promoters/{promoter}.png"
DRAWN = "work/pictures/{digest}.pdf", "work/pictures/{digest}.png"
DRAWN_LOGOS = "work/logos/{digest}.png"
FITTED, PARAMETERS, MATRIX = "fitted.yaml", "parameters.csv", "{factor}_matrix.csv"
FIT_FIGURES = "fit.pdf", "fit.png"

# Of `library`.
RATES = "{pool}.rates.csv"


def folder_of(plan: Path) -> Path:
    """The folder of results that a plan lies in."""
    return next(parent for parent in plan.parents if parent.name == "plans").parent
