import os
import shutil
import socket
import subprocess
import sys
import threading
import tty
from select import select

import pytest

import unix_port
from tools import ROOT


@pytest.fixture(scope="session")
def checkout(pytestconfig, tmp_path_factory):
    """A clean, tagged git repository of the project as it now stands."""
    root, copy = pytestconfig.rootpath, tmp_path_factory.mktemp("checkout") / "tlc59"
    junk = [line.strip("/") for line in (root / ".gitignore").read_text().split()]
    shutil.copytree(root, copy, symlinks=True, ignore=shutil.ignore_patterns(".git", *junk))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for command in (
        "init -q",
        "add -A",
        "commit -qm test",
        "tag 1.2.3",
        f"remote add origin {copy}",
    ):
        subprocess.run(git + command.split(), cwd=copy, check=True)
    return copy


@pytest.fixture
def flash(tmp_path):
    """The file system of a new board, which has no lib folder yet."""
    (tmp_path / "flash").mkdir()
    return tmp_path / "flash"


@pytest.fixture
def port(flash):
    """What mpremote connects to: the unix port's REPL on a pty, bridged to a loopback socket."""
    micropython = unix_port.find()
    ours, its = os.openpty()
    tty.setraw(its)
    board = subprocess.Popen(
        [micropython],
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
    yield f"socket://127.0.0.1:{server.getsockname()[1]}"
    finished.set()
    thread.join()
    board.kill()
    board.wait()
    server.close()
    os.close(ours)
    os.close(its)


@pytest.fixture
def mip(port):
    """Installs one of the project's package files on the board, with the real mpremote."""

    def install(package):
        command = ["mpremote", "connect", port, "resume", "mip", "install", package]
        subprocess.run([sys.executable, "-m", *command], cwd=ROOT, check=True)

    return install


@pytest.fixture
def installed(flash):
    """Gives every file in the board's lib folder, by its path there."""

    def read():
        lib = flash / "lib"
        paths = (path for path in lib.rglob("*") if path.is_file())
        return {path.relative_to(lib).as_posix(): path.read_bytes() for path in paths}

    return read
