import pytest

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet
from pooldesk.files.readers import read_range
from pooldesk.lab.readings import Flag
from pooldesk.lab.wells import Well
from tests.files.inputs.building import grid, plate, wells

GRID = Sheet("Data", [["Title"], *(["", *row] for row in grid(plate()))])
LIST = Sheet("", [["Well", "Note", "Cq"], ["A1", "x", 20.5], ["B1", "y", ""], ["A1", "z", 3]])


@pytest.mark.parametrize(("top", "left"), [(1, 1), (2, 1), (1, 2), (2, 2), (0, 0)])
def test_block_with_or_without_its_labels(top, left):
    assert wells(read_range(GRID, top, left, 40, 40)) == plate()


def test_first_well_places_a_bare_block_but_labels_win():
    assert wells(read_range(GRID, 2, 2, 2, 3, Well(2, 4))) == {"C5": 0.0125, "C6": 0.0325}
    assert wells(read_range(GRID, 1, 1, 2, 3, Well(2, 4))) == {"A1": 0.0125, "A2": 0.0325}


def test_column_of_wells_and_column_of_values():
    reading = read_range(LIST, 1, 0, 2, 2)
    assert (wells(reading), reading.is_ct) == ({"A1": 20.5, "B1": Flag.NO_SIGNAL}, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((LIST, 0, 0, 3, 2), "A1 is in both cell A2 and cell A4"),
        ((LIST, 0, 2, 1, 2), '"Cq" in cell C1 is not a value'),
        ((LIST, 50, 50, 60, 60), "holds no readings"),
        ((GRID, 2, 2, 9, 13, Well(30, 0)), "runs off the largest plate"),
    ],
)
def test_unusable_range(arguments, message):
    with pytest.raises(PoolDeskError, match=message):
        read_range(*arguments)
