"""Reads the tables of a web page, which some instruments save under the name .xls."""

from html.parser import HTMLParser

from pooldesk.files.cells.limits import damaged, require_cells
from pooldesk.files.cells.sheet import Sheet

_WIDEST_SPAN = 1000
_TEXT_BLOCKS = {"p", "div", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "table", "br"}


def read_html(text: str) -> list[Sheet]:
    parser = _TableParser()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:
        raise damaged() from error
    if parser.open_tables > 0:
        raise damaged()
    return [Sheet("", parser.rows)]


class _TableParser(HTMLParser):
    """Stacks every table on one sheet, with the headings between them, as Excel does."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.open_tables = 0
        self._pieces: list[str] = []
        self._span: tuple[int, int] | None = None
        self._covered_until: dict[int, int] = {}
        self._cell_count = 0
        self._is_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_code = tag in ("style", "script", "title")
        if tag in ("td", "th", "tr", "table") or (tag in _TEXT_BLOCKS and not self._span):
            self._finish_text()
        if tag == "table":
            self.open_tables += 1
            self._covered_until.clear()
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self._span = (_span(dict(attrs).get("rowspan")), _span(dict(attrs).get("colspan")))
        elif tag in _TEXT_BLOCKS:
            self._pieces.append(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_code = False
        if tag in ("td", "th", "tr", "table") or (tag in _TEXT_BLOCKS and not self._span):
            self._finish_text()
        if tag == "table":
            self.open_tables -= 1
            self.rows.append([])

    def handle_data(self, data: str) -> None:
        if not self._is_code:
            self._pieces.append(data)

    def _finish_text(self) -> None:
        text = " ".join("".join(self._pieces).split())
        if self._span and self.rows:
            self._add_cell(text, *self._span)
        elif text:
            self.rows.append([text])
        self._pieces, self._span = [], None

    def _add_cell(self, text: str, height: int, width: int) -> None:
        row, index = self.rows[-1], len(self.rows) - 1
        start = len(row)
        while self._covered_until.get(len(row), 0) > index:
            row.append("")
        self._covered_until.update(dict.fromkeys(range(len(row), len(row) + width), index + height))
        row.extend([text] + [""] * (width - 1))
        self._cell_count += len(row) - start
        require_cells(self._cell_count)


def _span(text: str | None) -> int:
    return min(max(int(text), 1), _WIDEST_SPAN) if text and text.isdecimal() and len(text) < 9 else 1
