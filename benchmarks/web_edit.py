"""Times what a user of the web app waits for after saving a form, on a server that is started for the purpose."""

import itertools
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
from processes import SINKBOOK, Command, Cost
from web_pages import Shown

#: A browser asks less often. Asking often keeps that delay out of the comparison.
ASK_EVERY_S = 0.05


class Editor:
    """Gives a species a wood density that it has not had before, which moves every figure."""

    def __init__(self, client: httpx.Client, species: str) -> None:
        self.client, self.species = client, species
        self.densities = (f"0.{thousandths}" for thousandths in itertools.count(421))

    def until_saved(self) -> Cost:
        """From pressing Save until the page that it leads to has arrived."""
        started = self._save()
        seconds = time.perf_counter() - started
        self._let_work_end()
        return Cost(seconds)

    def until_results(self) -> Cost:
        """From pressing Save, by way of that page, until the page Results has arrived with its figures."""
        started = self._save()
        while "data-progress" in (page := self.client.get("/results").raise_for_status().text):
            self._let_work_end()
        seconds = time.perf_counter() - started
        assert "/explain?figure=" in page, "The page has no figures."
        self._let_work_end()
        return Cost(seconds)

    def _save(self) -> float:
        """Return the time at which the form was sent."""
        form = Shown(self.client.get("/edit", params={"at": ["species", self.species]}))
        action, values = next(one for one in form.forms if "wood_density" in one[1])
        started = time.perf_counter()
        page = self.client.post(action, data=values | {"wood_density": next(self.densities)})
        assert page.raise_for_status().url.params.get("done") == "saved", "The form was not saved."
        return started

    def _let_work_end(self) -> None:
        while self.client.get("/progress").json()["busy"]:
            time.sleep(ASK_EVERY_S)


@contextmanager
def editing(project: Path, species: str, of_release: bool) -> Iterator[Editor]:
    """The user has saved the form once and seen the results, so the server has made its imports."""
    command = Command([SINKBOOK, "serve", str(project), "--no-browser"], of_release)
    with subprocess.Popen(
        command.words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=command.environment
    ) as server:
        try:
            address = server.stdout.readline().strip()
            root = address.partition("?")[0]
            with httpx.Client(base_url=root, follow_redirects=True, timeout=300, trust_env=False) as client:
                client.get(address)
                editor = Editor(client, species)
                editor.until_results()
                yield editor
        finally:
            server.terminate()
