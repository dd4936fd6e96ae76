"""Chains on a model whose posterior is known: seasonal means with normal priors and known variance."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import periodyn
from periodyn.features.estimation.checkpoints import Checkpoint

MODEL = """
seasons 2; var y; varexo e; parameters(seasonal) level; level = 0;
model(linear); y = level + e; end;
steady_state_model; y = level; end;
shocks; var e; stderr [1, 2]; end;
varobs y;
estimated_params; level[1], normal_pdf, 0, 1; level[2], normal_pdf, 1, 0.5; end;
"""
VALUES = np.array([0.8, 3.1, 1.7, 0.2, 0.9, 2.6, 1.4, 4.0])

pytestmark = pytest.mark.filterwarnings("ignore:the chains are too short")


def estimate(values=VALUES, **settings):
    settings = {"draws": 60, "warmup": 50, "workers": 1} | settings
    return periodyn.estimate(periodyn.loads(MODEL), {"y": values}, first_season=1, **settings)


def test_the_sampler_recovers_a_posterior_known_in_closed_form():
    fit = estimate(draws=1200, warmup=200)
    variance = 1 / np.array([1 + 4 / 1, 4 + 4 / 4])
    mean = variance * (np.array([0, 4]) + VALUES.reshape(4, 2).sum(axis=0) / [1, 4])
    design = np.tile(np.eye(2), (4, 1))
    covariance = design @ np.diag([1, 0.25]) @ design.T + np.diag([1, 4] * 4)
    marginal = multivariate_normal([0, 1] * 4, covariance).logpdf(VALUES)
    np.testing.assert_allclose(fit.mode, mean, atol=1e-5)
    np.testing.assert_allclose(fit.covariance, np.diag(variance), atol=1e-6)
    assert fit.laplace_density == pytest.approx(marginal, abs=1e-6)
    table = fit.table
    assert (abs(table["mean"] - mean) < 3 * np.sqrt(variance / table.ess_bulk)).all()
    np.testing.assert_allclose(table["std"], np.sqrt(variance), rtol=0.12)
    assert (table.r_hat < 1.03).all() and (table.ess_bulk > 150).all()
    assert fit.harmonic_mean_density == pytest.approx(marginal, abs=0.15)
    ahead = fit.forecast(periods=2, draws=150)
    np.testing.assert_allclose(ahead.std.y**2 - [1, 4], variance, rtol=0.35)


def test_chains_keep_to_the_bounds_of_a_row():
    with pytest.warns(periodyn.PeriodynWarning, match="lies on a bound of level"):
        draws = estimate(estimated={"level[1]": (0.1, 0, 0.5, "normal", 0, 1)}).draws["level[1]"]
    assert draws.between(0, 0.5).all() and draws.nunique() > 10


def test_a_seed_gives_the_same_draws_whatever_the_workers():
    serial = estimate().draws
    assert serial.equals(estimate(workers=2).draws)
    assert serial.loc[1].equals(estimate(chains=1).draws.loc[1])
    assert not serial.equals(estimate(seed=1).draws)


def test_an_interrupted_run_resumes_and_gives_the_draws_of_an_unbroken_one(tmp_path, monkeypatch):
    save = Checkpoint.save_round

    def save_then_interrupt(*arguments):
        save(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Checkpoint, "save_round", save_then_interrupt)
        estimate(checkpoint=tmp_path)
    (first,) = tmp_path.glob("draws-*")
    written = first.stat().st_mtime_ns
    assert estimate(checkpoint=tmp_path).draws.equals(estimate().draws)
    assert first.stat().st_mtime_ns == written
    last = max(tmp_path.glob("draws-*"))
    last.write_bytes(last.read_bytes()[:200])
    assert estimate(checkpoint=tmp_path, draws=110).draws.equals(estimate(draws=110).draws)


def test_the_checkpoint_of_another_run_is_refused(tmp_path):
    estimate(checkpoint=tmp_path)
    with pytest.raises(periodyn.UsageError, match="it had seed=0"):
        estimate(checkpoint=tmp_path, seed=1)
    with pytest.raises(periodyn.UsageError, match="model, data or priors were different"):
        estimate(VALUES + 1e-3, checkpoint=tmp_path)
    record = tmp_path / "run.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"version": 2}))
    with pytest.raises(periodyn.DataError, match="version 2"):
        estimate(checkpoint=tmp_path)


def test_the_command_resumes_by_itself_and_load_mh_file_adds_draws(cli):
    Path("data.csv").write_text("y\n" + "\n".join(map(str, VALUES)))

    def run(options):
        Path("model.mod").write_text(f"{MODEL}estimation(datafile=data, first_season=1, nograph, {options});")
        notes = cli("run", "model.mod", "--json", "--out", "out").json["notes"]
        draws = json.loads(Path("out/posterior.json").read_text())["posterior"]["level[1]"]
        return np.array(draws), any("from the checkpoint" in note for note in notes)

    (first, resumed), (second, resumed_again) = run("mh_replic=100"), run("mh_replic=100")
    assert first.shape == (2, 50) and (first == second).all() and (resumed, resumed_again) == (False, True)
    longer, _ = run("mh_replic=60, load_mh_file, mode_compute=0")
    assert longer.shape == (2, 80) and (longer[:, :20] == first[:, 30:]).all()
    other, resumed = run("mh_replic=100, mh_jscale=0.1")
    assert not resumed and (other != first).any()
