"""The pools' values as a heat map and a dot plot, with the threshold and the overrides."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from pooldesk.errors import PoolDeskError
from pooldesk.experiment import results
from pooldesk.experiment.run import Experiment
from pooldesk.experiment.verdict import NO_THRESHOLD
from pooldesk.gui.plate_looks import show_pools
from pooldesk.gui.steps.step import Step
from pooldesk.gui.widgets.basics import button, column, combo, holder, label, named, row, select
from pooldesk.gui.widgets.dot_plot import Dot, DotPlot
from pooldesk.gui.widgets.number_field import NumberField
from pooldesk.gui.widgets.plate_view import Look, PlateStack
from pooldesk.gui.widgets.value_scale import ValueScale
from pooldesk.lab.calls import Assay, Basis, PoolCall, Results, call_text, value_text
from pooldesk.lab.readings import Flag
from pooldesk.lab.wells import Position

_ASSAYS = [(Assay.HIGH, "High is positive"), (Assay.LOW, "Low is positive"), (Assay.CT, "Ct (qPCR)")]
_SIGNS = {True: "+", False: "−", None: "?"}
_NO_CONTROL_THRESHOLD = (
    "The controls give no threshold. That takes a positive and a negative control, both read, and clearly apart."
)


class PoolValues(QWidget):
    def __init__(self, step: Step) -> None:
        super().__init__()
        self._step = step
        self._pool: int | None = None
        self.assay = combo("Kind of assay", _ASSAYS)
        self.assay.setMinimumContentsLength(13)
        self.threshold = named(NumberField("none"), "Threshold")
        self.threshold.setMaximumWidth(90)
        self.from_controls = button("From controls", partial(self._derive, Basis.CONTROLS, _NO_CONTROL_THRESHOLD))
        suggest = button(
            "Suggest", partial(self._derive, Basis.GAP, NO_THRESHOLD), tip="From a clear gap in the values"
        )
        self._settings = holder(row(label("Threshold", wrap=False), self.threshold, self.from_controls, suggest, None))
        self.plates, self.plot = PlateStack("Pools"), DotPlot()
        self.selection = label(role="muted")
        self.note = named(QLineEdit(placeholderText="Reason (optional)"), "Reason for the override")
        self.override_buttons = {
            call: button(call_text(call).capitalize(), partial(self._override, call)) for call in _SIGNS
        }
        self.restore_button = button("As measured", self._restore)
        self._overrides = holder(
            row(label("Call it", wrap=False), *self.override_buttons.values(), self.restore_button, (self.note, 1))
        )
        self.setLayout(
            column(
                row(self.assay, (self._settings, 1)),
                (row((self.plates, 1), (self.plot, 1)), 1),
                self.selection,
                self._overrides,
            )
        )
        self.assay.activated.connect(self._set_assay)
        self.threshold.editingFinished.connect(self._type_threshold)
        self.plot.threshold_moved.connect(lambda value: self._set_threshold(value, merge=True))
        self.plates.moved.connect(self._select)
        self.plates.pressed.connect(self._toggle)

    def refresh(self) -> None:
        if not (run := self._step.document.run):
            return
        plan, read = run.plan, run.results or Results(assay=run.expected_assay)
        calls = results.pool_calls(run) if run.results else ()
        if self._pool is not None and self._pool >= len(calls):
            self._pool = None
        measured = bool(run.results) and read.sources != (results.BY_HAND,)
        self._settings.setEnabled(measured)
        self.assay.setEnabled(measured or not run.results)
        self.from_controls.setEnabled(bool(plan.layout.controls))
        select(self.assay, read.assay)
        self.threshold.show_number(read.threshold)
        wells = [*plan.layout.pool_at, *plan.layout.control_at]
        values = {well: read.values[well] for well in wells if read.values.get(well, Flag.INVALID) is not Flag.INVALID}
        dots = [
            Dot(v, bool(read.call(v)), read.is_close(v), well in plan.layout.control_at) for well, v in values.items()
        ]
        self.plot.show_values(dots, read.threshold, read.assay is Assay.CT)
        scale = ValueScale([*values.values(), read.threshold], read.assay is Assay.CT)

        def dress(position: Position, look: Look) -> Look:
            if not calls:
                return look
            value, pool = read.values.get(position), plan.layout.pool_at.get(position)
            look = look._replace(
                fill=scale.heat(value, read.assay is Assay.LOW), about=f"{look.about}, {value_text(value)}"
            )
            if pool is None:
                return look
            call = calls[pool]
            sign = _SIGNS[call.call] + ("*" if call.override else "~" if read.is_close(value) else "")
            return look._replace(sign=sign, about=f"{look.about}, {call_text(call.call)}", ringed=pool == self._pool)

        show_pools(self.plates, plan, dress)
        self._overrides.setEnabled(self._pool is not None)
        self.restore_button.setEnabled(self._pool is not None and calls[self._pool].override is not None)
        self.selection.setText(self._about(run, calls, measured))

    def _about(self, run: Experiment, calls: tuple[PoolCall, ...], measured: bool) -> str:
        if not measured:
            return "Click the pools that were positive. The others count as negative."
        if self._pool is None:
            return "Select a pool to override its call.   ? unread   ~ close to the threshold   * overridden"
        call = calls[self._pool]
        text = (
            f"{run.plan.pool_names[self._pool]}: {', '.join(map(value_text, call.values))}, "
            f"so {call_text(call.measured)}."
        )
        return text + (f" Overridden to {call_text(call.call)}. {call.override.note}" if call.override else "")

    def _select(self, position: Position) -> None:
        if run := self._step.document.run:
            self._pool = run.plan.layout.pool_at.get(position)
            self.refresh()

    def _toggle(self, position: Position) -> None:
        """Only calls entered by hand change at a click; a measured one takes a deliberate override."""
        run = self._step.document.run
        pool = run.plan.layout.pool_at.get(position) if run else None
        if run and pool is not None and (run.results is None or run.results.sources == (results.BY_HAND,)):
            self._pool, start = pool, run if run.results else results.entered_by_hand(run)
            self._step.change(
                "enter a call", lambda _: results.with_call(start, pool, not results.pool_calls(start)[pool].call)
            )

    def _change_pool(self, title: str, operation: Callable[[Experiment, int], Experiment]) -> None:
        if (pool := self._pool) is not None:
            self._step.change(title, lambda run: operation(run, pool))
            self.note.clear()

    def _override(self, call: bool | None) -> None:
        self._change_pool("override a call", lambda run, pool: results.with_call(run, pool, call, self.note.text()))

    def _restore(self) -> None:
        self._change_pool("remove an override", results.without_override)

    def _set_assay(self) -> None:
        assay, run = Assay(self.assay.currentData()), self._step.document.run
        if run and assay is not (run.results.assay if run.results else run.expected_assay):
            self._step.change("change the assay", lambda run: results.with_assay(run, assay))

    def _set_threshold(self, value: float, merge: bool = False) -> None:
        self._step.change("set the threshold", lambda run: results.with_threshold(run, value), merge)

    def _type_threshold(self) -> None:
        if not self.threshold.isModified():
            return
        self.threshold.setModified(False)
        try:
            if (value := self.threshold.number()) is not None:
                self._set_threshold(value)
        except PoolDeskError as error:
            self._step.messages.post("refused", str(error))

    def _derive(self, basis: Basis, excuse: str) -> None:
        def operation(run: Experiment) -> Experiment:
            if (threshold := results.derived_threshold(run, basis)) is None:
                raise PoolDeskError(excuse)
            return results.with_threshold(run, threshold, basis)

        self._step.change("set the threshold", operation)
