"""Places values between 0 and 1, for the heat map and the dot plot alike."""

from collections.abc import Iterable
from math import ceil, exp, floor, log, log10

from PySide6.QtGui import QColor

from pooldesk.gui.theme import blend, colours
from pooldesk.lab.readings import Flag, Value

# Past this ratio of highest to lowest, a linear scale would squash all but the top few values.
_LOGARITHMIC_RATIO = 100


class ValueScale:
    def __init__(self, values: Iterable[Value | None], is_ct: bool) -> None:
        self.is_ct = is_ct
        numbers = [value for value in values if self.is_number(value) and isinstance(value, float | int)]
        low, high = min(numbers, default=0.0), max(numbers, default=1.0)
        self.logarithmic = not is_ct and low > 0 and high > _LOGARITHMIC_RATIO * low
        self._low, high = (log(low), log(high)) if self.logarithmic else (low, high)
        self._span = high - self._low or abs(high) or 1.0

    def is_number(self, value: Value | None) -> bool:
        return value is not None and not isinstance(value, Flag) and (value > 0 or not self.is_ct)

    def share(self, value: float) -> float:
        return ((log(max(value, 1e-300)) if self.logarithmic else value) - self._low) / self._span

    def value(self, share: float) -> float:
        level = self._low + share * self._span
        return exp(level) if self.logarithmic else level

    def ticks(self) -> list[float]:
        """A few round values along the scale."""
        low, high = self.value(-0.05), self.value(1.05)
        if self.logarithmic:
            powers = range(ceil(log10(low)), floor(log10(high)) + 1)
            return [10.0**power for power in powers[:: 1 + len(powers) // 6]]
        unit = 10.0 ** floor(log10((high - low) / 5))
        step = next(unit * factor for factor in (1, 2, 5, 10) if (high - low) / (unit * factor) <= 5.5)
        return [step * count for count in range(ceil(low / step), floor(high / step) + 1)]

    def heat(self, value: Value | None, low_is_positive: bool = False) -> QColor:
        """The colour is stronger towards the positive end."""
        scheme, reverse = colours(), low_is_positive or self.is_ct
        if value is None or isinstance(value, Flag) or not self.is_number(value):
            strong = value is Flag.POSITIVE or value is (Flag.UNDER if reverse else Flag.OVER)
            return QColor(scheme.accent if strong else scheme.panel)
        share = min(1.0, max(0.0, self.share(value)))
        # Even the latest Ct is a signal, and must differ from none.
        faintest = 0.25 if self.is_ct else 0.05
        return blend(scheme.panel, scheme.accent, faintest + (1 - faintest) * (1 - share if reverse else share))
