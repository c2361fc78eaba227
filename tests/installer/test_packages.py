import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from installer.bundle import linux, windows
from installer.bundle.icons import write_icons
from installer.errors import SetupError
from pooldesk.paths import resource

needs_nsis = pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")


@pytest.fixture
def app(tmp_path):
    folder = tmp_path / "frozen app"
    for name in "pooldesk", "_internal/lib/costs $5.so", "licences/README.txt":
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
    return folder


class TestWindows:
    def test_the_uninstaller_names_each_file_before_its_folder(self, app):
        assert windows.removal_commands(app) == [
            r'Delete "$INSTDIR\pooldesk"',
            r'Delete "$INSTDIR\licences\README.txt"',
            r'RMDir "$INSTDIR\licences"',
            r'Delete "$INSTDIR\_internal\lib\costs $$5.so"',
            r'RMDir "$INSTDIR\_internal\lib"',
            r'RMDir "$INSTDIR\_internal"',
        ]

    @needs_nsis
    def test_the_installer_compiles_and_asks_for_no_admin_rights(self, app, tmp_path):
        write_icons(resource("icon.svg"), tmp_path)
        windows.package(app, tmp_path / "pooldesk.ico", "1.2.3", tmp_path / "app-setup.exe")
        program = (tmp_path / "app-setup.exe").read_bytes()
        assert program.startswith(b"MZ")
        assert b'level="asInvoker"' in program

    @needs_nsis
    def test_a_failure_to_compile_is_reported(self, app, tmp_path):
        with pytest.raises(SetupError, match="could not compile"):
            windows.package(app, tmp_path / "absent.ico", "1.2.3", tmp_path / "app-setup.exe")


@pytest.mark.skipif(sys.platform != "linux", reason="the archive is for Linux")
class TestLinux:
    @pytest.fixture
    def home(self, tmp_path):
        (home := tmp_path / 'a "home" of $5 & 100%').mkdir()
        return home

    @pytest.fixture
    def install(self, app, home, tmp_path):
        linux.package(app, resource("icon.svg"), tmp_path / "app.tar.gz")
        subprocess.run(["tar", "-xzf", "app.tar.gz"], cwd=tmp_path, check=True)

        def run(*options, script=tmp_path / "PoolDesk" / "install.sh"):
            return subprocess.run([script, *options], env={"HOME": str(home), "PATH": os.environ["PATH"]}).returncode

        return run

    def test_installing_gives_a_command_a_menu_entry_and_a_file_type(self, install, home):
        assert install() == 0
        assert (home / ".local/bin/pooldesk").read_text() == "pooldesk"
        assert "*.pooldesk" in (home / ".local/share/mime/packages/pooldesk.xml").read_text()
        assert (home / ".local/share/icons/hicolor/scalable/apps/pooldesk.svg").is_file()
        entry = (home / ".local/share/applications/pooldesk.desktop").read_text()
        (command,) = re.findall("^Exec=(.*)", entry, re.MULTILINE)
        unescaped = command.replace("\\\\", "\\").replace("\\$", "$").replace("%%", "%")
        assert shlex.split(unescaped) == [str(home / ".local/lib/pooldesk/pooldesk"), "%f"]

    def test_installing_again_drops_the_older_versions_files(self, install, home):
        install()
        (stale := home / ".local/lib/pooldesk/_internal/old.so").touch()
        assert install() == 0
        assert not stale.exists()

    def test_the_installed_script_does_not_destroy_its_own_app(self, install, home):
        install()
        assert install(script=home / ".local/lib/pooldesk/install.sh") == 0
        assert (home / ".local/bin/pooldesk").is_file()

    def test_uninstalling_removes_only_what_was_installed(self, install, home):
        install()
        (own := home / ".local/lib/pooldesk/mine.pooldesk").touch()
        assert install("--uninstall", script=home / ".local/lib/pooldesk/install.sh") == 0
        assert set(home.rglob("*pooldesk*")) == {own, own.parent}
        assert list(own.parent.iterdir()) == [own]

    def test_a_pooldesk_command_from_pip_is_left_alone(self, install, home):
        (command := home / ".local/bin/pooldesk").parent.mkdir(parents=True)
        command.write_text("from pip")
        assert (install(), install("--uninstall")) == (0, 0)
        assert command.read_text() == "from pip"

    def test_an_unknown_option_installs_nothing(self, install, home):
        assert install("--remove") == 2
        assert list(home.iterdir()) == []
