"""The Linux archive: the app, its desktop files, and the script that installs them."""

import re
import shutil
import subprocess
import tarfile
from pathlib import Path

_HERE = Path(__file__).resolve().parent


def needed_libraries(binary: str) -> list[str]:
    """Those it names itself; ldd would add what they need in turn."""
    headers = subprocess.run(["objdump", "--private-headers", binary], capture_output=True, text=True, check=True)
    return re.findall(r"^\s*NEEDED\s+(\S+)", headers.stdout, re.MULTILINE)


def package(app: Path, icon: Path, archive: Path) -> None:
    desktop = app / "desktop"
    desktop.mkdir()
    shutil.copyfile(icon, desktop / "pooldesk.svg")
    for name in ("pooldesk.desktop", "pooldesk.xml"):
        shutil.copyfile(_HERE / name, desktop / name)
    shutil.copyfile(_HERE / "install.sh", app / "install.sh")
    (app / "install.sh").chmod(0o755)
    with tarfile.open(archive, "w:gz", compresslevel=6) as tar:
        tar.add(app, "PoolDesk", filter=_without_owner)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
