"""Writes mip's package files from lib/. Run `make packages` when a module comes or goes."""

import json

from tlc59 import __version__
from tlc59_install import sources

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


def families_of(module: str) -> list[str]:
    """The families whose packages hold a module, given by its path in lib/."""
    path = module.removeprefix("tlc59/").replace("tlc59_viper/", "loops/")  # Twins go together.
    matches = {
        family: max((len(start) for start in starts.split() if path.startswith(start)), default=0)
        for family, starts in FAMILIES.items()
    }
    return [family for family, length in matches.items() if length == max(matches.values())]


def _in_order(names: list[str]) -> list[tuple[str, str]]:
    """Each file's path on the board and its source, so that mip may stop at any of them.

    It stops when the flash is full, and leaves that file empty. So the package's `__init__` is a
    placeholder until all else is there. That must fit as soon as the folder has been made, since
    the folder hides any tlc59.mpy. To be sure of it, a big file comes first and is then replaced.
    """
    viper = sources.VIPER + "__init__.py"
    rest = [name for name in names if name not in (viper, sources.INIT)]
    return [
        (viper, "lib/tlc59/driver.py"),
        (viper, "lib/" + viper),
        (sources.INIT, "tools/mip_placeholder.py"),
        *((name, "lib/" + name) for name in (*rest, sources.INIT)),
    ]


def _package(urls: list[tuple[str, str]]) -> str:
    lines = ",\n    ".join(map(json.dumps, urls))
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n    {lines}\n  ]\n}}\n'


def packages() -> dict[str, str]:
    """The text of each package file, by its name."""
    modules = list(sources.modules("micropython"))
    files = {"package.json": _package(_in_order(modules))}
    for family in FAMILIES:
        wanted = [name for name in modules if family in families_of(name)]
        files[f"package-{family}.json"] = _package(_in_order(wanted))
    for path in sorted(ROOT.glob("lib/tlc59/basic/tlc*.py")):
        files[f"basic-{path.stem}.json"] = _package([(path.name, "lib/tlc59/basic/" + path.name)])
    return files


if __name__ == "__main__":
    for name, text in packages().items():
        (ROOT / name).write_text(text)
