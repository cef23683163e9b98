import pandas as pd
import xarray as xr

from support import STUDY_NAMES, run, write_study


def test_names_stay_text_and_a_rerun_does_only_what_changed(tmp_path):
    command, out = write_study(tmp_path), tmp_path / "my study"
    assert "4 of 5 tables were used" in run(*command, cwd=tmp_path)
    assert xr.load_dataset(out / "study.nc")["promoter"].values.tolist() == list(STUDY_NAMES)
    differences = pd.read_csv(out / "differences.csv", dtype=str, keep_default_na=False)
    assert set(differences["promoter"]) == {f"'{STUDY_NAMES[0]}", STUDY_NAMES[1]}
    assert set(differences["condition"] + differences["reference"]) == {"'+IPTG <b>NA"}

    def stamps():
        return {
            file: file.stat().st_mtime_ns
            for file in [*out.glob("work/promoters/*"), out / "study.nc"]
        }

    before, table = stamps(), tmp_path / "my tables" / "3.csv"
    table.touch()
    run(*command, cwd=tmp_path)
    assert stamps() == before
    pd.read_csv(table)[:2000].to_csv(table)
    run(*command, cwd=tmp_path)
    assert (len(stamps()), len(stamps().items() & before.items())) == (3, 1)
    assert pd.read_csv(out / "quality.csv")["rows"][3] == 2000
