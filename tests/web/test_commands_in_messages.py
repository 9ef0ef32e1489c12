"""Every message that names a command or an option must still be a sentence in the web app and in a filed document."""

import re
from string import Formatter

import pytest
from catalogues import PACKAGE, messages
from sealed_projects import sealed_once

from sinkbook.core.language import Text, translate
from sinkbook.reports.filings.plain_words import PlainWords
from sinkbook.reports.filings.typed_commands import REWORDED, without_typing
from sinkbook.web.finding_links import COMMANDS

TYPED = r"sinkbook [a-z]+|(?<![\w-])--[a-z][a-z-]*"
ONLY_IN_A_TERMINAL = PACKAGE / "cli", PACKAGE / "project" / "starter.py"
GARBLED = re.compile(
    r"sinkbook [a-z]|\bDIR\b|`Sinkbook|[,.]\.(?!\d)| [,.](?!\w)"
    r"|(Sinkbook|”) (\{number|growth|made-good)"  # An argument that has lost its command.
    r"|\b(Run|See|command|Ejecute|Consulte|comando) Sinkbook"
    r"|\b(no|sealed) the\b|\b(el|hay) la\b"
)


@pytest.fixture(scope="module")
def naming():
    return [
        message
        for message, path in messages().items()
        if re.search(TYPED, message) and not any(map(path.is_relative_to, ONLY_IN_A_TERMINAL))
    ]


def fields(message):
    return {name: 1.0 for _words, name, _spec, _how in Formatter().parse(message) if name}


@pytest.mark.parametrize("commands", [COMMANDS, {}], ids=["web app", "document"])
@pytest.mark.parametrize("lang", ["en", "es"])
def test_no_message_is_garbled_or_loses_a_word(naming, lang, commands):
    assert len(naming) > 50
    for message in naming:
        if not commands and "sinkbook ledger" in message:
            continue  # These refuse an entry, and no document holds a refusal.
        text = Text(message, **fields(message))
        reworded = PlainWords(lang, commands=commands).words(text)
        said = translate(reworded.message, lang)
        assert not GARBLED.search(said), said
        ordinary = re.sub(TYPED, "", translate(without_typing(text).message, lang)).split()
        assert {word for word in ordinary if word.isalpha()} <= set(re.findall(r"\w+", said)), said
        assert "{" not in reworded.render(lang)


def test_each_rewording_is_of_one_message_and_uses_its_fields(naming):
    for start, wording in REWORDED.items():
        (message,) = [one for one in naming if one.startswith(start)]
        assert fields(wording).keys() <= fields(message).keys()


def test_a_refusal_in_the_ledgers_form_names_a_page_and_no_command(visit, tmp_path):
    typed = {"by": "Forester", "what": "made_good", "period": "1", "on": "2019-01-01", "reason": "Bought"}
    words = visit(sealed_once(tmp_path)).send("/seal?kind=adjustment", typed | {"credits": "600"}).words
    assert "See “Seal and ledger”." in words and not re.search(TYPED, words)
