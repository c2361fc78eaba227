"""The menus and their shortcuts."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from pooldesk.gui import preferences
from pooldesk.gui.dialogs.manual import Manual, about
from pooldesk.gui.document import Document
from pooldesk.gui.filing import Filing
from pooldesk.gui.steps.design import DesignStep
from pooldesk.gui.steps.pipette import PipetteStep
from pooldesk.gui.steps.results import ResultsStep
from pooldesk.gui.theme import apply_theme

Key = QKeySequence.StandardKey


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        filing: Filing,
        design: DesignStep,
        pipette: PipetteStep,
        results: ResultsStep,
        go_to: Callable[[int], None],
        step_names: Sequence[str],
    ) -> None:
        self._window, self._document, self._filing = window, document, filing
        self._need_a_run: list[QAction] = []
        self.manual: Manual | None = None

        def at(step: int, action: Callable[[], object]) -> Callable[[], object]:
            """Turn to the step first, since that is where its messages appear."""

            def act() -> None:
                go_to(step)
                action()

            return act

        file = window.menuBar().addMenu("&File")
        self._add(file, "&New run", filing.new, Key.New)
        self._add(file, "&Open…", filing.choose_file, Key.Open)
        self._recent = file.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self._add(file, "Open the e&xample", filing.open_example)
        file.addSeparator()
        self._add(file, "&Save", filing.save, Key.Save, needs_run=True)
        self._add(file, "Save &as…", filing.save_as, "Ctrl+Shift+S", needs_run=True)
        file.addSeparator()
        self._add(file, "&Load sample names…", at(0, design.choose_sample_list), "Ctrl+L")
        self._add(file, "Import a &matrix…", at(0, design.choose_matrix))
        self._add(file, "&Import results…", at(3, results.choose_file), "Ctrl+I", needs_run=True)
        pipette.fill_export_menu(exports := file.addMenu("&Export"))
        exports.triggered.connect(lambda: go_to(2))
        self._need_a_run.append(exports.menuAction())
        self._add(file, "&Print sheets…", at(2, pipette.print_sheets), Key.Print, needs_run=True)
        file.addSeparator()
        self._add(file, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

        edit = window.menuBar().addMenu("&Edit")
        self.undo = self._add(edit, "&Undo", document.undo, Key.Undo)
        self.redo = self._add(edit, "&Redo", document.redo, Key.Redo)
        edit.addSeparator()
        self._add(edit, "Paste sample &names…", at(0, design.paste_samples))
        self._add(edit, "&Paste results…", at(3, results.paste), "Ctrl+Shift+V", needs_run=True)
        self._add(edit, "Record a &slip…", at(2, pipette.record_slip), "F2", needs_run=True)

        view = window.menuBar().addMenu("&View")
        for step, name in enumerate(step_names):
            self._add(view, f"&{step + 1} {name}", partial(go_to, step), f"Ctrl+{step + 1}", needs_run=step > 0)
        self._add(view, "Pipetting &guide", at(2, pipette.open_guide), "Ctrl+G", needs_run=True)
        view.addSeparator()
        self._add_themes(view)

        help_menu = window.menuBar().addMenu("&Help")
        self._add(help_menu, "&Manual", self.show_manual, "F1")
        self._add(help_menu, "A &first run", partial(self.show_manual, "first-run.md"))
        self._add(help_menu, "Reading a &verdict", partial(self.show_manual, "reading-a-verdict.md"))
        self._add(help_menu, "&About PoolDesk", lambda: about(window).open()).setMenuRole(QAction.MenuRole.AboutRole)
        document.changed.connect(self._refresh)
        self._refresh()

    def _add(
        self, menu: QMenu, text: str, action: Callable[[], object], keys: Key | str = "", needs_run: bool = False
    ) -> QAction:
        item = menu.addAction(text)
        item.setShortcuts(QKeySequence.keyBindings(keys) if isinstance(keys, Key) else [QKeySequence(keys)])
        item.triggered.connect(lambda: action())
        if needs_run:
            self._need_a_run.append(item)
        return item

    def _add_themes(self, menu: QMenu) -> None:
        group = QActionGroup(menu)
        for name, text in ("system", "&System colours"), ("light", "&Light"), ("dark", "&Dark"):
            item = group.addAction(self._add(menu, text, partial(self.set_theme, name)))
            item.setCheckable(True)
            item.setChecked(name == preferences.recall("theme", "system"))

    def set_theme(self, name: str) -> None:
        preferences.remember("theme", name)
        if isinstance(app := QApplication.instance(), QApplication):
            apply_theme(app, name)
        self._document.changed.emit()

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_runs():
            self._add(self._recent, path.name.replace("&", "&&"), partial(self._filing.open, path))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)

    def _refresh(self) -> None:
        for item in self._need_a_run:
            item.setEnabled(self._document.run is not None)
        for item, verb, what in (
            (self.undo, "&Undo", self._document.undo_label),
            (self.redo, "&Redo", self._document.redo_label),
        ):
            item.setText(f"{verb} {what}".strip())
            item.setEnabled(bool(what))

    def show_manual(self, page: str = "README.md") -> None:
        self.manual = self.manual or Manual(self._window)
        self.manual.turn_to(page)
