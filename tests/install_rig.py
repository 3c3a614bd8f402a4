"""Boards to install on: the unix port behind the real mpremote, with a folder or a littlefs."""

import os
import socket
import subprocess
import sys
import threading
import tty
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from select import select
from tempfile import TemporaryDirectory

from littlefs import LittleFS, UserContext

import unix_port
from rig import light_of
from tlc59_install import forms
from tlc59_sim import Bench
from tlc59_sim.emulator.firmware import BLOCK, littlefs
from tools import ROOT
from tools.emulator import BoardError

PICO_W = 212  # the blocks of its file system
# Makes the file `image` the unix port's only file system, set up as an RP2's is.
MOUNT_IMAGE = """
import sys, vfs
class Flash:
    image = open("image", "r+b")
    def readblocks(self, block, into, offset=0):
        self.image.seek(block * 4096 + offset)
        self.image.readinto(into)
    def writeblocks(self, block, data, offset=0):
        self.image.seek(block * 4096 + offset)
        self.image.write(data)
    def ioctl(self, operation, _):
        return {4: self.image.seek(0, 2) // 4096, 5: 4096}.get(operation, 0)
vfs.umount("/")
vfs.mount(vfs.VfsLfs2(Flash(), progsize=256), "/")
sys.path[:] = "", ".frozen", "/lib"
"""
PROGRAM = """
import tlc59
leds = tlc59.TLC59116(tlc59.open_i2c(scl=7, sda=6))
tlc59.Pixels(leds).fill(0)
leds[:] = range(16)
"""


@cache
def one_file():
    return forms.as_one_file().files


def in_lib(files):
    return {"lib/" + name: data for name, data in files.items()}


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def outcome(files):
    """Run a program on a board that has these files. Return the library's version, or the error."""
    with TemporaryDirectory() as flash:
        write(Path(flash), files)
        with closing(unix_port.UnixPort(Path(flash, "lib"))) as board, Bench() as bench:
            model = bench.add("TLC59116", scl=7, sda=6)
            try:
                board.run(PROGRAM)
            except BoardError as error:
                return str(error).splitlines()[-1]
            assert model.outputs == light_of(range(16), 255)
            return board.run("print(tlc59.__version__)").strip()


def files_on(system):
    """Every file of a littlefs, by its path."""
    files = {}
    for folder, _, names in system.walk("/"):
        for path in (f"{folder}/{name}".lstrip("/") for name in names):
            with system.open(path, "rb") as file:
                files[path] = file.read()
    return files


class LittleBoard:
    """A board with a real littlefs, which can fill up. `powered()` gives its port."""

    def __init__(self, folder, files):
        self._image = folder / "image"
        self._image.write_bytes(littlefs(files, PICO_W).context.buffer)

    def powered(self):
        return repl(self._image.parent, MOUNT_IMAGE)

    def system(self):
        """The file system as a power cut would now leave it."""
        context = UserContext(buffer=bytearray(self._image.read_bytes()))
        sizes = dict(block_size=BLOCK, read_size=32, prog_size=256, cache_size=1024)
        return LittleFS(context, block_count=PICO_W, **sizes)

    def files(self):
        return files_on(self.system())


def mpremote(port, *command, check=True):
    """Run the real command, in the project's folder, and return all that it printed."""
    command = [sys.executable, "-m", "mpremote", "connect", port, "resume", *map(str, command)]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert not (check and result.returncode), result.stdout + result.stderr
    return result.stdout + result.stderr


@contextmanager
def repl(flash, boot="pass"):
    """The address of the unix port's REPL, which is on a pty, bridged to a loopback socket."""
    micropython = unix_port.find()
    ours, its = os.openpty()
    tty.setraw(its)
    board = subprocess.Popen(
        [micropython, "-i", "-c", boot],
        cwd=flash,
        env=os.environ | {"MICROPYPATH": f".frozen:{flash}/lib"},
        stdin=its,
        stdout=its,
        stderr=its,
    )
    while not os.read(ours, 1024).endswith(b">>> "):
        pass
    server = socket.create_server(("127.0.0.1", 0))
    finished = threading.Event()

    def bridge():
        client = None
        while not finished.is_set():
            for ready in select([client or server, ours], [], [], 0.05)[0]:
                if ready is server:
                    client = server.accept()[0]
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                elif ready == ours:
                    output = os.read(ours, 4096)
                    if client:
                        client.sendall(output)
                else:
                    try:
                        typed = client.recv(4096)
                    except ConnectionError:
                        typed = b""
                    if hasattr(socket, "TCP_QUICKACK"):  # or each of its writes waits 40 ms
                        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                    os.write(ours, typed)
                    if not typed:
                        client = client.close()
                        break

    thread = threading.Thread(target=bridge)
    thread.start()
    try:
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"
    finally:
        finished.set()
        thread.join()
        board.kill()
        board.wait()
        server.close()
        os.close(ours)
        os.close(its)
