"""What the user can choose about printed sheets. Cheap to import."""

from enum import StrEnum


class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"


class Part(StrEnum):
    SUMMARY = "summary"
    MAPS = "maps"
    BY_SAMPLE = "by_sample"
    BY_POOL = "by_pool"
    TEMPLATES = "templates"
    LABELS = "labels"


PART_LABELS: dict[Part, str] = {
    Part.SUMMARY: "Summary",
    Part.MAPS: "Plate maps",
    Part.BY_SAMPLE: "Checklist by sample",
    Part.BY_POOL: "Checklist by pool",
    Part.TEMPLATES: "Actual-size templates",
    Part.LABELS: "Labels",
}

DEFAULT_PARTS: tuple[Part, ...] = (Part.SUMMARY, Part.MAPS, Part.BY_SAMPLE)
