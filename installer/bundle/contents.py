"""What goes into the app, and what PyInstaller would bring that stays out."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path, PurePosixPath

# A row of PyInstaller's tables: the path in the app, the source, and the kind of file.
Entry = tuple[str, str, str]

UNUSED_MODULES = (
    *("numba", "llvmlite", "pypdfium2", "setuptools", "tkinter", "readline", "PySide6.QtNetwork"),
    # These bring OpenSSL, and the app makes no connection. hashlib has its own fallbacks.
    *("ssl", "_ssl", "_hashlib"),
    # ReportLab imports Pillow, but is never given pictures in these formats.
    *("PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingtk", "PIL._imagingft"),
)

_UNUSED_QT_LIBRARY = re.compile(r"(lib)?Qt6?(Qml|Quick|VirtualKeyboard|EglF[Ss])|opengl32sw")
_USED_PLUGIN = re.compile(
    r"(iconengines|printsupport|styles|xcbglintegrations|wayland-[a-z-]+)/"
    r"|imageformats/(lib)?qsvg"
    r"|platforms/(lib)?q(cocoa|offscreen|wayland|windows|xcb)"
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|platformthemes/libqxdgdesktopportal"
)
# Every Linux desktop has these, and they must match its own drivers, fonts and services.
_DESKTOP_LIBRARY = re.compile(
    r"lib(stdc\+\+|gcc_s|X11|X11-xcb|cups|dbus-1|fontconfig|freetype|glib-2\.0|gthread-2\.0|gssapi_krb5)\.so"
)


def shipped_files(checkout: Path) -> list[tuple[str, str]]:
    """Each resource and page of the manual, with the folder in which pooldesk.paths looks for it."""
    return [
        (str(file), str(Path("pooldesk", f"_{folder}", file.parent.relative_to(checkout / folder))))
        for folder in ("resources", "docs")
        for file in sorted((checkout / folder).rglob("*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]


def without_unused_qt(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if not _is_unused_qt(PurePosixPath(entry[0].replace("\\", "/")).parts)]


def _is_unused_qt(parts: Sequence[str]) -> bool:
    if parts[0] == "PySide6" and "plugins" in parts:
        return not _USED_PLUGIN.match("/".join(parts[parts.index("plugins") + 1 :]))
    # The app is in English only, and loads no translation.
    return (parts[0] == "PySide6" and "translations" in parts) or any(map(_UNUSED_QT_LIBRARY.match, parts))


def without_unused_libraries(binaries: Sequence[Entry], needs: Callable[[str], Iterable[str]]) -> list[Entry]:
    """For Linux: keep the Python modules, Qt's plugins, and the libraries that they lead to."""
    by_name = {PurePosixPath(entry[0]).name: entry for entry in binaries}
    waiting = [
        entry
        for entry in binaries
        if entry[2] == "EXTENSION" or "/plugins/" in entry[0] or entry[0].startswith("libpython")
    ]
    kept = set()
    while waiting:
        if (entry := waiting.pop()) not in kept:
            kept.add(entry)
            waiting += [
                by_name[name] for name in needs(entry[1]) if name in by_name and not _DESKTOP_LIBRARY.match(name)
            ]
    return [entry for entry in binaries if entry in kept]


def without_dangling_links(entries: Sequence[Entry], binaries: Iterable[Entry]) -> list[Entry]:
    """For Linux, where PyInstaller links to each library from the top of the app."""
    present = {entry[0] for entry in (*entries, *binaries)}
    return [entry for entry in entries if entry[2] != "SYMLINK" or entry[1] in present]
