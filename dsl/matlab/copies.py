"""The usual loop bodies that copy between Dynare's vectors and the MATLAB variables named after their entries."""

import re
from typing import NamedTuple

from periodyn.dsl.matlab.tokens import Tokens, spelled

_NAME = r"M_\.(param|endo)_names[({](\w+)(?:,:)?[)}]"
_TRIMMED = re.compile(rf"(?:deblank|strtrim|char)\(({_NAME})\)")


class Copy(NamedTuple):
    names: str
    """Which list the name is taken from: "param" or "endo"."""
    counter: str
    vector: str
    stores: bool
    """True for `vector(counter) = name`, and False for `name = vector(counter)`."""


def is_naming(tokens: Tokens) -> bool:
    """Whether a statement is `name = M_.param_names{i}`, in any of its spellings."""
    return bool(re.fullmatch(rf"\w+={_NAME}", _plain(tokens)))


def read_copy(tokens: Tokens, before: Tokens) -> Copy | None:
    """The copy that a statement makes, where the one `before` it may have looked up the name."""
    text = _plain(tokens)
    if is_naming(before):
        alias, _, meaning = _plain(before).partition("=")
        text = re.sub(rf"(?<![\w.']){alias}(?![\w'])", meaning, text)
    if len(entries := set(re.findall(_NAME, text))) != 1:
        return None
    names, index = entries.pop()
    text = _without_eval(re.sub(_NAME, "@", text), index)
    if found := re.fullmatch(rf"([\w.]+)\({index}(?:,1)?\)=@", text):
        return Copy(names, index, found[1], stores=True)
    found = re.fullmatch(rf"@=([\w.]+)\({index}(?:,1)?\)", text)
    return found and Copy(names, index, found[1], stores=False)


def fills_with_zero(tokens: Tokens, vector: str, index: str) -> bool:
    """Whether a statement is `vector(index) = 0`, directly or through eval."""
    text = spelled(tokens)
    return f"{vector}({index})=0" in (text, _without_eval(text, index))


def _plain(tokens: Tokens) -> str:
    return _TRIMMED.sub(r"\1", spelled(tokens))


def _without_eval(text: str, index: str) -> str:
    """The assignment that is carried out, with @ for the variable; nothing if there is no eval."""
    if text == "set_param_value(@,eval(@))":
        return f"M_.params({index})=@"
    if text.endswith("=eval(@)"):
        return text.replace("eval(@)", "@")
    if not (pieces := re.fullmatch(r"eval\(\[(.*)\]\)", text)):
        return ""
    joined = re.sub(rf"',(?:int|num)2str\({index}\),'", index, pieces[1])
    return re.sub(r"(?:',)?@(?:,')?", "@", joined).strip("'").rstrip(";")
