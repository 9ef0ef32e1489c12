"""The examples' own words. Their figures in one language are held against those in the other."""

import tomllib

import pytest

import sinkbook
from sinkbook import example
from sinkbook.example import field_data, review
from sinkbook.example.wording import own_words
from sinkbook.methodologies.registry import METHODOLOGIES


@pytest.mark.parametrize("methodology", METHODOLOGIES)
def test_every_answer_has_a_note_of_its_own_in_both_languages(tmp_path, methodology):
    def notes(lang):
        (tmp_path / lang).mkdir()
        name = METHODOLOGIES[methodology].example
        field_data.WRITERS[name](tmp_path / lang, lang)
        review.write(tmp_path / lang, name, methodology, lang)
        answers = tomllib.loads((tmp_path / lang / "project.toml").read_text(encoding="utf-8"))["answers"]
        return {one["note"] for one in answers.values()}

    english = notes("en")
    assert len(english) > 15 and all(english) and not english & notes("es")


@pytest.mark.parametrize("name", ["reserve", "landscape"])
def test_a_spanish_example_has_the_same_findings_and_none_of_the_english_words(tmp_path, name):
    def written(lang):
        (folder := tmp_path / lang).mkdir()
        example.write(folder, name, lang=lang)
        results = sinkbook.run(folder)
        words = set(own_words((folder / "project.toml").read_text(encoding="utf-8")))
        return words, (results["projection"], [one["code"] for one in results["findings"]])

    (english, expected), (spanish, found) = written("en"), written("es")
    assert found == expected
    assert english & spanish <= {review.BOUNDARIES}
