import mprasweep
from mprasweep.files.motifs import read_motifs


def test_the_example_motifs_name_the_example_repressor_among_decoys(tmp_path):
    printed = mprasweep.write_starter(tmp_path, study=True)
    motifs = tmp_path / "motifs.meme"
    assert f"--motifs {motifs}" in printed
    assert sum(motif.names[0].startswith("decoy") for motif in read_motifs(motifs)) == 4
    sites = mprasweep.call_sites(tmp_path / "repressed_control.csv", tss=115, motifs=motifs)
    assert set(sites["factor"].dropna()) - {""} == {"LacI"}
