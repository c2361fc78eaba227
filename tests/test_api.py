"""The public interface. Programs rely on these names and signatures, so extend the lists and change nothing."""

import inspect
from dataclasses import fields

import numpy as np
import pytest

import pooldesk

SIGNATURES = {
    "plan": "samples positives errors max_pool_size max_pools_per_sample method seed name",
    "plan_from_matrix": "file positives name",
    "summary": "run",
    "open_run": "file",
    "save_run": "run file",
    "export": "run format file paper",
    "read": "file",
    "add_results": "run results reading assay threshold",
    "decode": "run",
}
VERDICT = "status positive retest suspect_pools uncleared repeat_pools causes summary explanation warnings estimates"


def test_the_public_names_and_their_arguments():
    assert set(pooldesk.__all__) == {*SIGNATURES, "PoolDeskError", "__version__"}
    for name, arguments in SIGNATURES.items():
        assert list(inspect.signature(getattr(pooldesk, name)).parameters) == arguments.split()


def test_names_and_values_straight_from_python():
    run = pooldesk.plan(np.array([f"tube {number}" for number in range(40)]), np.int64(2))
    lit = run.plan.design.matrix.outcome([0, 39])
    verdict = pooldesk.decode(
        pooldesk.add_results(run, dict(zip(pooldesk.summary(run)["pool_names"], lit, strict=True)))
    )
    assert verdict.positive == ("tube 0", "tube 39") and verdict.status == "exact"
    assert [field.name for field in fields(verdict)] == VERDICT.split()


def test_numpy_numbers_can_be_saved(tmp_path):
    run = pooldesk.plan(np.int64(30), 2, max_pool_size=np.int64(8), seed=np.int64(3))
    pooldesk.save_run(run, tmp_path / "a.pooldesk")
    assert pooldesk.open_run(tmp_path / "a.pooldesk") == run


@pytest.mark.parametrize(
    "arguments", [{"errors": "fix"}, {"method": "magic"}, {"max_pool_size": 0}, {"seed": -1}, {"seed": 1.5}]
)
def test_bad_arguments_raise_the_one_error(arguments):
    with pytest.raises(pooldesk.PoolDeskError):
        pooldesk.plan(96, 2, **arguments)
