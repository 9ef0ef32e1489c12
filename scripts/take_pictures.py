"""Takes the manual's pictures afresh, in both languages, by doing the guides' tasks in the web app.

It needs Chromium, LibreOffice and pdftoppm. Name some scenes, such as `plant fire`, to take only theirs.
The chart of growth curves is drawn by fit_growth_curves.py.
"""

import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import Browser, Page, sync_playwright

import sinkbook
from sinkbook import example
from sinkbook.core.language import LANGUAGES, translate
from sinkbook.web import workspace
from sinkbook.web.server import Server

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT / "tests" / "helpers"))

from browser_user import fill, follow, press, save  # noqa: E402

IMAGES, EXAMPLES = CHECKOUT / "docs/images", CHECKOUT / "docs/guides/examples"
WIDTH_PX, HEIGHT_PX = 1280, 1000


def in_256_colours(picture: Image.Image) -> Image.Image:
    """The commonest colours are kept, since the quick method alone would merge the pale backgrounds with white."""
    commonest = sorted(picture.getcolors(picture.width * picture.height), reverse=True)[:16]
    others = picture.quantize(240, Image.Quantize.FASTOCTREE)
    others.putpalette([part for _count, colour in commonest for part in colour] + others.getpalette()[: 240 * 3])
    return picture.quantize(palette=others, dither=Image.Dither.NONE)


@dataclass
class Scene:
    """One project folder, open in the web app in one language."""

    page: Page
    folder: Path
    lang: str

    def open(self, path: str) -> None:
        self.page.goto(self.page.evaluate("location.origin") + path)

    def press(self, label: str) -> None:
        with self.page.expect_navigation():
            press(self.page, translate(label, self.lang))

    def start_from(self, name: str, way: str) -> None:
        self.page.locator('form[action="/start"] [type=file]').set_input_files(EXAMPLES / name)
        self.press(way)

    def keep(self, name: str, picture: Image.Image) -> None:
        file = IMAGES / (f"{name}.png" if self.lang == "en" else f"{name}.{self.lang}.png")
        in_256_colours(picture.convert("RGB")).save(file, optimize=True)
        print(f"{file.name}: {file.stat().st_size // 1000} kB")

    def take(self, name: str) -> None:
        # The project's folder is a temporary one, which means nothing to a reader.
        self.page.get_by_text(str(self.folder)).evaluate_all("lines => lines.forEach(line => line.remove())")
        self.page.mouse.move(0, 0)
        self.keep(name, Image.open(BytesIO(self.page.screenshot())))

    def write_example(self) -> None:
        self.folder.mkdir(exist_ok=True)
        example.write(self.folder)


def plant(scene: Scene) -> None:
    scene.start_from("el-roble.kml", "I am thinking of planting")
    save(scene.page, {"planted": "2027", "species": "Tectona grandis", ":name": "El Roble"})
    for _row in range(2):
        scene.page.locator("main .prices").get_by_text(translate("Another row", scene.lang)).first.click()
    for row, cost in enumerate(["1200000", "800000", "300000"]):
        scene.page.locator('[name^="upkeep_cost_ha"]').nth(row).fill(cost)
    prices = {"currency": "COP", "carbon_price": "60000", "planting_cost_ha": "6000000", "discount_rate": "10%"}
    save(scene.page, prices | {"validation_cost": "80000000", "verification_cost": "40000000"})
    scene.open("/outlook")
    scene.take("outlook")


def pages(scene: Scene) -> None:
    scene.write_example()
    scene.open("/land")
    scene.take("web-map")
    scene.open("/verifier")
    scene.take("verifier")
    scene.open("/results")
    scene.page.locator("main a.figure", has_text="645").first.click()
    scene.page.locator("dialog[open] a").first.wait_for()
    scene.take("web-explanation")


def mistakes(scene: Scene) -> None:
    """The example with some doubtful values and unanswered requirements, and then with a mistyped diameter."""
    scene.write_example()
    settings, trees = scene.folder / "project.toml", scene.folder / "2024/trees.csv"
    text = settings.read_text(encoding="utf-8").partition("qa-system =")[0]
    settings.write_text(text.replace("bef = 1.3", "bef = 3.1"), encoding="utf-8")
    scene.open("/")
    scene.take("web-steps")
    trees.write_text(trees.read_text(encoding="utf-8").replace(",20.0,", ",2O.0,", 1), encoding="utf-8")
    scene.open("/table?at=monitoring&at=1&at=trees")
    scene.take("web-table")


def farm(scene: Scene) -> None:
    scene.write_example()
    shutil.copytree(EXAMPLES / "la-ceiba", scene.folder, dirs_exist_ok=True)
    scene.open("/edit?at=project")
    save(scene.page, {"registered": "2020-09-01"})
    scene.open("/land")
    scene.take("added-farm")


def fire(scene: Scene) -> None:
    page = scene.page
    scene.start_from("santa-rita-2021.csv", "I have measured my trees")
    save(page, {"planted": "2016-05-01", "area_ha.Teca": "30", "species.accept": "yes", ":name": "Santa Rita"})
    fill(page, {"project.crediting_years": "30", "crediting.risk_percent": "10"})
    scene.press("See the stand table and the credits")
    follow(page, "/events", "/edit?at=fire")
    save(page, {"date": "2024-02-10", "stratum": "Teca", "area_ha": "20", "kind": "wildfire"})
    follow(page, "/strata", "/edit?at=site")
    save(page, {"climate": "tropical_moist", "tree_cover": "0", "shrub_cover": "0"})
    follow(page, "/monitorings", "/edit?at=monitoring")
    tables = {"trees": EXAMPLES / "santa-rita-2024.csv", "parts": EXAMPLES / "santa-rita-partes.csv"}
    save(page, {"date": "2024-06-18", "change": "remeasured", **tables})
    scene.open("/results")
    scene.take("after-a-fire")


def outputs(scene: Scene) -> None:
    scene.write_example()
    out = scene.folder / "out"
    sinkbook.run(scene.folder, out=out, lang=scene.lang)
    if scene.lang == "en":
        scene.page.goto((out / "report.html").as_uri())
        scene.page.set_viewport_size({"width": WIDTH_PX, "height": 2 * HEIGHT_PX})
        scene.take("report")
    profile = f"-env:UserInstallation={(scene.folder.parent / 'office').as_uri()}"
    first_page = 'pdf:calc_pdf_Export:{"PageRange":{"type":"string","value":"1"}}'
    for command in (
        ["soffice", profile, "--headless", "--convert-to", first_page, "workbook.xlsx"],
        ["pdftoppm", "-png", "-singlefile", "-r", "170", "workbook.pdf", "workbook"],
    ):
        subprocess.run(command, cwd=out, check=True, capture_output=True)
    sheet = Image.open(out / "workbook.png").convert("RGB")
    # The top of the sheet, without the page's footer, in the same shape as the other pictures.
    sheet = sheet.crop(ImageChops.invert(sheet.crop((0, 0, sheet.width, sheet.height * 9 // 10))).getbbox())
    scene.keep("workbook", ImageOps.fit(ImageOps.expand(sheet, 24, "white"), (WIDTH_PX, HEIGHT_PX), centering=(0, 0)))


@contextmanager
def served(browser: Browser, folder: Path, lang: str) -> Iterator[Scene]:
    server = Server(folder)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        with browser.new_context(viewport={"width": WIDTH_PX, "height": HEIGHT_PX}, locale=lang) as context:
            page = context.new_page()
            page.set_default_timeout(120_000)
            page.goto(f"{server.address}&lang={lang}")
            yield Scene(page, folder, lang)
    finally:
        server.stop()
        thread.join()


def main() -> None:
    scenes = {scene.__name__: scene for scene in (plant, pages, mistakes, farm, fire, outputs)}
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium or not scenes.keys() >= set(sys.argv[1:]):
        sys.exit(f"{__doc__}The scenes are: {', '.join(scenes)}.")
    # Pages wait for their figures, and so never show a progress bar.
    workspace.PATIENCE_S = workspace.GLANCE_S = 120
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        for name in sys.argv[1:] or scenes:
            for lang in LANGUAGES:
                with served(browser, Path(scratch, f"{name}-{lang}"), lang) as scene:
                    scenes[name](scene)


if __name__ == "__main__":
    main()
