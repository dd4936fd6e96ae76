"""Lists of equations, and whole documents around the parts that periodyn writes."""

import re
from collections.abc import Iterable, Mapping
from pathlib import PurePath

from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.statements import Assignment, Equation
from periodyn.report.formulas.latex import escaped, latex
from periodyn.report.formulas.layout import Layout
from periodyn.report.marks import equation_marks

BINDER = "TeX_binder"

_BEGIN = r"""\documentclass[10pt]{article}
\usepackage[margin=1in]{geometry}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb,booktabs,float,graphicx,longtable}
\usepackage{breqn}
\floatplacement{table}{H}
\setlength{\belowcaptionskip}{4pt}
\setlength{\LTcapwidth}{\textwidth}
% A character that pdflatex has no font for is shown as a question mark.
\makeatletter\def\UTFviii@undefined@err#1{?}\makeatother
\begin{document}
"""


def file_name(program: Program, suffix: str) -> str:
    """Dynare's name for a file, in characters that \\input takes as they stand."""
    return f"{re.sub('[^A-Za-z0-9-]', '_', PurePath(program.file).stem)[:80]}_{suffix}.tex"


def latex_equations(layout: Layout, statements: Iterable[Equation | Assignment], with_tags: bool) -> str:
    """Equations are numbered and definitions are not. An equation of some seasons always says which."""
    parts = []
    for statement in statements:
        is_equation = isinstance(statement, Equation)
        if isinstance(statement, Equation) and (label := _label(layout, statement, with_tags)):
            parts.append(f"\\noindent {escaped(label)}\\nopagebreak")
        environment = "dmath" if is_equation else "dmath*"
        with deep_recursion():
            formula = latex(layout.statement(statement))
        parts.append(f"\\begin{{{environment}}}\n{formula}\n\\end{{{environment}}}")
    return "\n".join(parts) + "\n"


def _label(layout: Layout, equation: Equation, with_tags: bool) -> str:
    marks = equation_marks(equation, layout.seasons, with_tags)
    return "; ".join(filter(None, [equation.tag("name") if with_tags else "", *marks]))


def document(parts: Iterable[str]) -> str:
    return _BEGIN + "".join(f"{part}\n" for part in parts) + "\\end{document}\n"


def binder(files: Mapping[str, str | bytes]) -> str:
    """One document that takes in the LaTeX parts among `files`, and the figures that pdflatex can read."""
    parts = []
    for name, content in files.items():
        path = PurePath(name)
        if path.suffix == ".tex" and isinstance(content, str) and not content.startswith(_BEGIN):
            if name.endswith("_content.tex"):
                heading = name.removesuffix("_content.tex").replace("_", " ").capitalize()
                parts.append(f"\\section*{{{heading} model}}\\setcounter{{equation}}{{0}}")
            parts.append(f"\\input{{{name}}}")
        elif path.suffix in (".pdf", ".png"):
            size = r"width=\linewidth,height=0.45\textheight,keepaspectratio"
            parts.append(f"\\begin{{center}}\\includegraphics[{size}]{{{name}}}\\end{{center}}")
    return document(parts or ["The run wrote no tables, equations or figures."])
