import numpy as np
import pandas as pd
import pytest

from mprasweep import InputError
from mprasweep.files.fasta import Records
from mprasweep.files.matrices import read_matrix

VALUES = np.random.default_rng(0).normal(0, 2, (6, 4)).round(3)
TABLE = pd.DataFrame(VALUES, pd.RangeIndex(6, name="pos"), list("ACGT"))
SAVED = {
    "bare.txt": lambda path: np.savetxt(path, VALUES, header="energies, in kT"),
    "bare_transposed.txt": lambda path: np.savetxt(path, VALUES.T, delimiter=","),
    "commented_header.txt": lambda path: np.savetxt(path, VALUES[:, ::-1], header="T G C A"),
    "pandas.csv": pd.DataFrame(VALUES).to_csv,
    "plain.csv": TABLE.to_csv,
    "numbered.csv": lambda path: TABLE.to_csv(path, header=False),
    "reordered.tsv": lambda path: TABLE[list("TAGC")].add_prefix("par_").to_csv(path, sep="\t"),
    "rows_shuffled.csv": TABLE[::-1].to_csv,
    "extra_columns.csv": TABLE.rename(columns=str.lower).assign(note="a, b", wt="A").to_csv,
    "named.csv": TABLE[list("TGCA")]
    .set_axis(["Thymine", "Guanine", "Cytosine", "Adenine"], axis=1)
    .to_csv,
    "with_errors.csv": TABLE[list("GATC")]
    .add_prefix("dG")
    .join(TABLE.add_suffix("_sd") * 0)
    .to_csv,
    "transposed.csv": TABLE[list("GTAC")].T.to_csv,
    "european.csv": lambda path: TABLE.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "spaced_commas.txt": lambda path: TABLE.to_csv(path, sep=" ", decimal=","),
    "from_r.txt": lambda path: TABLE[list("CAGT")].to_csv(path, sep=" ", index_label=False),
    "titled.csv": lambda path: path.write_text(f"My matrix\n\n# a comment\n{TABLE.to_csv()}\n"),
    "zipped.csv.gz": TABLE.to_csv,
    "book.xlsx": lambda path: TABLE.to_excel(path, startrow=2, startcol=1),
    "transposed.xlsx": TABLE.T.to_excel,
    "indented_transposed.xlsx": lambda path: TABLE[list("TGCA")].T.to_excel(path, startcol=1),
    "array.npy": lambda path: np.save(path, VALUES.T),
    "replicates.npy": lambda path: np.save(path, [VALUES - 1, VALUES + 1]),
}


@pytest.mark.parametrize("name", SAVED)
def test_every_saved_form_gives_the_same_matrix(tmp_path, name):
    SAVED[name](tmp_path / name)
    np.testing.assert_allclose(read_matrix(tmp_path / name), VALUES, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no numbers"),
        ("A,C,G,T\n1,2,3,4\n1,x,3,4", "row 3: 'x' in column C"),
        ("A,C,G,T\n1,2,3,4\n1,2,3", "row 3: column T lacks"),
        ("A,C,G,G\n1,2,3,4", "row 1: the header"),
        ("w,x,y,z\n" + "1,2,3,4\n" * 5, "row 1: the header"),
        (
            "# columns are A, T, G, C in turn\n" + "1 2 3 4\n" * 5,
            "row 1: this hints at another order",
        ),
        ("1,2,3,4\nA,C,G,T\n1,2,3,4", "row 1: these numbers stand above"),
        ("A 1 2\nC 1 2\nG 1 2\nT 1 2\nN 1 2", "row 5: this row is of none"),
        ("1 2 3 4\n1 2 3", "row 2: it has 3 cells"),
        ("0,1,2,3\n" + "0.5,1,2,3\n" * 5, "row 1: this may be a header"),
        ("1 2 3\n" * 5, "5 × 3"),
        ("1 2 3 4\n" * 4, "both ways"),
        ("pos,A,C,G,T\n0,1,2,3,4\n2,1,2,3,4", "row 3: position 2 follows 0"),
        ("A;C;G;T\n1,234;2;3;4", "thousands"),
    ],
)
def test_unclear_matrices_are_refused(tmp_path, text, message):
    (tmp_path / "m.txt").write_text(text)
    with pytest.raises(InputError, match=f"m.txt.*{message}"):
        read_matrix(tmp_path / "m.txt")


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "m.npy", np.array([{}], dtype=object))
    with pytest.raises(InputError, match="numbers only"):
        read_matrix(tmp_path / "m.npy")


@pytest.mark.parametrize(
    ("text", "message"),
    [(">a\nAC\n>b\nGT", "2 records"), (">a\nAC\nGN", "line 3"), (">a", "no sequence")],
)
def test_unclear_fasta_is_refused(tmp_path, text, message):
    (tmp_path / "p.fa").write_text(text)
    with pytest.raises(InputError, match=message):
        Records(tmp_path / "p.fa").sequence()
