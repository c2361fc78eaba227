import shutil
import subprocess
import sys

import pytest

from installer import environment as module
from installer.environment import Environment
from installer.errors import SetupError


class Commands:
    """Stands in for venv and pip, which would take minutes and need the network."""

    def __init__(self):
        self.created, self.installs, self.failing = 0, [], None

    def __call__(self, command, **_):
        tool = command[2] if command[1] == "-m" else "python"
        if tool == "venv" and tool != self.failing:
            self.created += 1
            shutil.rmtree(command[-1], ignore_errors=True)
            python = Environment(command[-1]).python
            python.parent.mkdir(parents=True)
            python.touch()
        elif tool == "pip":
            self.installs.append(command[command.index("--editable") + 1 :])
        elif tool == "python":
            command[0].stat()
        return subprocess.CompletedProcess(command, int(tool == self.failing))


@pytest.fixture
def commands(monkeypatch):
    monkeypatch.setattr(subprocess, "run", commands := Commands())
    return commands


@pytest.fixture
def environment(tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    (project / "pyproject.toml").write_text("[project]")
    return Environment(project / ".venv", project)


def test_a_second_start_installs_nothing(environment, commands):
    environment.prepare()
    environment.prepare()
    assert (commands.created, commands.installs) == (1, [["."]])


def test_an_extra_is_added_once_and_then_serves_a_plain_start(environment, commands):
    for extras in [], ["test"], [], ["test"]:
        environment.prepare(extras)
    assert (commands.created, commands.installs) == (1, [["."], [".[test]"]])


def test_a_changed_tool_is_installed(environment, commands):
    for tool in "tool>=1", "tool>=1", "tool>=2":
        environment.prepare(tools=[tool])
    assert commands.installs == [[".", "tool>=1"], [".", "tool>=2"]]


def test_a_changed_pyproject_installs_again_and_so_do_its_extras(environment, commands):
    environment.prepare(["test"])
    (environment.project / "pyproject.toml").write_text("[project]\ndependencies = ['numpy']")
    environment.prepare()
    environment.prepare(["test"])
    assert (commands.created, commands.installs) == (1, [[".[test]"], ["."], [".[test]"]])


def test_a_moved_checkout_installs_again(environment, commands, tmp_path):
    environment.prepare()
    moved = environment.project.rename(tmp_path / "moved")
    Environment(moved / ".venv", moved).prepare()
    assert commands.installs == [["."], ["."]]


def test_after_a_failed_install_nothing_is_trusted(environment, commands):
    environment.prepare()
    commands.failing = "pip"
    with pytest.raises(SetupError, match="pip could not install"):
        environment.prepare(["test"])
    commands.failing = None
    environment.prepare()
    assert commands.installs == [["."], [".[test]"], ["."]]


def test_an_environment_whose_python_has_gone_is_made_anew(environment, commands):
    environment.prepare(["test"])
    environment.python.unlink()
    environment.prepare()
    environment.prepare(["test"])
    assert (commands.created, commands.installs) == (2, [[".[test]"], ["."], [".[test]"]])


def test_a_python_without_ensurepip_names_the_package(environment, commands, monkeypatch):
    monkeypatch.setattr(module, "find_spec", lambda name: name != "ensurepip")
    with pytest.raises(SetupError, match=rf"apt install python3\.{sys.version_info.minor}-venv"):
        environment.prepare()
    assert commands.created == 0


def test_a_failure_to_make_the_environment_stops_before_pip(environment, commands):
    commands.failing = "venv"
    with pytest.raises(SetupError, match="Could not make an environment"):
        environment.prepare()
    assert commands.installs == []
