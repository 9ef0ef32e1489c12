"""Finds a figure by its path in the results or its address in the book, and suggests the nearest for a wrong one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sinkbook.book import Book, Cell, Column, Parameter
from sinkbook.book.listing import Listing
from sinkbook.calculation.headlines import results_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.steps import NET
from sinkbook.core.findings import InputError, nearest, refusal
from sinkbook.core.language import _, some


def find(calculation: Calculation, name: str) -> Cell | Parameter:
    """The figure at a path in the results, such as `periods.0.net`, or at a step's address.

    Raises InputError, naming the nearest figure, when there is none.
    """
    parts = name.strip().replace("[", ".").replace("]", "").strip(".").split(".")
    walks = [_walk(tree, parts) for tree in (calculation.figures, _addresses(calculation.book))]
    node, mended, guesses = min(walks, key=lambda walk: (not isinstance(walk[0], Cell | Parameter), walk[2]))
    path = ".".join(mended)
    if isinstance(node, Cell | Parameter) and not guesses:
        return node
    figures = list(_some_paths(calculation.figures))
    if isinstance(node, Cell | Parameter):
        hint = _("Did you mean {name}?", name=path)
    elif inside := list(_some_paths(node, path)) if path else []:
        guess = _by_last_name(parts[-1], inside) if guesses else None
        hint = _("Did you mean {name}?", name=guess) if guess else _("Use one of: {names}.", names=some(inside, 24))
    elif guess := _by_last_name(parts[-1], figures):
        hint = _("Did you mean {name}?", name=guess)
    elif figures:
        hint = _("Use a path in the results, such as {names}.", names=_main(calculation, figures))
    else:
        hint = _("This project has no figures yet.")
    message = _("{name} is not a figure of this project. {hint}", name=name[:200], hint=hint)
    raise InputError(refusal("figure-unknown", message).findings, calculation.lang)


def _by_last_name(word: str, paths: list[str]) -> str | None:
    """The shortest of the paths whose last name is nearest to `word`."""
    ends = {path.rpartition(".")[2]: path for path in sorted(paths, key=lambda path: -path.count("."))}
    return ends.get(nearest(word, ends, 70) or "")


def _main(calculation: Calculation, paths: list[str]) -> list[str]:
    """Return a few of the paths to suggest: those of the net removals and of the project's leading result."""
    names = [NET.name, *(cell.column.name for cell in results_of(calculation)[:1])]
    return [path for path in paths if path.rpartition(".")[2] in names][:6] or paths[:6]


@dataclass(frozen=True)
class _Cells:
    """A column as a list of figures."""

    column: Column

    def __len__(self) -> int:
        return self.column.table.size

    def __getitem__(self, row: int) -> Cell:
        return Cell(self.column, row)


def _addresses(book: Book) -> dict[str, Any]:
    tables = {
        table.name: {name: Cell(one) if table.single else _Cells(one) for name, one in table.columns.items()}
        for table in book.tables.values()
    }
    return tables | {"parameters": book.parameters}


def _walk(node: Any, parts: list[str]) -> tuple[Any, list[str], int]:
    """Follow a path, mending what is wrong in it. Gives where it ends, the mended path, and the number of mends."""
    path: list[str] = []
    rest, guesses = list(parts), 0
    while isinstance(node, dict | list | Listing | _Cells) and len(node):
        key: Any
        if isinstance(node, dict):
            # A parameter's name may hold a dot.
            if ".".join(rest) in node:
                rest = [".".join(rest)]
            if not rest or (key := rest[0] if rest[0] in node else nearest(rest[0], node, 70)) is None:
                break
            guesses += key != rest.pop(0)
        elif rest and rest[0].isascii() and rest[0].isdigit():
            asked = int(rest.pop(0)[:12])
            key = min(asked, len(node) - 1)
            guesses += key != asked
        else:
            key, guesses = 0, guesses + 1
        if not isinstance(node[key], dict | list | Listing | _Cells | Cell | Parameter):
            break  # A date or a name, which nothing was worked out for.
        node = node[key]
        path.append(str(key))
    return node, path, guesses + len(rest)


def _some_paths(node: Any, path: str = "") -> Iterable[str]:
    """The figures below a node, with the first of each list standing for the others."""
    if isinstance(node, Cell | Parameter):
        yield path
    elif isinstance(node, dict):
        for key, item in node.items():
            yield from _some_paths(item, f"{path}.{key}" if path else key)
    elif isinstance(node, list | Listing | _Cells) and len(node):
        yield from _some_paths(node[0], f"{path}.0")
