"""Writes mip's package files from lib/. Run `make packages` when a module comes or goes."""

import json
import re

from . import ROOT

CHAIN = """chain/__init__ chain/base links/ ports/micropython/pio ports/micropython/pwm
    ports/micropython/spi"""
# Each family's own modules and folders. One that no family lists goes into them all.
FAMILIES = {
    "i2c": ("basic/tlc591xx", "i2c/", "ports/micropython/i2c"),
    "tlc59281": (
        *CHAIN.split(),
        "basic/tlc59281",
        "chain/tlc59281",
        "chain/matrix",
        "ports/micropython/scan",
    ),
    "tlc59482": (*CHAIN.split(), "basic/tlc59482", "chain/tlc59482"),
}


def _among(name: str, modules: tuple[str, ...]) -> bool:
    return name.removeprefix("tlc59/").startswith(modules)


def _package(names: list[str]) -> str:
    source = (ROOT / "lib/tlc59/__init__.py").read_text()
    (version,) = re.findall(r'^__version__ = "(.+)"', source, re.MULTILINE)
    urls = (json.dumps([name, "lib/" + name]) for name in names)
    lines = ",\n    ".join(urls)
    return f'{{\n  "version": "{version}",\n  "urls": [\n    {lines}\n  ]\n}}\n'


def packages() -> dict[str, str]:
    """The text of each file, by its name. None has CircuitPython's ports, as mip is not for it."""
    paths = sorted(path.relative_to(ROOT / "lib") for path in ROOT.glob("lib/**/*.py"))
    names = [path.as_posix() for path in paths if "circuitpython" not in path.parts]
    listed = sum(FAMILIES.values(), ())
    files = {"package.json": _package(names)}
    for family, own in FAMILIES.items():
        wanted = [name for name in names if _among(name, own) or not _among(name, listed)]
        files[f"package-{family}.json"] = _package(wanted)
    return files


if __name__ == "__main__":
    for name, text in packages().items():
        (ROOT / name).write_text(text)
