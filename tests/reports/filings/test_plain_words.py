"""The expected labels are those that the settings declare. The pattern of an internal name is the tests' own."""

from string import Formatter

import pytest
from babel.messages.pofile import read_po
from catalogues import CATALOGUES
from internal_names import internal_names
from projects import build, monitoring

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.language import Text, _, some
from sinkbook.project.declarations import declaration
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.model import Styled, plain
from sinkbook.reports.filings.plain_words import PlainWords


@pytest.fixture(scope="module")
def calculation(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    build(folder, monitorings=[monitoring(2015, {"A": [49, 51]})])
    return calculate(Folder(folder), stakes=False)


def said(calculation, words, lang="en"):
    rewriter = PlainWords.of(calculation)
    rewriter.lang = lang
    return plain(rewriter.words(words), lang)


def test_keys_columns_choices_and_origins_take_their_labels(calculation):
    cover, activity = declaration("strata.tree_cover").label, declaration("project.activity")
    assert said(calculation, Text("tree_cover is {cover:.0%}.", cover=0.4)) == f"“{cover}” is 40%."
    assert said(calculation, Text("Give {keys}.", keys=some(["strata.tree_cover"]))) == f"Give “{cover}”."
    chosen = f"“{activity.label}: {activity.words['oil_palm']}” is set."
    assert said(calculation, Text('activity = "{it}" is set.', it="oil_palm")) == chosen
    assert said(calculation, "project.toml, emission.0: A receipt") == "Stated by the holder: A receipt"


def test_what_the_user_wrote_stays(calculation):
    own = "We measured tree_cover {twice}, see [land] in project.toml"
    assert said(calculation, own) == own
    assert said(calculation, joined([own, "tree_cover"])) == f"{own}, tree_cover"
    assert said(calculation, _("Evidence: {files}", files=["soil_map.pdf", own])) == f"Evidence: soil_map.pdf, {own}"


@pytest.mark.parametrize("lang", ["en", "es"])
def test_no_message_on_a_calculation_keeps_an_internal_name(calculation, lang):
    class Anything(str):
        def __format__(self, _spec):
            return "7"

    kept = {}
    for package in "review", "readings", "methodologies", "land", "carbon":
        with (CATALOGUES / f"{package}.po").open("rb") as stream:
            messages = [entry.id for entry in read_po(stream) if entry.id]
        for message in messages:
            names = [name for _text, name, *_rest in Formatter().parse(message) if name]
            text = said(calculation, Text(message, **dict.fromkeys(names, Anything())), lang)
            kept |= dict.fromkeys(internal_names(text), text)
    assert not kept


def test_a_felled_trees_weight_is_not_called_an_equation(calculation):
    assert said(calculation, Styled("code", "agb_kg")) == "Above-ground dry biomass, as weighed"
