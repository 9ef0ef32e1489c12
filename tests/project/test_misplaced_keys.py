"""A key under the wrong heading. The right headings are those of the project file's reference."""

import pytest
from projects import build, errors


@pytest.mark.parametrize(
    ("section", "key", "said"),
    [
        ("outlook", "rotation_years", "[species.…]"),
        ("site", "risk_percent", "[crediting]"),
        ("sampling", "legend", "[[land.cover]]"),
        ("outlook", "tree_cover", "[site]"),
        ("sampling", "precission", "Did you mean precision?"),
    ],
)
def test_the_message_names_the_heading(tmp_path, section, key, said):
    (fault,) = errors(build(tmp_path, **{section: {key: 10}}))
    assert fault["code"] == "key-unknown" and said in fault["message"]
