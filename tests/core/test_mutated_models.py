"""Whatever is done to a model's text, running it gives a result or one of our errors."""

import random
import re
from pathlib import Path

import pytest

import periodyn

TESTS = Path(__file__).parent.parent
SOURCES = [TESTS / "seasonal_cases" / f"{name}.mod" for name in ("brock_mirman", "spring_wage_round", "passive_summer")]
SOURCES += sorted((TESTS / "core" / "dynare_cases").glob("*.mod"))
INSERTS = ["0", "-1", "1e308", "1e-300", "nan", "inf", "(+1)", "(-2)", "[1]", "^", "-", "/", "log", "sum", ";", "end;"]
WORD = re.compile(r"\d+\.?\d*|\w+|\s+|.")


def mutated(text, rng):
    words = WORD.findall(text)
    for _ in range(rng.randint(1, 2)):
        place = rng.choice([index for index, word in enumerate(words) if not word.isspace()])
        alike = [word for word in words + INSERTS if word[-1:].isdigit() == words[place][-1].isdigit() and word.strip()]
        names = [word for word in alike if word.isidentifier() == words[place].isidentifier()]
        words[place] = rng.choice([" ", rng.choice(names), rng.choice(names), words[place] + rng.choice(INSERTS)])
    return "".join(words)


@pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")
@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_mutated_model_never_gives_a_traceback(path):
    rng, results, refusals = random.Random(path.stem), 0, 0
    text = re.sub(r"//.*", "", path.read_text()).replace("order=3", "order=2, irf=2, replic=2")
    for _ in range(60):
        try:
            periodyn.loads(mutated(text, rng)).run()
            results += 1
        except periodyn.PeriodynError:
            refusals += 1
    assert results
    assert refusals
