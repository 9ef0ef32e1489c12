"""Installs Sinkbook from a built wheel, and from the checkout's git URL, into a fresh environment elsewhere.

Each time the demo, the land command, and a form and a guide of the web app must work, in Spanish and in an ASCII
locale. The git URL gives what is committed.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

import httpx

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT / "tests" / "helpers"))

from web_pages import Visitor  # noqa: E402

ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
ENVIRONMENT |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def call(*command: object, cwd: Path) -> str:
    done = subprocess.run([str(word) for word in command], cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    require(done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(fault)


def check_contents(wheel: Path) -> None:
    tracked = call("git", "ls-files", "sinkbook", cwd=CHECKOUT / "src").splitlines()
    tracked += [f"sinkbook/manual/{name}" for name in call("git", "ls-files", cwd=CHECKOUT / "docs").splitlines()]
    absent = set(tracked) - set(zipfile.ZipFile(wheel).namelist())
    require(tracked and not absent, f"The wheel lacks {sorted(absent)}")


def fresh_environment(folder: Path) -> Path:
    """Make a virtual environment with nothing but pip, and return the folder of its commands."""
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def check_runs(sinkbook: Path, folder: Path) -> None:
    call(sinkbook, "demo", folder, "--lang", "es", cwd=folder.parent)
    call(sinkbook, "run", folder, "--lang", "es", "--docx", cwd=folder.parent)
    require("Línea base" in (folder / "out/report.html").read_text(encoding="utf-8"), "The report is not in Spanish")
    for name in "workbook.xlsx", "report.docx":
        require(zipfile.is_zipfile(folder / "out" / name), f"{name} was not written")
    call(sinkbook, "land", folder, cwd=folder.parent)
    require((folder / "out/eligible.gpkg").is_file(), "The eligible land was not written")
    command = [sinkbook, "serve", folder, "--no-browser"]
    with subprocess.Popen(command, cwd=folder.parent, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())
            require(address, "The web app did not start")
            check_web_app(httpx.URL(address[0]), folder)
        finally:
            server.terminate()


def check_web_app(address: httpx.URL, folder: Path) -> None:
    """Open the first page and its assets, rename the project in a form, and read a guide."""
    with httpx.Client(base_url=address.copy_with(query=None), trust_env=False, timeout=120) as client:
        visitor = Visitor(client, address.params["token"])
        page = visitor.open(address)
        assets = re.findall(r'(?:href|src)="(/[^"]+\.(?:css|js)[^"]*)"', page.html)
        require("La Esperanza" in page.words and assets, "The web app does not show the project")
        for asset in assets:
            require(client.get(asset).raise_for_status().content, f"{asset} is empty")
        answer = visitor.send("/edit?at=project", {"name": "El Cañaveral"})
        check_guide(visitor)
    saved = tomllib.loads((folder / "project.toml").read_text(encoding="utf-8"))["project"]["name"]
    require((answer.status, saved) == (200, "El Cañaveral"), f"The form gave status {answer.status} and saved {saved}")


def check_guide(visitor: Visitor) -> None:
    """The guide, its pictures, its example and the reference pages that it links to must all come from the wheel."""
    guide = visitor.open("/guide?about=outlook&lang=es")
    require("El Roble" in guide.words and "/es/" in guide.url.path, "The web app does not show the Spanish guide")
    addresses = re.findall(r'(?:href|src)="(\.\./[^"]+)"', guide.html)
    require({".png", ".kml", ".md"} <= {Path(one).suffix for one in addresses}, f"The guide links only to {addresses}")
    for address in addresses:
        require(visitor.client.get(guide.url.join(address)).status_code == 200, f"The manual lacks {address}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", scratch, CHECKOUT, cwd=scratch)
        (wheel,) = scratch.glob("*.whl")
        check_contents(wheel)
        scripts = fresh_environment(scratch / "env")
        pip = [scripts / "python", "-m", "pip", "--quiet"]
        for kind, source in {"wheel": wheel, "git": f"git+{CHECKOUT.as_uri()}"}.items():
            call(
                *pip, "install", "--no-compile", "--constraint", CHECKOUT / "requirements-dev.txt", source, cwd=scratch
            )
            check_runs(scripts / "sinkbook", scratch / kind)
            call(*pip, "uninstall", "--yes", "sinkbook", cwd=scratch)
            print(f"Installed from the {kind}, the demo and the web app run.")


if __name__ == "__main__":
    main()
