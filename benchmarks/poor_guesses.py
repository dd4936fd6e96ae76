"""How often periodyn and Dynare find the steady state from poor guesses.

    python benchmarks/poor_guesses.py FILE.mod ...

Each model is exported without its steady_state_model block. Every steady-state value is then moved up or down
by 50% at random, and both tools start from there. Linear models, and those that rest at zero, are left out.
"""

import argparse
import re
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from dynare import run_octave

import periodyn

STEADY_ONLY = re.compile(r"(?<=\nsteady;\n).*", re.DOTALL)


def with_guesses(plain: str, guesses: dict[str, float]) -> str:
    model, values = STEADY_ONLY.sub("", plain).split("\ninitval;\n")
    for name, guess in guesses.items():
        values = re.sub(rf"^{name} = .*$", f"{name} = {guess!r};", values, flags=re.MULTILINE)
    return f"{model}\ninitval;\n{values}"


def cases(paths: list[Path], draws: int, moves: list[float]):
    """(label, text, true steady state)"""
    for path in paths:
        try:
            model = periodyn.load(path)
            truth = model.solve().steady_state.iloc[0]
        except periodyn.PeriodynError:
            continue
        if len(model.seasons) > 1 or "LINEAR = True" in model.to_python() or (truth.abs() < 1e-9).all():
            continue
        for draw in range(draws):
            factors = np.random.default_rng(draw).choice(moves, len(truth))
            yield (f"{path} #{draw}", with_guesses(model.to_dynare(), (truth * factors).to_dict()), truth.to_numpy())


def verdict(found, truth) -> str:
    if found is None or len(found) < len(truth):
        return "not found"
    return "found" if np.allclose(found[: len(truth)], truth, rtol=1e-3, atol=1e-4) else "found another"


def ours(text: str):
    try:
        return periodyn.loads(text).run()[0].tables["steady_state"].iloc[0].to_numpy()
    except periodyn.PeriodynError:
        return None


def dynares(texts: list[str]) -> list:
    with tempfile.TemporaryDirectory() as scratch:
        for index, text in enumerate(texts):
            Path(scratch, f"case{index}.mod").write_text(text, encoding="utf-8")
        report = "global oo_; printf('\\nRESULT %d', i); printf(' %.17g', real(oo_.steady_state)); printf('\\n');"
        attempt = f"dynare(sprintf('case%d', i), 'nolog', 'nostrict', 'noclearall'); {report}"
        code = f"function one(i) {attempt} end; for j = 0:{len(texts) - 1} try one(j); end; clear -g; end"
        lines = re.findall(r"^RESULT (.*)", run_octave(code, Path(scratch)), re.MULTILINE)
    results = {int(words[0]): np.array(words[1:], dtype=float) for words in map(str.split, lines)}
    return [results.get(index) for index in range(len(texts))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--draws", type=int, default=1)
    parser.add_argument("--missing", action="store_true", help="give no guesses at all")
    parser.add_argument("--without-dynare", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", periodyn.PeriodynWarning)
    work = list(cases(arguments.files, arguments.draws, [0.0] if arguments.missing else [0.5, 1.5]))
    counts, slowest = Counter(), 0.0
    for label, text, truth in work:
        start = time.perf_counter()
        counts[result := verdict(ours(text), truth)] += 1
        slowest = max(slowest, time.perf_counter() - start)
        if result != "found":
            print(f"{result}: {label}", flush=True)
    print(f"{len(work)} cases\nperiodyn: {dict(counts)}; the slowest took {slowest:.1f} s")
    if not arguments.without_dynare:
        found = dynares([text for _, text, _ in work])
        print(f"Dynare:   {dict(Counter(verdict(x, case[2]) for x, case in zip(found, work, strict=True)))}")


if __name__ == "__main__":
    main()
