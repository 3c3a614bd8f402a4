"""Every test in this folder runs over the releases' leftovers. These show that it does."""

import pytest

from tools.emulator import BoardError
from upgrade import STALE, upgraded


def test_a_stale_file_is_there_and_fails_when_loaded(rig):
    if rig.target.name == "micropython":
        first, second = "cp_gpio", "circuitpython.gpio"
    else:
        first, second = "mp_gpio", "micropython.gpio"
    for name in (first, second):
        with pytest.raises(BoardError, match=f"loaded the stale tlc59.ports.{name}"):
            rig.run(f"import tlc59.ports.{name}")


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_no_stale_folder_has_a_new_modules_name(runtime):
    """A folder is found before a file of its name, so a new one may replace an old file."""
    files = upgraded(runtime)
    new = [path.removesuffix(".py") + "/" for path, data in files.items() if data != STALE]
    assert not [path for path in files if path.startswith(tuple(new))]
