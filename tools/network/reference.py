# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes the makers' own outputs for the tests: reference.py FILE.npz.

It needs PyTorch, Transformers and scikit-image, and fetches the weights.
"""

import sys

import numpy as np
import torch
from skimage import data
from transformers import Sam2Model

STEP = 4  # one pixel of a mask in so many along each side is kept
# Points in the photo's pixels, and their kinds. The last prompt also gets the first one's result.
PROMPTS = [
    ([[440, 640]], [1]),
    ([[300, 30], [620, 400], [450, 230]], [2, 3, 1]),
    ([[440, 640], [760, 850]], [1, 0]),
]


def main(path: str) -> None:
    model = Sam2Model.from_pretrained("facebook/sam2.1-hiera-tiny").eval()
    photo = data.astronaut().repeat(2, 0).repeat(2, 1) / 255
    normal = (photo - [0.485, 0.456, 0.406]) / [0.229, 0.224, 0.225]
    features = model.get_image_embeddings(torch.tensor(normal).permute(2, 0, 1)[None].float())
    saved, first = {}, None
    for number, (points, kinds) in enumerate(PROMPTS):
        result = model(
            image_embeddings=features,
            input_points=torch.tensor([[points]]).float(),
            input_labels=torch.tensor([[kinds]]),
            input_masks=first if number == len(PROMPTS) - 1 else None,
        )
        masks, overlaps = result.pred_masks[0, 0], result.iou_scores[0, 0]
        # It sorts nothing, so these are the decoder's last three masks.
        first = masks[None, :1] if first is None else first
        saved[f"points{number}"], saved[f"kinds{number}"] = np.array(points), np.array(kinds)
        saved[f"masks{number}"] = masks[:, ::STEP, ::STEP].numpy().astype(np.float16)
        saved[f"overlaps{number}"] = overlaps.numpy()
    np.savez_compressed(path, **saved)


if __name__ == "__main__":
    with torch.no_grad():
        main(sys.argv[1])
