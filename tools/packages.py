"""Writes mip's package files from lib/. Run `make packages` when a module comes or goes."""

import json
import re

from . import ROOT

I2C = """i2c open_drain adapters/broadcast adapters/scan extras/blink extras/current extras/faults
    extras/modes extras/registers ports/micropython/i2c"""
CHAIN = """chain adapters/count links/__init__ links/base links/bitbang links/pio links/shared
    links/spi ports/micropython/pio ports/micropython/pwm ports/micropython/spi"""
# Each family's own modules. One that no family lists goes into them all.
FAMILIES = {
    "i2c": I2C.split(),
    "tlc59281": [*CHAIN.split(), "tlc59281", "extras/blank"],
    "tlc59482": [*CHAIN.split(), "tlc59482", "extras/control"],
}


def _package(modules: list[str]) -> str:
    source = (ROOT / "lib/tlc59/__init__.py").read_text()
    (version,) = re.findall(r'^__version__ = "(.+)"', source, re.MULTILINE)
    urls = (json.dumps([f"tlc59/{name}.py", f"lib/tlc59/{name}.py"]) for name in modules)
    lines = ",\n    ".join(urls)
    return f'{{\n  "version": "{version}",\n  "urls": [\n    {lines}\n  ]\n}}\n'


def packages() -> dict[str, str]:
    """The text of each file, by its name. None has CircuitPython's ports, as mip is not for it."""
    paths = (path.relative_to(ROOT / "lib/tlc59") for path in ROOT.glob("lib/tlc59/**/*.py"))
    modules = sorted(
        path.with_suffix("").as_posix() for path in paths if "circuitpython" not in path.parts
    )
    listed = {name for own in FAMILIES.values() for name in own}
    files = {"package.json": _package(modules)}
    for family, own in FAMILIES.items():
        wanted = [name for name in modules if name in own or name not in listed]
        files[f"package-{family}.json"] = _package(wanted)
    return files


if __name__ == "__main__":
    for name, text in packages().items():
        (ROOT / name).write_text(text)
