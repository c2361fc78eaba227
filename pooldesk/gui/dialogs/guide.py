"""The full-screen pipetting guide: one source well at a time, with its destinations lit."""

from dataclasses import replace
from itertools import groupby

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from pooldesk.experiment.run import Experiment
from pooldesk.gui.document import Document
from pooldesk.gui.plate_looks import lighting, show_pools, show_samples
from pooldesk.gui.widgets.basics import button, column, label, named, restyle, row
from pooldesk.gui.widgets.messages import Messages
from pooldesk.gui.widgets.plate_view import PlateStack
from pooldesk.lab.bench import volume_text
from pooldesk.lab.transfers import Kind, Step

# Foot pedals send one of these, by make.
_ONWARD = (
    Qt.Key.Key_Space,
    Qt.Key.Key_Return,
    Qt.Key.Key_Enter,
    Qt.Key.Key_PageDown,
    Qt.Key.Key_Right,
    Qt.Key.Key_Down,
)
_BACKWARD = (Qt.Key.Key_Backspace, Qt.Key.Key_PageUp, Qt.Key.Key_Left, Qt.Key.Key_Up)
_HINT = "Space or pedal: done, go on.   Backspace: go back.   Scan a barcode to confirm or find a sample.   Esc: leave."
_MOST_PLATES_DRAWN = 3
_ENDS_OF_SCAN = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
# A stray letter is forgotten after this long, or it would swallow every later press of the pedal.
_SCAN_MS = 1500
# Some scanners end a code with two line ends. The second must not tick off the step.
_ECHO_MS = 400


def _instruction(step: Step, several: bool) -> str:
    """Such as "10 µL into A1, C1, E2", with the plates named where there are several."""
    if len({transfer.volume_nl for transfer in step.transfers}) > 1:
        return ",  ".join(
            f"{transfer.destination if several else transfer.destination.well}: {volume_text(transfer.volume_nl)}"
            for transfer in step.transfers
        )
    groups = groupby((transfer.destination for transfer in step.transfers), key=lambda position: position.plate)
    wells = ";  ".join(f"{plate}: " * several + ",  ".join(str(p.well) for p in group) for plate, group in groups)
    return f"{volume_text(step.transfers[0].volume_nl)} into  {wells}"


class Guide(QDialog):
    slipped = Signal(int, object)  # the step, and its sample

    def __init__(self, parent: QWidget, document: Document, start: int = 0) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Pipetting guide")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._document = document
        self._scanned = ""
        self._scan_ends = QTimer(self, singleShot=True, interval=_SCAN_MS)
        self._scan_ends.timeout.connect(lambda: self._set_scanned(""))
        self.just_scanned = QTimer(self, singleShot=True, interval=_ECHO_MS)
        self._ticked: list[int] = []
        self.index = self._next_undone(start)
        self.messages = Messages()
        self.title, self.instruction, self.hint = label(role="giant"), label(role="giant"), label(_HINT, "muted")
        self.progress = named(QProgressBar(format="%v of %m steps done"), "Steps done")
        self.source = PlateStack("From")
        self.destinations = [PlateStack("Into") for _ in range(_MOST_PLATES_DRAWN)]
        buttons = row(
            button("← Back", self.go_back),
            button("Record a slip (F2)", self._slip),
            button("Leave", self.close),
            None,
            button("Done, go on →", self.go_on, primary=True),
        )
        plates = row(*((stack, 1) for stack in (self.source, *self.destinations)))
        self.setLayout(
            column(
                self.progress, self.title, self.instruction, self.messages, (plates, 1), self.hint, buttons, margin=24
            )
        )
        document.save_failed.connect(self._not_saved)
        self._draw()

    @property
    def _run(self) -> Experiment:
        assert self._document.run is not None
        return self._document.run

    def _not_saved(self, error: Exception) -> None:
        self.messages.post("save", f"Progress could not be saved. {error}")
        self._keep_keys()

    def _next_undone(self, start: int) -> int | None:
        """The next step that is left. Pools are shared out only once every sample is in."""
        steps, done = self._run.plan.steps, self._run.done
        start = min(start, len(steps))
        left = [index for index in (*range(start, len(steps)), *range(start)) if steps[index].key not in done]
        return min(left, key=lambda index: steps[index].kind is Kind.REPLICATE, default=None)

    def _draw(self) -> None:
        plan, done = self._run.plan, self._run.done
        self.progress.setRange(0, len(plan.steps))
        self.progress.setValue(sum(step.key in done for step in plan.steps))
        step = None if self.index is None else plan.steps[self.index]
        dress, plates = lighting([transfer.destination for transfer in step.transfers] if step else [])
        for place, stack in enumerate(self.destinations):
            stack.setVisible(place < max(1, len(plates)))
            if not stack.isHidden():
                show_pools(stack, plan, dress, plates[place : place + 1])
        self.source.setVisible(step is not None and step.kind is not Kind.DILUENT)
        if step is None:
            self.title.setText("All steps are done ✓")
            self.instruction.setText(
                "Add the controls, then run the assay." if plan.layout.controls else "Run the assay."
            )
        else:
            several = len(plan.layout.sample_plates if step.kind is Kind.SAMPLE else plan.layout.pool_plates) > 1
            source = f"   from  {step.source if several else step.source.well}"
            self.title.setText(step.title + source * (step.kind is not Kind.DILUENT))
            self.instruction.setText(_instruction(step, len(plan.layout.pool_plates) > 1))
            if step.kind is not Kind.DILUENT:
                (show_samples if step.kind is Kind.SAMPLE else show_pools)(self.source, plan, *lighting([step.source]))
        restyle(self.instruction, "role", "giant" if len(self.instruction.text()) < 120 else "title")
        self._keep_keys()

    def _keep_keys(self) -> None:
        """Space must always mean "go on", never "press the button that has the focus"."""
        for child in self.findChildren(QWidget):
            child.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFocus()

    def _record(self, done: frozenset[str], title: str) -> None:
        self._document.apply(replace(self._run, done=done), title)
        self._document.save_soon()
        self.messages.withdraw("scan")

    def go_on(self) -> None:
        if self.index is not None:
            self._ticked.append(self.index)
            self._record(self._run.done | {self._run.plan.steps[self.index].key}, "tick a step")
            self.index = self._next_undone(self.index)
            self._draw()

    def go_back(self) -> None:
        steps, done = self._run.plan.steps, self._run.done
        earlier = self._ticked or [index for index, step in enumerate(steps[: self.index]) if step.key in done]
        if earlier:
            self.index = earlier.pop()
            self._record(done - {steps[self.index].key}, "go back a step")
            self._draw()

    def _slip(self) -> None:
        sample = None if self.index is None else self._run.plan.steps[self.index].sample
        self.close()
        self.slipped.emit(self.index or 0, sample)

    def _look_up(self, code: str) -> None:
        plan, done = self._run.plan, self._run.done
        names = plan.sample_names
        alike = [number for number, name in enumerate(names) if name.strip().casefold() == code.strip().casefold()]
        sample = names.index(code) if code in names else alike[0] if len(alike) == 1 else None
        left = [
            i
            for i, step in enumerate(plan.steps)
            if sample is not None and step.sample == sample and step.key not in done
        ]
        if sample is None:
            self.messages.post("scan", f'"{code}" is not a sample in this run.')
        elif self.index in left:
            self.messages.post("scan", f"Confirmed: this is {names[sample]}.", "good")
        elif not left:
            self.messages.post("scan", f"{names[sample]} has nothing left to pipette. Put it aside.")
        else:
            self.index = left[0]
            self.messages.post("scan", f"That is another sample. The guide now shows {names[sample]}.", "warning")
        self._draw()

    def _set_scanned(self, text: str) -> None:
        self._scanned = text
        self.hint.setText(f'Barcode: "{text}".   Enter looks it up.' if text else _HINT)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, text, code = event.key(), event.text(), self._scanned
        if code and key in _ENDS_OF_SCAN:
            self._set_scanned("")
            self.just_scanned.start()
            self._look_up(code)
        elif code and key in (Qt.Key.Key_Backspace, Qt.Key.Key_Escape):
            self._set_scanned(code[:-1] if key == Qt.Key.Key_Backspace else "")
        elif text.isprintable() and (text.strip() or (code and text)):
            self._set_scanned(code + text)
            if text.strip():
                self._scan_ends.start()
        elif event.isAutoRepeat() or (key != Qt.Key.Key_Space and self.just_scanned.isActive()):
            # Nor must a foot resting on the pedal tick off step after step.
            return
        elif key in _ONWARD:
            self.go_on()
        elif key in _BACKWARD:
            self.go_back()
        elif key == Qt.Key.Key_F2:
            self._slip()
        else:
            super().keyPressEvent(event)
