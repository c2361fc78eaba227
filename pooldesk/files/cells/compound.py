"""Opens the container of an xls workbook, checking every size and chain of sectors on the way."""

import struct
from collections.abc import Sequence

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells.limits import damaged

COMPOUND_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_END_OF_CHAIN = 0xFFFFFFFE
_FIRST_MARKER = 0xFFFFFFFA
_ENTRY_BYTES = 128
_SMALL_SECTOR_BYTES = 64
_SMALL_STREAM_BYTES = 4096


def workbook_stream(content: bytes) -> bytes:
    (shift,) = struct.unpack_from("<H", content, 30)
    if shift not in (9, 12):
        raise damaged()
    sectors = _split(content, 1 << shift)[1:]
    directory_count, table_count, directory_start = struct.unpack_from("<3I", content, 40)
    small_start, small_count, index_start, index_count = struct.unpack_from("<4I", content, 60)
    if max(directory_count, table_count, small_count, index_count) > len(sectors):
        raise damaged()
    table = _allocation_table(content, sectors, index_start)
    entries = list(map(_entry, _split(_chain(sectors, table, directory_start), _ENTRY_BYTES)))
    streams = {name: (start, size) for name, start, size in reversed(entries)}
    if "EncryptedPackage" in streams:
        raise password_protected()
    start, size = streams.get("Workbook") or streams.get("Book") or (0, 0)
    if not size:
        raise PoolDeskError("this is not an Excel workbook, or it is damaged. Save the data as xlsx or CSV.")
    if max(size, entries[0][2]) > len(content):
        raise damaged()
    small_sectors: list[bytes] = []
    small_table: Sequence[int] = ()
    if small_count:
        small_sectors = _split(_chain(sectors, table, entries[0][1]), _SMALL_SECTOR_BYTES)
        small_table = _numbers(_chain(sectors, table, small_start))
    is_small = size < _SMALL_STREAM_BYTES
    stream = _chain(small_sectors, small_table, start) if is_small else _chain(sectors, table, start)
    if len(stream) < size:
        raise damaged()
    return stream[:size]


def password_protected() -> PoolDeskError:
    return PoolDeskError("the workbook is protected by a password. Save a copy without one.")


def _entry(content: bytes) -> tuple[str, int, int]:
    """The name, first sector and size of a stream."""
    start, size = struct.unpack_from("<II", content, 116)
    return content[:64].decode("utf-16-le", "replace").partition("\0")[0], start, size


def _allocation_table(content: bytes, sectors: Sequence[bytes], next_index: int) -> Sequence[int]:
    index = list(_numbers(content[76:512]))
    seen = set()
    while next_index < _FIRST_MARKER:
        if next_index in seen:
            raise damaged()
        seen.add(next_index)
        *more, next_index = _numbers(sectors[next_index])
        index += more
    used = [sector for sector in index if sector < _FIRST_MARKER]
    if len(used) > len(sectors):
        raise damaged()
    return _numbers(b"".join(sectors[sector] for sector in used))


def _chain(sectors: Sequence[bytes], table: Sequence[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector != _END_OF_CHAIN:
        if len(pieces) > len(sectors):
            raise damaged()
        pieces.append(sectors[sector])
        sector = table[sector]
    return b"".join(pieces)


def _split(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)
