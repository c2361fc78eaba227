"""Every format that a run can be exported in, by the name that the command line uses."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from pooldesk.codes.design import Progress, no_progress
from pooldesk.errors import PoolDeskError
from pooldesk.experiment.run import Experiment
from pooldesk.files.atomic import write_atomically
from pooldesk.files.matrix_file import matrix_csv, poolpy_csv
from pooldesk.files.project.storage import SUFFIX
from pooldesk.files.robots.echo import echo_pick_list
from pooldesk.files.robots.labels import begun_warning
from pooldesk.files.robots.opentrons import flex_protocol, ot2_protocol
from pooldesk.files.robots.tecan import tecan_worklist
from pooldesk.files.robots.transfer_csv import transfer_csv
from pooldesk.files.sheets.options import Paper, Part

_MOST_MATRIX_CELLS = 150_000_000


@dataclass(frozen=True)
class Format:
    label: str
    suffix: str


FORMATS = {
    "pdf": Format("Sheets (PDF)", ".pdf"),
    "xlsx": Format("Workbook (Excel)", ".xlsx"),
    "transfers": Format("Transfer list for Biomek or Hamilton (CSV)", ".csv"),
    "tecan": Format("Tecan worklist (GWL)", ".gwl"),
    "echo": Format("Echo pick list (CSV)", ".csv"),
    "opentrons-ot2": Format("Opentrons OT-2 protocol", ".py"),
    "opentrons-flex": Format("Opentrons Flex protocol", ".py"),
    "matrix": Format("Matrix (CSV)", ".csv"),
    "poolpy": Format("Matrix for PoolPy (CSV)", ".csv"),
}


@dataclass(frozen=True)
class ExportOptions:
    paper: Paper = Paper.A4
    parts: Collection[Part] = tuple(Part)
    droplet_nl: float = 2.5


def render(run: Experiment, name: str, options: ExportOptions, progress: Progress = no_progress) -> bytes:
    # reportlab and openpyxl take longer to load than the rest of PoolDesk, so they wait until needed.
    if name == "pdf":
        from pooldesk.files.sheets.bench_pdf import bench_pdf

        return bench_pdf(run, options.paper, options.parts, progress)
    if name == "xlsx":
        from pooldesk.files.sheets.workbook import bench_workbook

        return bench_workbook(run, options.paper, progress)
    if name in ("matrix", "poolpy"):
        return _matrix(run, name)
    if name == "echo":
        return echo_pick_list(run, options.droplet_nl)
    worklists = {
        "transfers": transfer_csv,
        "tecan": tecan_worklist,
        "opentrons-ot2": ot2_protocol,
        "opentrons-flex": flex_protocol,
    }
    if name not in worklists:
        raise PoolDeskError(f'There is no format "{name}". Choose one of: {", ".join(FORMATS)}.')
    return worklists[name](run)


def _matrix(run: Experiment, name: str) -> bytes:
    plan, matrix = run.plan, run.plan.real.matrix
    if matrix.samples * matrix.pools > _MOST_MATRIX_CELLS:
        raise PoolDeskError(
            f"A matrix of {matrix.samples:,} samples by {matrix.pools:,} pools is too large for a table. "
            "Export the transfer list, which holds the same design."
        )
    if name == "poolpy":
        return poolpy_csv(matrix.samples, matrix.pools, matrix.columns())
    return matrix_csv(plan.sample_names, plan.pool_names, matrix.columns())


def export_warning(run: Experiment, name: str) -> str | None:
    """A robot would repeat the transfers that are already made."""
    return None if name in ("pdf", "xlsx", "matrix", "poolpy") else begun_warning(run)


def write_export(
    run: Experiment, name: str, path: Path, options: ExportOptions, progress: Progress = no_progress
) -> None:
    if path.suffix.lower() == SUFFIX:
        raise PoolDeskError(f"{path.name} is the name of a run. Export under another name, so that no run is lost.")
    write_atomically(path, render(run, name, options, progress))


def write_report(run: Experiment, path: Path, paper: Paper = Paper.A4) -> None:
    if path.suffix.lower() == ".pdf":
        from pooldesk.files.sheets.report_pdf import report_pdf

        write_atomically(path, report_pdf(run, paper))
    elif path.suffix.lower() == ".xlsx":
        from pooldesk.files.sheets.report_workbook import report_workbook

        write_atomically(path, report_workbook(run, paper))
    else:
        raise PoolDeskError(f"A report's name must end in .pdf or .xlsx, and {path.name} does not.")
