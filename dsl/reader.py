"""Reads a whole file, statement by statement, into a checked Program."""

import hashlib
import re
from collections.abc import Iterator

from periodyn.dsl import keywords
from periodyn.dsl.blocks import declarations
from periodyn.dsl.blocks.commands import read_command, read_function_command
from periodyn.dsl.blocks.model import ModelDraft
from periodyn.dsl.blocks.rows import read_calibration, read_rows_block
from periodyn.dsl.blocks.shocks import read_shocks_block, read_sigma_e
from periodyn.dsl.blocks.values import read_parameter_assignment, read_steady_state_model, read_values_block
from periodyn.dsl.checks.model import check_model
from periodyn.dsl.checks.statements import check_statements, check_steady_state_model
from periodyn.dsl.matlab.reader import MatlabReader
from periodyn.dsl.matlab.steady_state_file import steady_state_formulas
from periodyn.dsl.program import Program
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import Assignment, Statement, Unsupported
from periodyn.dsl.syntax.options import read_options
from periodyn.dsl.syntax.parser import expect_end
from periodyn.dsl.syntax.scanner import Scanner
from periodyn.dsl.syntax.scope import Declared, Place, Scope
from periodyn.dsl.syntax.tokens import Phrase, Token
from periodyn.errors import Location, ModelError

_NEWLINE = re.compile("\n")
_SEASONS_IN_MATLAB = re.compile(r"seasons\s*[=(]\s*\d+\s*\)?\s*;")


def read_program(source: SourceText) -> Program:
    """Parse and check a file whose macros are expanded. Any fault in it is a ModelError."""
    return _FileReader(source).read()


class _FileReader:
    def __init__(self, source: SourceText) -> None:
        self._source = source
        self._declared = Declared()
        self._scanner = Scanner(Scope(source.text, source.locate, self._declared, "statement"))
        self._matlab = MatlabReader(source, self._declared.parameters, self._declared.symbols)
        self._model = ModelDraft()
        self._steady_state_model: list[Assignment] | None = None
        self._statements: list[Statement] = []
        self._digest = hashlib.sha256()

    def read(self) -> Program:
        while (head := self._scanner.peek()).type != "EOF":
            self._read_statement(head, self._scanner.classify(head))
        declared, steady = self._declared, self._steady_state_model
        if self._model.location is None:
            hint = "write the equations between 'model;' and 'end;'"
            raise ModelError("the file has no model block", Location(self._source.file, 1), hint)
        model = check_model(self._model, self._model.location, declared, self._statements)
        formulas = self._steady_state_formulas() if steady is None else None
        steady = formulas or steady
        check_steady_state_model(steady or [], declared)
        check_statements(self._statements, declared)
        return Program(
            self._source.file,
            declared.seasons,
            tuple(declared.symbols.values()),
            model,
            None if steady is None else tuple(steady),
            tuple(self._statements),
            self._digest.hexdigest(),
            tuple(dict.fromkeys(declared.warnings)),
            bool(formulas),
        )

    def _steady_state_formulas(self) -> list[Assignment] | None:
        declared = self._declared
        formulas = steady_state_formulas(self._source, declared.names("var"), declared.parameters, declared.symbols)
        if formulas:
            self._digest.update(ascii([(each.text, each.location) for each in formulas]).encode())
            declared.warnings.append(f"{formulas[0].location.file} is read as a steady_state_model block")
        return formulas

    def _read_statement(self, head: Token, kind: str) -> None:
        scanner = self._scanner
        if kind == "matlab" and (call := read_function_command(head)):
            command, scanner.offset = call
            self._statements.append(command)
        elif kind == "matlab":
            if not self._declared.seasons_location and _SEASONS_IN_MATLAB.match(self._source.text, head.start):
                self._declared.warnings.append(
                    f"line {head.location.line} is MATLAB and gives the model no seasons; for those, write 'seasons 4;'"
                )
            statements, scanner.offset = self._matlab.read(head.start)
            self._statements += statements
        elif kind == "assignment":
            self._statements.append(read_parameter_assignment(scanner.phrase()))
        elif kind == "sigma_e":
            self._statements.append(read_sigma_e(scanner.phrase(matrix=True)))
        elif kind in keywords.DECLARATIONS:
            self._read_declaration(self._digested(scanner.phrase("model")))
        elif kind in ("model", "model_replace", "model_options", "steady_state_model"):
            self._read_model(self._digested(scanner.phrase()))
        elif kind in keywords.BLOCKS:
            self._read_block(scanner.phrase())
        elif kind in ("model_remove", "var_remove"):
            raise head.error(f"{kind} is not supported", "leave the lines out with @#if, or use model_replace")
        elif kind in keywords.COMMANDS:
            self._read_command(scanner.phrase())
        else:
            scanner.phrase()
            self._statements.append(Unsupported(kind, head.location))

    def _read_declaration(self, phrase: Phrase) -> None:
        match phrase[0].word:
            case "seasons":
                declarations.read_seasons(phrase)
            case "predetermined_variables":
                declarations.read_predetermined(phrase)
            case "model_local_variable":
                declarations.read_local_declaration(phrase)
            case "change_type":
                self._model.refuse_use_of(declarations.read_change_type(phrase))
            case _:
                declarations.read_declaration(phrase)

    def _read_model(self, header: Phrase) -> None:
        opening = header[0]
        if opening.word == "steady_state_model":
            expect_end(header[1:])
            assignments = read_steady_state_model(self._model_entries(opening, "steady_state_model"))
            self._steady_state_model = [*(self._steady_state_model or ()), *assignments]
            return
        if opening.word == "model_replace":
            self._model.remove_tagged(header)
        else:
            self._model.read_options(header)
        if opening.word != "model_options":
            self._model.read_entries(opening, self._model_entries(opening, "model"))

    def _read_block(self, header: Phrase) -> None:
        opening, name = header[0], header[0].word
        options, rest = read_options(header[1:])
        expect_end(rest)
        entries = self._scanner.entries
        if name == "verbatim":
            self._statements += self._matlab.read_span(*self._scanner.verbatim(opening))
        elif name in keywords.UNREAD_BLOCKS or any(option.name == "learnt_in" for option in options):
            for _ in entries(opening, "statement", ("var", "periods")):
                pass
            label = name if name in keywords.UNREAD_BLOCKS else f"{name}(learnt_in)"
            self._statements.append(Unsupported(label, opening.location))
        elif name in keywords.VALUES_BLOCKS:
            self._statements.append(read_values_block(opening, options, entries(opening, "statement")))
        elif name in keywords.SHOCKS_BLOCKS:
            phrases = entries(opening, "statement", ("var", "periods"))
            self._statements.append(read_shocks_block(opening, options, phrases))
        elif name in keywords.ROWS_BLOCKS:
            place: Place = "statistic" if name in ("matched_moments", "statistics") else "statement"
            self._statements.append(read_rows_block(opening, options, entries(opening, place, ("var",))))
        else:
            self._statements.append(read_calibration(opening, entries(opening, "calibration", ("parameters",))))

    def _read_command(self, phrase: Phrase) -> None:
        command = read_command(phrase)
        if command.name == "external_function":
            names = (option.value for option in command.options if option.name == "name")
            self._declared.external_functions.update(name for name in names if isinstance(name, str))
        else:
            self._statements.append(command)

    def _model_entries(self, opening: Token, place: Place) -> Iterator[Phrase]:
        return map(self._digested, self._scanner.entries(opening, place))

    def _digested(self, phrase: Phrase) -> Phrase:
        """Add a phrase to the model's digest, with the origin of each of its lines."""
        text, start, end = self._source.text, phrase[0].start, phrase[-1].end
        starts = [start, *(newline.end() for newline in _NEWLINE.finditer(text, start, end))]
        origins = [(place.file, place.line, place.via) for place in map(self._source.locate, starts)]
        self._digest.update(ascii((text[start:end], origins)).encode())
        return phrase
