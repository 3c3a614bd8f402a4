"""The source of all that goes on a board, whether this is a checkout or an installed wheel."""

import hashlib
from pathlib import Path

import tlc59

HERE = Path(__file__).resolve().parent
_PACKAGE = Path(tlc59.__file__).resolve().parent
if (HERE / "demo").is_dir():  # pyproject.toml gives a wheel these two folders.
    _DEMO, _TWINS = HERE / "demo", HERE / "viper"
else:
    _DEMO, _TWINS = HERE.parent.parent, _PACKAGE.with_name("tlc59_viper")

INIT = "tlc59/__init__.py"
VIPER = "tlc59_viper/"
# What a runtime never loads, by a part of its path.
_FOREIGN = {
    "micropython": ("circuitpython", "cpython"),
    "circuitpython": ("micropython", "cpython", "blinka", VIPER),
}
# The digest of each source file that a release put outside lib/tlc59, and that may be replaced.
RELEASED = {
    "ace483dd25d6c376e5b79cad6a24f6d598897fcb2fc26ffc4008d3c244f8759d",  # tlc59_viper.py, 1e3a024
    "24b9cc15d430fe9e6b3e92566459a8dadfe76f9eac69b6e6b1692a47d5f23e55",  # tlc59_viper.py, 3a2740c
    "40c24937683f36ae76b19949206e3b66d45fa0f95c75db144734ded806e05103",  # boot.py, 3a2740c
    # 9381942: boot.py, and then the files of tlc59_viper/
    "0b51448e8d9f975f16a6c739e794b62152f929dbe11418450a456871b85d2462",
    "166d1bd64a34a08674cbca2331e626130cbf078d60d487aae6e9437cf1e31af7",
    "a18cf4f8274cb0853493234db2241005609bcfdfd84d94a4448a929526a4bf22",
    "932cd7b5609d41ddecf4f7f6defa77974576c696bf6a78bfda08f6674fe16337",
    "ca152e3ca4b2be611872494b28863624f4f12f121245a9fe1021c85b8b4f63f4",
    "519b1debd7458e167b45790ac1784987f9bc58b32ca65b3e84f15e509e7ea129",
    "1fe744e9f1cd51d2f52caf1cf0dc48d26be26fab3217471bbe82d66f17d901a3",
    "bd01b41f5cf2cfc72fc1fec3d65e574e898d864dbbe5b02566b241efe21752ab",
}


def modules(runtime: str) -> dict[str, bytes]:
    """The source that a runtime can load, by its path in a board's lib folder."""
    paths = {
        start + path.relative_to(folder).as_posix(): path
        for start, folder in (("tlc59/", _PACKAGE), (VIPER, _TWINS))
        for path in folder.rglob("*.py")
    }
    wanted = (name for name in paths if not any(part in name for part in _FOREIGN[runtime]))
    return {name: _read(paths[name]) for name in sorted(wanted)}


def board_file(name: str) -> bytes:
    """wiring.py, boot.py or main.py."""
    return _read(_DEMO / name)


def is_ours(source: bytes) -> bool:
    """Whether a board's file holds nothing of the user's: it is empty, or as we shipped it."""
    present = [board_file("boot.py"), *modules("micropython").values()]
    return not source.strip() or digest(source) in RELEASED | set(map(digest, present))


def digest(source: bytes) -> str:
    """A file's SHA-256, whichever line endings git gave it."""
    return hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest()


def stamp(files: dict[str, bytes]) -> str:
    """Six characters that tell one build of the library from another."""
    return hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()[:6]


def _read(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")
