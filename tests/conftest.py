import pytest

from shaftfem.cli import group
from shaftfem.cli.common import execute


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs `shaftfem ...` in `tmp_path`; gives the status, the output and the errors."""
    monkeypatch.chdir(tmp_path)

    def cli(*arguments):
        with pytest.raises(SystemExit) as stop:
            execute(group, "shaftfem", arguments)
        return stop.value.code, *capsys.readouterr()

    return cli
