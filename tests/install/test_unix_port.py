"""Which `micropython` the other tests run."""

import os
import sys

import pytest

import unix_port


@pytest.mark.parametrize(
    ("versions", "chosen"),
    [
        (["1.24", "1.29"], "1.24"),
        (["1.9", "1.23", "broken", "2.0"], "2.0"),
        (["1.23"], "1.28"),
        ([], "1.28"),
    ],
)
def test_one_on_path_is_preferred_to_the_wheel_if_it_is_new_enough(
    tmp_path, monkeypatch, versions, chosen
):
    folders = [tmp_path / version for version in ("1.28", *versions)]  # the wheel's leads
    for folder in folders:
        folder.mkdir()
        line = "exit 1" if folder.name == "broken" else "echo " + folder.name.replace(".", " ")
        (folder / "micropython").write_text(f"#!/bin/sh\n{line}\n")
        (folder / "micropython").chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(folders[0] / "python"))
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, folders)))
    assert unix_port.find() == str(tmp_path / chosen / "micropython")
