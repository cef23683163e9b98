"""The largest inputs that are accepted. config/README.md lists them from here."""

from typing import NamedTuple

from mprasweep.errors import SettingError


class Limit(NamedTuple):
    most: int
    what: str

    @property
    def passed(self) -> str:
        return f"past the limit of {self.most:,} {self.what}"

    def check(self, amount: float, key: str = "") -> None:
        if amount > self.most:
            raise SettingError(key, f"{self.passed}; use fewer")


PROMOTER_LENGTH = Limit(5_000, "bases in a promoter (promoter length)")
LIBRARY_SIZE = Limit(10_000_000, "variants in a library (library size)")
BARCODES = Limit(50_000_000, "barcodes in a library (library size times barcodes)")
MISREAD_BASES = Limit(
    20_000_000, "misread bases in a dataset (barcodes times length times error rate)"
)
LISTED_BASES = Limit(50_000_000, "bases in the FASTA file of a library")
FACTORS = Limit(16, "factors in a scenario")
STATES = Limit(65_536, "states of a promoter")
DRIVEN_STATES = Limit(128, "states of a promoter with a drive")
AXES = Limit(12, "axes in a sweep")
AXIS_VALUES = Limit(100_000, "values on an axis")
SAMPLED_POINTS = Limit(
    200_000, "points on a sampled axis (with `saltelli`, samples times settings + 2)"
)
ENSEMBLE_PROMOTERS = Limit(10_000, "promoters drawn from an ensemble")
VARIED = Limit(100, "settings that vary along one axis")
GRID_POINTS = Limit(10_000_000, "grid points in a sweep (grid size)")
GRID_CORNERS = Limit(100_000, "combinations of a grid's cases, words and numeric axes' ends")
REPLICATES = Limit(100_000, "replicates")
DATASETS = Limit(100_000_000, "datasets in a sweep (grid size times replicates)")
BYTES_IN_MEMORY = Limit(
    4_000_000_000, "bytes in the cube of `run_sweep` (`mprasweep run` has none)"
)
SHARDS = Limit(10_000, "shards in a sweep")
FIGURE_PAGES = Limit(50, "pages in a figure")
MOTIFS = Limit(5_000, "motifs in a file")
MOTIF_WIDTH = Limit(100, "positions in a motif that names sites")
MOTIF_BYTES = Limit(20_000_000, "bytes in a file of motifs")
SEQUENCE_BYTES = Limit(100_000_000, "bytes in the file of a promoter")
TABLE_ROWS = Limit(50_000_000, "rows in a measured table")
MAPPED_BARCODES = Limit(20_000_000, "rows in a map of barcodes")
TABLE_PARTS = Limit(20_000, "promoters times conditions in one measured table")
FITTED_VARIANTS = Limit(2_000_000, "variants in a fit")
FITTED_STATES = Limit(1024, "states of a promoter in a fit")
STUDY_TABLES = Limit(100_000, "tables in a study")
STUDY_PROMOTERS = Limit(10_000, "promoters in a study")
STUDY_CONDITIONS = Limit(200, "conditions in a study")
STUDY_CELLS = Limit(20_000_000, "promoters times conditions times positions in a study")
STUDY_REPLICATES = Limit(100, "replicates of a promoter in one condition")
CONFIG_BYTES = Limit(2_000_000, "bytes in a config file (config size)")
CONFIG_VALUES = Limit(500_000, "values in a config file, with aliases expanded (config size)")
NESTING = Limit(32, "levels of nesting in a config file, or of `extends`")
