"""The checks that every page must pass can fail."""

import pytest
from page_faults import page_faults

_AT_ONE_WIDTH = "<style>@media ({}-width: 600px) {{ {} }}</style>"
_BUTTON = "<button><b>Save</b></button>"


@pytest.mark.parametrize(
    ("check", "markup"),
    [
        (None, "<p>Sound</p>"),
        ("overprinted", '<p style="height: 0; margin: 0">Credits</p><p style="margin: 0">Reserve</p>'),
        ("sideways scroll", '<p style="width: 500px">Wide</p>'),
        ("internal name", "<details><summary>More</summary>Set no_decrease</details>"),
        ("axe", "<input>"),
        ("axe", '<p style="color: #ccc">Pale</p>'),
        ("axe", '<pre style="overflow: auto">A line that is wider than a telephone, and that no key can scroll</pre>'),
        *(("axe", _AT_ONE_WIDTH.format(side, "p { color: #ccc }") + "<p>Pale</p>") for side in ("min", "max")),
        *(("axe", _AT_ONE_WIDTH.format(side, "b { display: none }") + _BUTTON) for side in ("min", "max")),
    ],
)
def test_each_check_finds_its_own_fault(tab, check, markup):
    page = tab("about:blank")
    page.set_content(f'<!doctype html><html lang="en"><title>Test</title><main>{markup}</main>')
    assert {found for found, _detail in page_faults(page)} == {check} - {None}
