# SPDX-License-Identifier: LGPL-3.0-or-later
"""The network's weights, from the cache or from the makers."""

import contextlib
import fcntl
import hashlib
import http.server
import os
import threading
import urllib.request
from pathlib import Path

REVISION = "de431c4043854a71d8101e17995dfe596bf101a5"
PLACE = f"/facebook/sam2.1-hiera-tiny/resolve/{REVISION}/model.safetensors"
SHA256 = "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7"
NO_NETWORK = "colors and patterns decide"  # what a tool says without it


class UnavailableError(Exception):
    pass


def weights():
    path = Path(os.environ["EDGEWISE_CACHE"]) / f"sam2.1-hiera-tiny-{REVISION}.safetensors"
    with open(path.with_suffix(".lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            address = os.environ.get("HF_ENDPOINT", "https://huggingface.co") + PLACE
            try:
                with urllib.request.urlopen(address, timeout=120) as answer:
                    content = answer.read()
            except OSError as error:
                raise UnavailableError(f"The hub did not give the network: {error}") from error
            assert hashlib.sha256(content).hexdigest() == SHA256
            path.with_suffix(".part").write_bytes(content)
            path.with_suffix(".part").rename(path)
    return path


@contextlib.contextmanager
def hub(answer):
    """A server on this machine, and its address. answer(request) handles each GET."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            with contextlib.suppress(ConnectionError):
                answer(self)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def send(request, content, length=None):
    request.send_response(200)
    request.send_header("Content-Length", str(length or len(content)))
    request.end_headers()
    request.wfile.write(content)


def as_new_user(folder, address):
    """The environment of one who has no network yet, and where it will be kept."""
    variables = {"EDGEWISE_NETWORK": "", "HF_ENDPOINT": address, "no_proxy": "127.0.0.1"}
    return variables | {"XDG_DATA_HOME": str(folder / "data")}, folder / "data" / "edgewise"
