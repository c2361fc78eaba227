"""Finds the files that ship with PoolDesk."""

from pathlib import Path


def resource(*parts: str) -> Path:
    """Return a path under resources/, whether PoolDesk is installed, bundled or checked out."""
    package = Path(__file__).resolve().parent
    installed = package / "_resources"
    return (installed if installed.is_dir() else package.parent / "resources").joinpath(*parts)
