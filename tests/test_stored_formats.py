"""What a release has written, kept as it was in tests/stored. Every later release must open it."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import periodyn

STORED = Path(__file__).with_name("stored")
MODEL = """
seasons 2; var y; varexo e; parameters(seasonal) level; level = 0;
model(linear); y = level + e; end;
shocks; var e; stderr [1, 2]; end;
varobs y;
estimated_params; level[1], normal_pdf, 0, 1; level[2], normal_pdf, 1, 0.5; end;
"""


def chains(folder, draws):
    data = {"y": [0.8, 3.1, 1.7, 0.2]}
    settings = {"first_season": 1, "warmup": 10, "chains": 1, "workers": 1}
    return periodyn.estimate(periodyn.loads(MODEL), data, draws=draws, checkpoint=folder, **settings).draws


@pytest.mark.filterwarnings("ignore:the chains are too short")
def test_chains_of_format_1_are_kept_and_extended(tmp_path):
    folder = shutil.copytree(STORED / "chains_1", tmp_path / "chains")
    files = sorted(folder.glob("draws-*.npz"))
    saved = np.concatenate([np.load(path)["rows"] for path in files], axis=1)[0, 10:30, :2]
    times = [path.stat().st_mtime_ns for path in files]
    longer = chains(folder, 100)
    assert len(longer) == 100 and np.array_equal(longer[["level[1]", "level[2]"]][:20], saved)
    assert [path.stat().st_mtime_ns for path in files] == times


def test_an_output_folder_of_format_1_is_still_known_as_ours(cli):
    shutil.copytree(STORED / "output_1", "out")
    Path("m.mod").write_text("var y; model; y = 2; end; steady;")
    assert cli("run", "m.mod", "--out", "out", "--figures", "none").status == 0
    assert Path("out/steady_steady_state.csv").read_text().split()[-1] == "1,2.0"
    assert not Path("out/steady_steady_state-2.csv").exists()
