"""No command writes over a file that it reads."""

from pathlib import Path

import pytest

import mprasweep

MODEL = mprasweep.scenario("simple_repression", {"assay": "reg_seq", "library.size": 1500})
TABLE = mprasweep.simulate(MODEL).to_csv(index=False)
FILES = {
    "my.yaml": """
scenarios:
  mine:
    extends: simple_repression
    promoter: {file: mine.fasta, tss: 115}
    factors: {repressor: {matrix: repressor_matrix.csv}}
""",
    "mine.fasta": f">mine\n{MODEL.wild_type}\n",
    "repressor_matrix.csv": "A,C,G,T\n" + "0.5,1.5,0,2\n" * 21,
    "samples.csv": "file,promoter,condition\nquality.csv,lac,LB\n",
    **dict.fromkeys(["t.csv", "sites.csv", "quality.csv", "parameters.csv"], TABLE),
}


def contents():
    return {path.name: path.read_text() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("library mine --config my.yaml --out mine.fasta", "mine.fasta"),
        ("library mine --config my.yaml --out my.yaml", "my.yaml"),
        ("library mine --config my.yaml --out linked/mine.fasta", "mine.fasta"),
        ("simulate mine --config my.yaml --out repressor_matrix.csv", "repressor_matrix.csv"),
        ("footprint sites.csv --out .", "sites.csv"),
        ("fit t.csv --config my.yaml --out .", "repressor_matrix.csv"),
        ("fit parameters.csv --tss 115 --out .", "parameters.csv"),
        ("study samples.csv --out .", "quality.csv"),
    ],
)
def test_an_output_that_is_an_input_is_refused(cli, command, file):
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("linked").symlink_to(".")
    with pytest.raises(SystemExit, match=f"{file} is one of this command's inputs.*--out"):
        cli(*command.split())
    assert contents() == FILES


def test_what_an_earlier_command_read_can_be_written_again(cli):
    cli("simulate", "simple_repression", "--out", "t.csv")
    cli("footprint", "t.csv", "--out", ".")
    cli("simulate", "simple_repression", "--set", "library.size=50", "--out", "t.csv")
    assert len(Path("t.csv").read_text().splitlines()) == 51


def test_an_earlier_fits_matrix_is_kept_and_named(cli):
    Path("t.csv").write_text(TABLE)
    Path("own_matrix.csv").write_text(FILES["repressor_matrix.csv"])
    assert not cli("fit", "t.csv", "--scenario", "simple_repression", "--out", ".").err
    said = cli("fit", "t.csv", "--scenario", "constitutive", "--out", ".").err
    assert "repressor_matrix.csv is from an earlier fit" in said
    assert "own_matrix" not in said
    assert "rnap_matrix" not in said
    assert Path("repressor_matrix.csv").exists()
