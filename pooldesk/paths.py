"""Finds the files that ship with PoolDesk."""

from pathlib import Path


def _shipped(folder: str) -> Path:
    """A wheel or a bundle has the folder inside the package; a checkout has it beside."""
    package = Path(__file__).resolve().parent
    installed = package / f"_{folder}"
    return installed if installed.is_dir() else package.parent / folder


def resource(*parts: str) -> Path:
    return _shipped("resources").joinpath(*parts)


def manual() -> Path:
    return _shipped("docs")
