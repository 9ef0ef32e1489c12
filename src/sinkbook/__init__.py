"""Carbon accounting for land projects. Only the names in `__all__` are public, and they are kept for ever."""

from importlib import import_module

from sinkbook.version import __version__ as __version__

# Importing `typing` would lengthen the moment before the command line is ready for Ctrl-C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sinkbook.core.findings import InputError
    from sinkbook.jobs.check import check
    from sinkbook.jobs.explain import explain
    from sinkbook.jobs.run import run
    from sinkbook.jobs.seal import seal
    from sinkbook.jobs.verify import verify

__all__ = ["InputError", "check", "explain", "run", "seal", "verify"]

#: Each name is imported when first used, so that `sinkbook --help` stays quick.
_HOMES = {
    "InputError": "core.findings",
    "check": "jobs.check",
    "explain": "jobs.explain",
    "run": "jobs.run",
    "seal": "jobs.seal",
    "verify": "jobs.verify",
}


def __getattr__(name: str) -> "Any":
    if name not in _HOMES:
        raise AttributeError(f"module 'sinkbook' has no attribute {name!r}")
    return getattr(import_module(f"sinkbook.{_HOMES[name]}"), name)
