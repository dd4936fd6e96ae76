"""Building HTML. A plain string is always escaped; only Markup is taken as it stands."""

from collections.abc import Iterable
from importlib import resources
from typing import TypeAlias

from markupsafe import Markup, escape

Content: TypeAlias = "str | Iterable[Content]"

_VOID = ("img", "meta")


def joined(*content: Content) -> Markup:
    return Markup("".join([escape(part) if isinstance(part, str) else joined(*part) for part in content]))


def element(tag: str, /, *content: Content, **attributes: object) -> Markup:
    """`tag` may end in a class, as in "td.text". An attribute that is None is left out."""
    name, _, kind = tag.partition(".")
    given = {"class": kind or None, **attributes}
    written = "".join(f' {key}="{escape(value)}"' for key, value in given.items() if value is not None)
    return Markup(f"<{name}{written}>" + ("" if name in _VOID else f"{joined(*content)}</{name}>"))


def folded(title: Content, *content: Content) -> Markup:
    return element("details", element("summary", title), *content)


def remark(*content: Content) -> Markup:
    return element("p.remark", *content)


def style(*sheets: str) -> Markup:
    folder = resources.files("periodyn.report.html")
    return element("style", [Markup((folder / sheet).read_text(encoding="utf-8")) for sheet in sheets])
