"""Writes mip's package files from lib/. Run `make packages` when a module comes or goes."""

import json
import re

from . import ROOT

CHAIN = """chain/ links/ ports/micropython/pio ports/micropython/pwm
    ports/micropython/shared_spi ports/micropython/spi ports/micropython/rp2_spi
    ports/micropython/bitbang """
# The modules that only some families need, by how their paths under lib/tlc59 begin. The longest
# match decides, and a module with none goes into every family's package.
FAMILIES = {
    "i2c": "basic/tlc591xx i2c/ ports/i2c ports/micropython/i2c",
    "tlc59281": f"""{CHAIN} basic/tlc59281 chain/tlc59281 chain/matrix ports/micropython/matrix
        loops/bits loops/planes""",
    "tlc59482": f"{CHAIN} basic/tlc59482 chain/tlc59482 loops/words",
}


def modules() -> list[str]:
    """The files of lib/ that go on a MicroPython board: no stubs, and no CircuitPython ports."""
    paths = sorted(path.relative_to(ROOT / "lib") for path in ROOT.glob("lib/**/*.py"))
    return [path.as_posix() for path in paths if "circuitpython" not in path.as_posix()]


def families_of(module: str) -> list[str]:
    """The families whose packages hold one of `modules()`."""
    path = module.removeprefix("tlc59/").replace("tlc59_viper/", "loops/")  # Twins go together.
    matches = {
        family: max((len(start) for start in starts.split() if path.startswith(start)), default=0)
        for family, starts in FAMILIES.items()
    }
    return [family for family, length in matches.items() if length == max(matches.values())]


def _package(names: list[str], folder: str = "lib/") -> str:
    source = (ROOT / "lib/tlc59/__init__.py").read_text()
    (version,) = re.findall(r'^__version__ = "(.+)"', source, re.MULTILINE)
    urls = (json.dumps([name, folder + name]) for name in names)
    lines = ",\n    ".join(urls)
    return f'{{\n  "version": "{version}",\n  "urls": [\n    {lines}\n  ]\n}}\n'


def packages() -> dict[str, str]:
    """The text of each package file, by its name."""
    files = {"package.json": _package(modules())}
    for family in FAMILIES:
        wanted = [name for name in modules() if family in families_of(name)]
        files[f"package-{family}.json"] = _package(wanted)
    for path in sorted(ROOT.glob("lib/tlc59/basic/tlc*.py")):
        files[f"basic-{path.stem}.json"] = _package([path.name], "lib/tlc59/basic/")
    return files


if __name__ == "__main__":
    for name, text in packages().items():
        (ROOT / name).write_text(text)
