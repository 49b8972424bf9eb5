# SPDX-License-Identifier: LGPL-3.0-or-later
"""The network's weights, from the cache or from the makers."""

import fcntl
import hashlib
import os
import urllib.request
from pathlib import Path

REVISION = "de431c4043854a71d8101e17995dfe596bf101a5"
PLACE = f"/facebook/sam2.1-hiera-tiny/resolve/{REVISION}/model.safetensors"
SHA256 = "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7"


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
