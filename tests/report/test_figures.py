from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import periodyn

MONTHS = "january february march april may june july august september october november december"


def solution(seasons, count):
    names = [f"y{i} (long_name='Real private consumption expenditure per head, number {i}')" for i in range(count)]
    equations = [f"y{i} = 1e{3 * i - 6}*(a + z);" for i in range(count)]
    return periodyn.loads(
        f"seasons {seasons}; var {' '.join(names)} z; varexo e; parameters(seasonal) a; a = 1; a[2] = 2;\n"
        f"model; {' '.join(equations)} z = 0.5*z(-1) + e; end; shocks; var e = 1; end;"
    ).solve()


def drawn_texts(figure, monkeypatch):
    """The boxes of the texts that really reach the canvas."""
    canvas, boxes = FigureCanvasAgg(figure), []
    renderer = canvas.get_renderer()

    def record(*arguments, mtext=None, **options):
        if mtext is not None:
            boxes.append((mtext.get_text(), mtext.get_window_extent(renderer)))

    monkeypatch.setattr(renderer, "draw_text", record)
    canvas.draw()
    return boxes + [(panel.get_title(), panel.title.get_window_extent(renderer)) for panel in figure.axes]


@pytest.mark.parametrize(("seasons", "count"), [(MONTHS, 5), (52, 1), ("the_long_dry_season the_long_wet_season", 3)])
def test_texts_stay_on_the_page_and_apart(seasons, count, monkeypatch):
    solved = solution(seasons, count)
    for figure in (solved.steady_state.plot(), solved.irf(periods=8).plot()):
        texts = drawn_texts(figure, monkeypatch)
        assert len(texts) > 10
        assert [text for text, box in texts if figure.bbox.count_contains(box.corners()) < 4] == []
        assert [(a, b) for (a, one), (b, other) in combinations(texts, 2) if a != b and one.overlaps(other)] == []


def test_a_figure_of_responses_says_what_it_leaves_out():
    solved = periodyn.load("liu1996").solve()
    names = solved.model.variables
    assert solved.plot().get_suptitle() == f"Responses (the first 4 of {len(names)} variables)"
    chosen = solved.irf(["eq", "el"], variables=names[:5])
    figure = chosen.plot()
    assert (figure.get_suptitle(), figure.axes[6].get_title()) == ("Responses", f"{names[1]} after el")
    assert figure.axes[6].lines[-1].get_ydata().tolist() == chosen.loc["el", 4][names[1]].tolist()
