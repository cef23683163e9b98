"""The usual names of columns, as `column_name` spells them. Earlier ones are preferred."""

import re

SEQUENCE = (
    *("seq", "x", "promoter_variant", "sequence", "nt_seq", "nt_sequence", "dna_seq"),
    *("dna_sequence", "variant_seq", "variant_sequence", "oligo_seq", "oligo_sequence"),
    *("promoter_seq", "promoter_sequence", "insert_seq", "insert_sequence", "sequences", "seqs"),
)
# These may hold the bases, or a name to look up.
NAMES = (
    *("oligo_name", "variant_name", "oligo_id", "variant_id", "seq_id", "oligo", "variant"),
    *("insert", "name", "id"),
)
MUTATIONS = (
    *("hgvs_nt", "hgvs", "mutations", "mutation", "substitutions", "nt_substitutions", "muts"),
    *("mutant", "genotype"),
)
BARCODE = ("barcode", "barcodes", "bc", "tag", "tags", "barcode_seq", "barcode_sequence")
# How many barcodes a row sums, as MPRAsnakeflow and MPRAflow write it.
BARCODE_COUNT = ("n_bc", "n_obs_bc", "n_barcodes", "num_barcodes", "barcodes", "barcode_count")
EXPRESSION = (
    *("expression", "norm_ct_1", "y", "ratio", "rna_dna", "rna_dna_ratio", "activity"),
    *("fold_change", "mean_bin", "fluorescence"),
)
PROMOTER = ("gene", "promoter", "gene_name", "promoter_name", "operon")
CONDITION = (
    *("condition", "conditions", "growth_condition", "treatment", "medium", "media", "strain"),
)
REPLICATE = ("replicate", "rep", "biological_replicate", "bio_rep", "batch", "lane")
SUBLIBRARY = ("sublibrary", "sub_library", "subpool", "pool", "run", "sequencing_run")
SUBSET, TEST = ("set", "split"), "test"  # as MAVE-NN marks the rows that a fit must not see
BIN, COUNT = ("bin", "gate", "sort_bin"), ("ct", "count", "counts", "reads", "read_count", "n")
UNSORTED = ("unsorted", "library", "input")

NUMBERED = re.compile(r"(?:(.*)_)?(?:ct|bin|gate)_?([0-9]{1,3})(?:_(.*))?")
MOLECULE = re.compile(r"(?:(.*)_)?([pg]?dna|plasmid|m?rna|cdna)_?(.*)")
ANY_COUNT = re.compile(r"(^|_)(ct|counts?|n?reads?|umis?|freq|frequency|support|coverage)(_|$)|^n$")


def is_bin_or_molecule(name: str) -> bool:
    return bool(NUMBERED.fullmatch(name) or MOLECULE.fullmatch(name))
