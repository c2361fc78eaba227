"""Step 2: where everything goes, and how much of it."""

from PySide6.QtWidgets import QGridLayout

from pooldesk.errors import PoolDeskError
from pooldesk.experiment import describe
from pooldesk.experiment.run import Plan, make_plan
from pooldesk.gui import preferences
from pooldesk.gui.document import Document
from pooldesk.gui.plate_looks import lighting, show_pools, show_samples
from pooldesk.gui.steps.bench_form import BenchForm
from pooldesk.gui.steps.step import Step
from pooldesk.gui.tasks import Tasks
from pooldesk.gui.widgets.basics import button, card, clear, column, label, row, scrolling, short_field
from pooldesk.gui.widgets.plate_view import PlateStack
from pooldesk.lab.bench import volume_text
from pooldesk.lab.wells import Position
from pooldesk.phrases import counted, listed


class PlatesStep(Step):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._selected: Position | None = None
        self.form = BenchForm()
        self.samples, self.pools = PlateStack("Samples"), PlateStack("Pools")
        self.selection = label()
        self.selection.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.finder = short_field("Find a sample by name", 24, placeholder="Find a sample")
        self._preparation = QGridLayout()
        self._preparation.setHorizontalSpacing(18)
        self._preparation.setVerticalSpacing(3)
        self._preparation.setColumnStretch(1, 1)
        remember = button("Remember as lab defaults", self._remember, tip="New runs will start with these settings")
        plates = card((row(self.samples, self.pools), 1), row((self.selection, 1), self.finder))
        right = column((plates, 1), card(label("What to prepare", "heading"), self._preparation))
        self.setLayout(
            column(self.messages, (row(scrolling(column(self.form, remember, None), True), (scrolling(right), 1)), 1))
        )
        self.form.edited.connect(self._apply_form)
        self.samples.moved.connect(self._select)
        self.pools.moved.connect(self._select)
        self.finder.textEdited.connect(self._find)

    def refresh(self) -> None:
        if not (run := self.document.run):
            return
        if not self.tasks.is_running("bench"):
            self.form.show_bench(run.plan.bench)
            self.messages.withdraw("bench")
        clear(self._preparation)
        for line, (name, amount) in enumerate(describe.preparation(run.plan)):
            self._preparation.addWidget(label(name, "muted", wrap=False), line, 0)
            self._preparation.addWidget(label(amount), line, 1)
        self._select(self._selected)

    def _select(self, position: Position | None) -> None:
        if not (run := self.document.run):
            return
        plan, layout, matrix = run.plan, run.plan.layout, run.plan.real.matrix
        self._selected, samples, pools = position, [], []
        text = "Select a sample to see its pools, or a pool to see its samples."
        if position and (sample := layout.sample_at.get(position)) is not None:
            samples, pools = [sample], matrix.pools_of(sample)
            wells = listed([f"{plan.pool_names[pool]} ({layout.pools[pool][0].well})" for pool in pools], 12)
            text = f"{plan.sample_names[sample]} ({position.well}) goes into {wells or 'no pool'}."
        elif position and (pool := layout.pool_at.get(position)) is not None:
            samples, pools = matrix.samples_in(pool), [pool]
            text = (
                f"{plan.pool_names[pool]} ({position.well}) holds {counted(len(samples), 'sample')}, "
                f"{volume_text(plan.pool_volumes_nl[pool])}: {listed([plan.sample_names[s] for s in samples], 6)}."
            )
        self.selection.setText(text)
        show_samples(self.samples, plan, *lighting([layout.samples[sample] for sample in samples]))
        show_pools(self.pools, plan, *lighting([well for pool in pools for well in layout.pools[pool]]))

    def _find(self, text: str) -> None:
        if (run := self.document.run) and (wanted := text.strip().casefold()):
            names = [name.casefold() for name in run.plan.sample_names]
            matches = (
                [names.index(wanted)] if wanted in names else [i for i, name in enumerate(names) if wanted in name]
            )
            self._select(run.plan.layout.samples[matches[0]] if matches else None)
            if not matches:
                self.selection.setText(f'No sample\'s name holds "{text}".')

    def _apply_form(self) -> None:
        if not (run := self.document.run):
            return
        plan = run.plan
        self.messages.withdraw("bench")

        def refuse(error: PoolDeskError) -> None:
            self.messages.post("bench", f"Not applied. {error}", actions={"Go back": self.refresh})

        def done(changed: Plan) -> None:
            if self.document.run and self.document.run.plan is plan:
                self.change_plan("change plates", changed, run.request)

        try:
            bench = self.form.bench(plan.bench)
        except PoolDeskError as error:
            refuse(error)
            return
        if bench != plan.bench:
            arguments = plan.design, plan.samples, plan.planned_pool_names, bench, plan.round
            self.tasks.start("bench", lambda _: make_plan(*arguments), done, refuse)
        else:
            self.tasks.abandon("bench")

    def _remember(self) -> None:
        if run := self.document.run:
            preferences.remember_bench(run.plan.bench)
            self.messages.post("defaults", "New runs will start with these plates, controls and volumes.", "good")
