"""A number typed with a decimal point or a decimal comma, whatever the computer's language."""

import re

from PySide6.QtWidgets import QLineEdit

from pooldesk.errors import PoolDeskError
from pooldesk.gui.widgets.basics import guarded

_NUMBER = re.compile(r"[+-]?(\d{1,15}[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
# 1,500 is one and a half in some labs, and fifteen hundred in others.
_UNCLEAR = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class NumberField(QLineEdit):
    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        guarded(self)

    def number(self) -> float | None:
        """None if the field is empty. A unit after the number is passed over."""
        text = re.sub(r"\s*(%|[µμu][lL])$", "", self.text().strip())
        if text and (_UNCLEAR.fullmatch(text) or not _NUMBER.fullmatch(text)):
            raise PoolDeskError(f'"{text}" is not a clear number. Type it like 2.5 or 1500.')
        return float(text.replace(",", ".")) if text else None

    def show_number(self, number: float | None) -> None:
        self.setText("" if number is None else f"{number:.10g}")
