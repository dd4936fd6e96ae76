"""Reading a call. A wrong one is a UsageError like any other: it has a hint, and is JSON under --json."""

import argparse
from collections.abc import Sequence
from typing import NoReturn

from periodyn.errors import UsageError, suggestion

_OTHER_SPELLING = {"-o": "--out", "--out": "-o", "--output": "-o", "--define": "-D"}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "), hint=f"see {self.prog} --help")

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        arguments, unknown = self.parse_known_args(words)
        if unknown:
            raise self._not_understood(unknown[0], words)
        if getattr(arguments, "out", "") is None and (arguments.latex or arguments.figures in ("pdf", "svg")):
            option = "--latex" if arguments.latex else "--figures"
            raise UsageError(f"{option} writes files, and no folder is named", hint="add --out results")
        return arguments

    def _not_understood(self, word: str, words: Sequence[str]) -> UsageError:
        if not word.startswith("-"):
            hint = "options start with --, and a path or value with spaces needs quotes"
            if "=" in word and "--set" in self._option_string_actions:
                hint = f"each value needs its own option: {'-D' if '-D' in words else '--set'} {word}"
            return UsageError(f"'{word}' was not expected", hint=hint)
        option, known = word.partition("=")[0], self._option_string_actions
        if _OTHER_SPELLING.get(option) in known:
            hint = f"did you mean '{_OTHER_SPELLING[option]}'?"
        elif option in ("--order", "--periods", "--irf") and self.prog.endswith(" run"):
            hint = f"run does what the file says, so put it there: stoch_simul({option[2:]}=...);"
        else:
            names = [name[2:] for name in known if name.startswith("--")]
            hint = suggestion(option.lstrip("-"), names).replace("mean '", "mean '--")
        return UsageError(f"{self.prog} has no option {option}", hint=hint or f"see {self.prog} --help")
