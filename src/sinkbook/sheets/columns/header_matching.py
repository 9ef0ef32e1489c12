"""Decides which of the file's headers each column is read from, and reports a column that is missing or ambiguous."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from sinkbook.core.findings import Findings, nearest, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.sheets.columns.cells import key, shown, tidy
from sinkbook.sheets.columns.headers import Header, Match, Matcher, Rank
from sinkbook.sheets.columns.units import Scale, header_words, is_area_of_stand, units_for
from sinkbook.sheets.columns.vocabulary import BRAZILIAN_STATES, CHOICES, FLAGS, NUMBERED, STATUS_FLAGS
from sinkbook.sheets.spec import ColumnSpec

#: Headers that start with one of these words may be about anything.
_VAGUE = ("area", "superficie", "surface", "luas", "long", "longitud")


@dataclass
class Layout:
    """Where each column is in the file.

    `filters` holds the positions of the `where` headers, with the values to keep.
    """

    matches: dict[str, Match] = field(default_factory=dict)
    scales: dict[str, Scale] = field(default_factory=dict)
    filters: dict[int, list[str]] = field(default_factory=dict)
    fill_down: set[int] = field(default_factory=set)
    passed_over: dict[int, Text] = field(default_factory=dict)


def lay_out(matcher: Matcher, header: Header, findings: Findings, begun: Layout | None = None) -> Layout:
    """Match the table's columns to the file's headers.

    `begun` has what the steps of `sheets.layouts` have settled already.
    If this adds an error to `findings`, the table cannot be used.
    """
    source, layout = matcher.source, begun or Layout()
    columns = {column.name: column for column in matcher.spec.columns}
    for setting in ("columns", "units", "words", "constants"):
        for name in getattr(source, setting):
            if name not in columns:
                message = _(
                    "{setting} names “{name}”, which is not a column of this table. {hint}",
                    setting=setting,
                    name=name,
                    hint=suggest(name, columns),
                )
                findings.error("unknown-column", message)
    for name, wanted in source.columns.items():
        if name in columns and (at := _locate(header, wanted, findings)) is not None:
            layout.matches[name] = Match(columns[name], at, header.names[at], Rank.MAPPED)
    for name in source.ignore:
        layout.passed_over |= dict.fromkeys(header.find(name), _("Not read, as project.toml asks."))
    unsettled = _recognise(matcher, header, layout, findings)
    _name_the_absent(matcher, header, layout, unsettled, findings)
    for name, match in layout.matches.items():
        if match.column.kind == "number":
            layout.scales[name] = _scale(match, source.units.get(name), findings)
    for name in [*source.where, *source.fill_down]:
        at = layout.matches[name].position if name in layout.matches else _locate(header, name, findings)
        if at is not None and name in source.where:
            layout.filters[at] = source.where[name]
        if at is not None and name in source.fill_down:
            layout.fill_down.add(at)
    return layout


def _locate(header: Header, name: str, findings: Findings) -> int | None:
    found = header.find(name)
    if len(found) == 1:
        return found[0]
    if found:
        findings.error("duplicate-header", _repeated(name), row=header.row, column=name)
    else:
        hint = suggest(name, [shown(cell) for cell in header.cells if cell])
        message = _("project.toml names the header “{name}”, which this table lacks. {hint}", name=name, hint=hint)
        findings.error("column-missing", message, row=header.row, column=name)
    return None


def _repeated(name: str) -> Text:
    return _("More than one column is headed “{name}”. Rename or delete the ones that should not be read.", name=name)


def _recognise(matcher: Matcher, header: Header, layout: Layout, findings: Findings) -> set[str]:
    """Match the columns that project.toml does not map, the surest matches first. Return those that had a fault."""
    unsettled = set(matcher.source.columns) - set(layout.matches)
    candidates = [match for at, name in enumerate(header.names) for match in matcher.candidates(name, at)]
    candidates = [match for match in candidates if not match.gives_way or _may_be_read(match, matcher, header)]
    candidates = [match for match in candidates if not _names_species(match, header)]
    for match in candidates:
        values = header.values(match.position) if key(match.header) in ("estado", "state") else set()
        if values and values <= BRAZILIAN_STATES:
            layout.passed_over[match.position] = _("Not read: it holds Brazilian states.")
    # Without a latitude column, `Longitud` is as likely to mean a length as a longitude.
    if not any(match.column.name == "lat" for match in candidates) and "lat" not in layout.matches:
        candidates = [match for match in candidates if match.column.name != "lon" or match.rank == Rank.EXACT]
    for rank in (Rank.EXACT, Rank.USUAL, Rank.FALLBACK):
        for column in matcher.spec.columns:
            taken = {match.position for match in layout.matches.values()} | set(layout.passed_over)
            free = [match for match in candidates if match.column is column and match.position not in taken]
            if rank == Rank.EXACT and column.needed:
                # A header may serve twice, as when each plot is its own stratum.
                free = [
                    match for match in candidates if match.column is column and match.position not in layout.passed_over
                ]
            best = [match for match in free if match.rank == rank]
            if column.incidental:
                best = best[:1]
            elif len(best) > 1 and (firm := [match for match in best if not match.gives_way]):
                best = firm
            elif len(best) > 1 and not column.needed and column.name != "dbh_cm":
                best = []
            if not best or column.name in layout.matches or column.name in unsettled:
                continue
            if len(best) > 1:
                unsettled.add(column.name)
                _report_rivals(best, header, findings)
                continue
            layout.matches[column.name] = best[0]
            if column.name in NUMBERED and (rivals := [m.header for m in free if rank < m.rank == Rank.USUAL]):
                message = _(
                    "{name} was read from this column, and not from {others}. "
                    "If that is right, list those under ignore in this table's settings.",
                    name=column.name,
                    others=some(rivals),
                )
                findings.warning("column-unread", message, row=header.row, column=best[0].header)
    return unsettled


def _names_species(match: Match, header: Header) -> bool:
    """Whether a column headed Tree holds a few names over and over, as a column of species does, and no tags."""
    if match.column.name != "tree":
        return False
    names = header.values(match.position)
    return 0 < 3 * len(names) <= len(header.sample) and all(name.isalpha() and len(name) > 3 for name in names)


def _may_be_read(match: Match, matcher: Matcher, header: Header) -> bool:
    """Whether project.toml leaves room for a header that gives way, and its first cells suit the column."""
    column = match.column
    if column.name in matcher.source.constants:
        return False
    if column.name == "status" and column.name not in matcher.source.words:
        words = {word for word in header.values(match.position) if tidy(word)}
        known = {*column.choices, *(word for word, meaning in CHOICES.items() if meaning in column.choices)}
        known |= set(FLAGS) if key(match.header) in STATUS_FLAGS else set()
        return words <= known or words in ({"v"}, {"v", "m"}, {"h", "m"})
    if column.name == "tree" and match.rank == Rank.FALLBACK:
        return not _counts_stems(match, matcher, header)
    if column.kind == "number" and column.name != "dbh_cm":
        words = header.values(match.position)
        return not words or any(word[0].isdigit() or not tidy(word) for word in words)
    return True


def _counts_stems(match: Match, matcher: Matcher, header: Header) -> bool:
    """Whether a column headed Pohon, which means both tree and trees, holds counts of stems and not tags.

    Many counts are 1. Within a plot they keep falling back to 1, while tags run up.
    """
    plots = header.find(matcher.source.columns["plot"]) if "plot" in matcher.source.columns else []
    plots += [
        at for at, name in enumerate(header.names) if any(one.column.name == "plot" for one in matcher.candidates(name))
    ]
    rows = [
        ([cells[at] for at in plots[:1]], cells[match.position].strip().removesuffix(".0"))
        for _row, cells in header.sample
        if len(cells) > max([match.position, *plots])
    ]
    ones = sum(cell == "1" for _plot, cell in rows)
    falls = sum(
        plot == next_plot and cell not in ("", "1") and next_cell == "1"
        for (plot, cell), (next_plot, next_cell) in pairwise(rows)
    )
    return ones >= 0.3 * len(rows) and falls >= 3


def _report_rivals(rivals: list[Match], header: Header, findings: Findings) -> None:
    first = rivals[0]
    if len({match.header.casefold() for match in rivals}) == 1:
        findings.error("duplicate-header", _repeated(first.header), row=header.row, column=first.header)
        return
    message = _(
        "More than one column could be {name}: {headers}. "
        'Choose one in this table\'s settings, such as columns = {{ {name} = "{first}" }}.',
        name=first.column.name,
        headers=some(match.header for match in rivals),
        first=first.header,
    )
    if first.column.name == "dbh_cm":
        message = _(
            "More than one column could be {name}: {headers}. If each is a stem of the tree, list them all under "
            "stem_columns in this table's settings. If not, name the right one, as in "
            'columns = {{ {name} = "{first}" }}.',
            **message.fields,
        )
    findings.error("ambiguous-column", message, row=header.row, column=first.header)


def _name_the_absent(matcher: Matcher, header: Header, layout: Layout, unsettled: set[str], findings: Findings) -> None:
    taken = {match.position for match in layout.matches.values()} | set(layout.passed_over)
    spare = {at: name for at, name in enumerate(header.names) if name and at not in taken}
    for column in matcher.spec.columns:
        if column.name in layout.matches or column.name in unsettled or column.incidental:
            continue
        alike = [name for at, name in spare.items() if _resembles(matcher, name, column, header, at)]
        if column.needed and column.name not in matcher.source.constants:
            message = _(
                "No column is {name} ({label}). The headers are: {headers}. Rename one, or name it in this table's "
                'settings, as in columns = {{ {name} = "{guess}" }}, or give one value for all rows under constants.',
                name=column.name,
                label=column.label,
                headers=some((shown(name) for name in header.names if name), 14),
                guess=shown(next(iter(alike), None) or nearest(column.name, spare.values()) or "…"),
            )
            findings.error("column-missing", message, row=header.row, column=column.name)
            continue
        for name in alike[:3]:
            message = _(
                "This column was not read. If it is {name} ({label}), rename it, or put "
                'columns = {{ {name} = "{header}" }} in this table\'s settings. If not, list it under ignore.',
                name=column.name,
                label=column.label,
                header=shown(name),
            )
            findings.warning("column-unread", message, row=header.row, column=name)


def _resembles(matcher: Matcher, name: str, column: ColumnSpec, header: Header, position: int) -> bool:
    """Return whether an unmatched header may be meant for this column.

    It may if it is a doubtful name for the column, a misspelling, or a known name with unknown words after it.
    """
    if column.name == "plot_area_m2" and _is_area_of_stand(name, header, position):
        return False
    if candidates := matcher.candidates(name):
        return any(
            one.column is column and not _names_species(replace(one, position=position), header) for one in candidates
        )
    from rapidfuzz.distance import OSA

    words = header_words(name)
    starts = ["".join(words[:end]) for end in range(1, len(words) + 1)]
    for known in matcher.known:
        if not any(entry is column and rank == Rank.USUAL for entry, rank in matcher.named_by(known)):
            continue
        if column.kind == "number" and known in starts and known not in _VAGUE:
            return True
        slips = 0 if len(known) < 5 else 2 if len(known) > 9 and known == key(column.name) else 1
        spellings = starts[-2:] if column.unit else starts[-1:]
        if slips and any(OSA.distance(spelling, known) <= slips for spelling in spellings):
            return True
    return False


def _is_area_of_stand(name: str, header: Header, position: int) -> bool:
    """Whether an area that is not said to be the plot's has values that would be a stand's hectares."""
    cells = (record.cells[position].strip() for record in header.sample if position < len(record.cells))
    areas = [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(r"\d+(?:[.,]\d{1,2}|\.\d{4,})?", cell)]
    return is_area_of_stand(name, areas)


def _scale(match: Match, setting: str | None, findings: Findings) -> Scale:
    column = match.column
    named = Scale.named_in(match.header, column)
    if key(match.header) == key(column.name):
        named = Scale(column, next(iter(units_for(column)), None))
    if setting is not None:
        asked = Scale.named_in(setting, column)
        plain = bool({"diameter", "diametro", "area", "biomass", "biomasa"} & set(header_words(setting)))
        measure = asked.measure or ("" if plain else named.measure)
        stated = asked.stated or Scale.named_in(f"{measure} {setting}", column).stated
        if stated is None and (len(header_words(setting)) > 1 or not (asked.measure or plain)):
            message = _(
                "`units` gives “{unit}” for {name}, which cannot be in that unit. {hint}",
                unit=setting,
                name=column.name,
                hint=suggest(setting, [unit.symbol for unit in units_for(column, measure)]),
            )
            findings.error("unknown-unit", message, column=match.header)
        return Scale(column, stated or (named.stated if measure == named.measure else None), measure, given=True)
    if named.stated is None and named.unit and column.unit and re.search(r"[(\[][^\W\d]", match.header):
        message = _(
            "The brackets in this header hold no unit that is known for {name}, so {unit} was assumed. "
            'If that is right, put units = {{ {name} = "{unit}" }} in this table\'s settings.',
            name=column.name,
            unit=named.unit.symbol,
        )
        findings.warning("unit-assumed", message, column=match.header)
    elif column.name == "area_ha" and named.stated is None and match.rank != Rank.MAPPED:
        message = _(
            "This header names no unit, so the areas were taken to be in hectares. If they are, name it area_ha."
        )
        findings.warning("unit-assumed", message, column=match.header)
    return named
