"""Keeps a user's text from running as a formula when a CSV file is opened in a spreadsheet."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_csv_text(name: str) -> str:
    """as_csv_text("=A1") is "'=A1". A name that looks guarded already is guarded again, so none is lost."""
    return f"'{name}" if name.lstrip("'").startswith(_FORMULA_STARTS) else name


def from_csv_text(text: str) -> str:
    """The exact inverse of `as_csv_text`."""
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS) else text
