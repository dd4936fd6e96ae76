"""Shared by the tests of the parser."""

from periodyn.dsl.expressions import Name, Number
from periodyn.dsl.reader import read_program
from periodyn.dsl.source.text import SourceText
from periodyn.errors import Location

HEAD = "var x; varexo e u; parameters a b c;\n"
MODEL = "model; x = e + u; end;\n"

SEASONAL = """\
seasons winter spring summer fall;
var y k;
varexo e u;
parameters beta rho;
parameters(seasonal) alpha;
beta = 0.99;
rho = 0.9;
alpha = [0.1, 0.2, 0.3, 0.4];
model;
# r = beta*k(-1);
y = alpha*r + e;
[name='capital']
k = rho*k(-1) + y + u;
end;
initval;
k = 1;
end;
steady_state_model;
y = 0;
k = y/(1 - rho);
end;
shocks;
var e; stderr 0.01;
var u = 0.04;
end;
steady;
stoch_simul(order=1, irf=20) y k;
"""


def read(text):
    return read_program(SourceText.plain(text, "m.mod"))


def statements(text):
    """The statements of a text that follows a small model."""
    return read(HEAD + MODEL + text).statements


def name(text, shift=0):
    return Name(text, shift, Location("", 0))


def numbers(*values):
    return tuple(Number(float(value)) for value in values)
