"""Every benchmark, as ratios of whole processes timed side by side. Name some to run only those.

python benchmarks/run.py [full-run] [verify] [web] [trees] [reading] [strata] [start] [outputs] [monte-carlo] [land]
                         [land-files] [holders]

A ratio that is near its target gets more rounds than one that is far from it.
"""

import compileall
import multiprocessing
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from processes import CHECKOUT, SINKBOOK, Command, Cost, in_turns, side_by_side, timed

sys.path.insert(0, str(CHECKOUT / "tests" / "helpers"))

from web_edit import editing

HERE = Path(__file__).parent
NORMALS = """
import numpy
random, numbers = numpy.random.default_rng(1), numpy.empty(1_000_000)
for million in range(150):
    random.standard_normal(out=numbers)
"""


def judge(what: str, ours: Cost, yardstick: Cost, most: float, most_mb: float | None = None) -> bool:
    ratio = ours.seconds / yardstick.seconds
    met = ratio <= most and not (most_mb and ours.peak_mb >= most_mb)
    memory = f", {ours.peak_mb:,.0f} MB (under {most_mb:,})" if most_mb else ""
    times = f"{ours.seconds:.2f} s / {yardstick.seconds:.2f} s"
    print(f"{what}: {times} = {ratio:.2f} (at most {most}){memory}{'' if met else '  MISSED'}")
    return met


def _write(name: str, *args: object) -> None:
    import inventory

    getattr(inventory, name)(*args)


def written(name: str, folder: Path, *args: object) -> Path:
    """Write a new project. Another process does it, as a child inherits its parent's peak memory."""
    writer = multiprocessing.get_context("spawn").Process(target=_write, args=(name, folder, *args))
    writer.start()
    writer.join()
    if writer.exitcode:
        sys.exit(f"{name} failed")
    return folder


def with_files(job: str, project: Path, of_release: bool = False) -> Command:
    return Command([SINKBOOK, job, project], of_release, out=project / "out")


def as_json(job: str, project: Path, *more: object) -> Command:
    return Command([SINKBOOK, job, project, "--json", *more])


def everyday_projects(folder: Path) -> Iterator[tuple[str, Path, str]]:
    """The name, the folder and the main species of the two projects that are compared with the release."""
    timed(Command([SINKBOOK, "demo", folder / "example"], of_release=True))
    shutil.rmtree(folder / "example" / "out", ignore_errors=True)
    yield "the release's example", folder / "example", "Pinus patula"
    yield "29,000 trees in two monitorings", written("write_monitored", folder / "trees", 29_000 // 2, 2), "pine"


def full_run(folder: Path) -> Iterator[bool]:
    for (name, project, _species), most, rounds in zip(everyday_projects(folder), (0.55, 0.33), (5, 3), strict=True):
        ours, release = side_by_side([with_files("run", project, old) for old in (False, True)], rounds)
        yield judge(f"A full run, {name} / release 0.1.0", ours, release, most)


def verify(folder: Path) -> Iterator[bool]:
    projects = [written("write_sealed", folder / str(periods), 2000, periods) for periods in (30, 3)]
    many, few = side_by_side([Command([SINKBOOK, "verify", project]) for project in projects], 3)
    yield judge("verify, 30 sealed periods of 2,000 trees / 3", many, few, 10)


def web(folder: Path) -> Iterator[bool]:
    for name, project, species in everyday_projects(folder):
        twin = shutil.copytree(project, f"{project}-of-release")
        with editing(project, species, False) as today, editing(Path(twin), species, True) as release:
            costs = in_turns([today.until_saved, release.until_saved, today.until_results, release.until_results], 9)
        yield judge(f"From Save to the page that it leads to, {name} / release 0.1.0", *costs[:2], 0.5)
        yield judge(f"From Save to Results, {name} / release 0.1.0", *costs[2:], 0.5)


def trees(folder: Path) -> Iterator[bool]:
    plain = as_json("run", written("write_trees", folder / "million", 10**6))
    commands = [plain, as_json("run", written("write_trees", folder / "spanish", 10**6, True))]
    million, spanish, bare = side_by_side(
        [*commands, Command([sys.executable, HERE / "bare_polars.py", folder / "million"])], 9
    )
    yield judge("A million trees / bare Polars", million, bare, 3)
    yield judge("A Spanish sheet of that size / bare Polars", spanish, bare, 4)
    ten = timed(as_json("run", written("write_trees", folder / "ten", 10**7)))
    yield judge("Ten million trees / one million", ten, million, 11, 2000)


def reading(folder: Path) -> Iterator[bool]:
    """The reading alone, in processor time, which a busy machine disturbs least."""
    words = [sys.executable, HERE / "reading.py", written("write_trees", folder / "million", 10**6)]

    def cost(of_release: bool) -> Cost:
        timed(Command(words, of_release), folder / "seconds.txt")
        return Cost(float((folder / "seconds.txt").read_text(encoding="utf-8")))

    ours, release = in_turns([partial(cost, old) for old in (False, True)], 15)
    yield judge("Reading a million plain rows / release 0.1.0", ours, release, 1.1)


def strata(folder: Path) -> Iterator[bool]:
    projects = [written("write_strata", folder / str(count), count) for count in (5000, 500)]
    many, few = side_by_side([as_json("run", project) for project in projects], 1)
    yield judge("5,000 strata over 40 years / 500", many, few, 11)


def start(_folder: Path) -> Iterator[bool]:
    ours, typer = side_by_side([Command([SINKBOOK, "--help"]), Command([sys.executable, "-c", "import typer"])], 11)
    yield judge("--help / import typer", ours, typer, 3)


def outputs(folder: Path) -> Iterator[bool]:
    timed(Command([SINKBOOK, "demo", folder]))
    full, figures = side_by_side([with_files("run", folder), as_json("run", folder)], 3)
    yield judge("The example's full run / --json", full, figures, 5)


def monte_carlo(folder: Path) -> Iterator[bool]:
    command = as_json("run", written("write_trees", folder / "trees", 50_000), "--monte-carlo", 1000)
    ours, normals = side_by_side([command, Command([sys.executable, "-c", NORMALS])], 3)
    yield judge("Monte Carlo, 50,000 trees x 1,000 draws / 150 million normals", ours, normals, 1.5, 500)


def land(_folder: Path) -> Iterator[bool]:
    yield subprocess.run([sys.executable, HERE / "land.py"]).returncode == 0


def land_files(folder: Path) -> Iterator[bool]:
    for parcels in 2000, 20_000:
        project = folder / str(parcels)
        timed(Command([sys.executable, HERE / "land.py", "--scale", parcels / 50_000, "--write", project]))
        full, figures = side_by_side([with_files("land", project), as_json("land", project)], 3)
        yield judge(f"land with its files, {parcels:,} parcels / --json", full, figures, 3)


def holders(folder: Path) -> Iterator[bool]:
    projects = [written("write_holders", folder / str(count), count) for count in (5000, 500)]
    many, few = side_by_side([with_files("run", project) for project in projects], 1)
    yield judge("A full run with statements, 5,000 parcels and holders over 20 periods / 500", many, few, 11)


BENCHMARKS = {
    "full-run": full_run,
    "verify": verify,
    "web": web,
    "trees": trees,
    "reading": reading,
    "strata": strata,
    "start": start,
    "outputs": outputs,
    "monte-carlo": monte_carlo,
    "land": land,
    "land-files": land_files,
    "holders": holders,
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(__doc__)
    # An installed package has its bytecode, and a checkout may not.
    compileall.compile_dir(Path(find_spec("sinkbook").origin).parent, quiet=1)
    sys.stdout.reconfigure(line_buffering=True)
    verdicts = []
    for name in sys.argv[1:] or BENCHMARKS:
        with tempfile.TemporaryDirectory() as scratch:
            verdicts += BENCHMARKS[name](Path(scratch))
    sys.exit(not all(verdicts))
