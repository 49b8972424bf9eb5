# SPDX-License-Identifier: LGPL-3.0-or-later
"""./dev images FOLDER sends every image there through GIMP and each filter with one input."""

import hashlib
import re
import sys
from collections import defaultdict
from pathlib import Path

from support.gimp_process import call_in_gimp


def inside(folder):
    import numpy as np

    from support.gimp_images import Gimp, as_file, new_filter, stored
    from support.operations import ONE_INPUT, REQUIRED

    results = defaultdict(list)
    paths = sorted(path for path in Path(folder).iterdir() if path.is_file())
    for path in paths:
        original = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(path))
        if original is None:
            print(f"FAULT: GIMP cannot open {path.name}")
            continue
        if original.get_base_type() == Gimp.ImageBaseType.INDEXED:
            original.convert_rgb()
        pixels = stored(original.get_layers()[0], 4)
        kind = (original.get_base_type(), pixels.shape, hashlib.sha256(pixels).digest())
        for operation in ONE_INPUT:
            image = original.duplicate()
            layer = image.get_layers()[0]
            layer.merge_filter(new_filter(layer, operation, REQUIRED.get(operation, {})))
            result = stored(layer, 4)
            image.delete()
            if not np.isfinite(result).all() or np.abs(result - pixels)[..., 3].max() > 1e-4:
                print(f"FAULT: {operation} spoils {path.name}")
            twins = results[kind, operation]
            if twins and np.abs(result - twins[0][1])[pixels[..., 3] > 0].max(initial=0) > 1 / 255:
                print(f"FAULT: {operation} differs between {path.name} and {twins[0][0]}")
            twins.append((path.name, result))
        original.delete()
    repeats = len(paths) - len(results) // len(ONE_INPUT)
    print(f"{len(paths)} files, {repeats} with the pixels of another, {len(ONE_INPUT)} filters.")


def main(folder):
    log = call_in_gimp("check_images", folder)
    print(log, end="")
    return (
        1
        if re.search("FAULT|left the image unchanged|(WARNING|CRITICAL)(?!.*gimp_flush)", log)
        else 0
    )


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    sys.exit(main(str(Path(sys.argv[1]).resolve())))
