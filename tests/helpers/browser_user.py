"""What a user does in the web app's pages, by the links and controls that they show."""

import re
from pathlib import Path

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def sheet(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode("cp1252")}


def press(page, name):
    page.get_by_role("main").locator("a, button").filter(has_text=re.compile(f"^{name}")).first.click()


def follow(page, *addresses):
    """Clicks the link to each address in turn, so a page that no link leads to cannot be reached."""
    for address in addresses:
        page.locator(f'a[href="{address}"]:visible').first.click()
        page.wait_for_load_state()


def fill(page, typed):
    """Gives each named control its text, choice, tick or file, after opening the fold that hides it."""
    for name, value in typed.items():
        is_file = isinstance(value, dict | Path)
        control = page.locator(f'main [name="{name}{":upload" * is_file}"]').last
        kind, is_folded = control.evaluate("control => [control.type, !!control.closest('details:not([open])')]")
        if is_folded:
            control.locator("xpath=ancestor::details[1]/summary").click()
        if is_file:
            control.set_input_files(value)
        elif kind in ("checkbox", "radio"):
            page.locator(f'main [name="{name}"][value="{value}"]').check()
        elif kind == "select-one":
            control.select_option(value)
        else:
            control.fill(value)


def save(page, typed):
    """Fills in the page's form and sends it. The form must take it."""
    fill(page, typed)
    with page.expect_navigation():
        page.locator("main .actions button.primary").click()
    expect(page.get_by_role("alert")).to_have_text([])


def start(page, methodology, day):
    follow(page, "/new")
    save(page, {"name": "El Roble", "methodology": methodology, "start": day})


def add_parcels(page, file):
    follow(page, "/land")
    page.locator("#parcels [type=file]").set_input_files(file)
    press(page, "Read the parcels")
