# SPDX-License-Identifier: LGPL-3.0-or-later
"""Photos with known damage, and generated scenes with known answers."""

from types import SimpleNamespace

import cv2
import numpy as np
from PIL import GifImagePlugin, Image
from skimage import data


def compressed(photo, quality):
    levels = np.rint(photo[..., ::-1] * 255).astype(np.uint8)
    data = cv2.imencode(".jpg", levels, [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
    return cv2.imdecode(data, cv2.IMREAD_COLOR)[..., ::-1] / 255


def flash_pair(photo, sigma=0.05):
    """The scene in warm, uneven light, that with noise, and a flash shot with shadow and glare."""
    height, width = photo.shape[:2]
    y, x = np.indices((height, width))[..., None]
    random = np.random.default_rng(0)
    light = (0.45 + 0.25 * np.sin(x / 90 + y / 140)) * np.where(x + y / 2 > 0.8 * width, 0.6, 1)
    ambient = photo * light * [1.15, 0.95, 0.7]
    shadow = np.where((abs(x - 0.4 * width) < 25) & (y > 0.3 * height), 0.12, 1)
    glare = np.clip(2 - np.hypot(x - 0.65 * width, y - 0.3 * height) / 15, 0, 1)
    flash = np.clip(photo * shadow + glare, 0, 1) + random.normal(0, 0.004, photo.shape)
    return ambient, ambient + random.normal(0, sigma, photo.shape), flash


def grain(shape, sigma, seed):
    """Noise of unit contrast, blurred by (across, down)."""
    noise = np.random.default_rng(seed).normal(size=shape).astype(np.float32)
    noise = cv2.GaussianBlur(noise, (0, 0), sigma[0], sigmaY=sigma[1])
    return noise / noise.std()


def mosaic(seed=0, size=384):
    """Six textures of one mean colour, and the number of the texture at each pixel."""
    random = np.random.default_rng(seed)
    y, x = np.indices((size, size))
    grid = [(j + 0.5, i + 0.5) for i in range(3) for j in range(3)]
    middles = grid + random.normal(0, 0.1, (9, 2))
    nearest = np.argmin([np.hypot(x - a, y - b) for a, b in middles * size / 3], axis=0)
    kinds = np.array([0, 1, 2, 3, 4, 5, 1, 2, 0])[nearest]
    textures = [
        grain(x.shape, (0.6, 0.6), seed)[..., None] * [0.1, -0.1, 0],
        grain(x.shape, (0.6, 0.6), seed + 1)[..., None] * [0, -0.03, 0.15],
        np.sign(np.sin(x * 1.1))[..., None] * [0.15, 0.15, 0.15],
        np.sign(np.sin(y * 1.1))[..., None] * [0.15, 0.15, 0.15],
        grain(x.shape, (0.3, 0.3), seed + 2)[..., None] * [0.12, 0.12, 0.12],
        grain(x.shape, (1, 1), seed + 3)[..., None] * [0.02, 0.02, 0.02],
    ]
    image = np.choose(kinds[..., None], textures) + random.normal(0, 0.01, (size, size, 3))
    return image + np.array([0.5, 0.45, 0.4]), kinds


def texture_patch(kind, size=384):
    """A mask of 28 x 28 pixels on one texture of a mosaic."""
    patch = np.zeros((size, size))
    patch[50 + 128 * (kind // 3) :, 50 + 128 * (kind % 3) :][:28, :28] = 1
    return patch


def surface(shape, color, seed):
    """Coloured texture at several scales."""
    layers = [
        sum(grain(shape, (size, size), seed + 10 * c + i) for i, size in enumerate((0.8, 2, 6)))
        for c in range(3)
    ]
    return np.float32(color + 0.05 * np.dstack(layers))


def moving_card(back, card, size=(240, 320), plain=False):
    """A card before a wall, each moving by (x, y). frame(time) gives the view and its mask."""
    height, width = size
    wall = surface((height + 200, width + 200), (0.35, 0.45, 0.55), 1)
    face = surface(wall.shape[:2], (0.7, 0.45, 0.3), 50)
    face = np.full_like(face, (0.7, 0.45, 0.3)) if plain else face
    shape = np.zeros(wall.shape, np.float32)
    shape[
        100 + height // 4 : 100 + 3 * height // 4, 100 + 2 * width // 5 : 100 + 4 * width // 5
    ] = 1

    def view(image, shift):
        matrix = np.float32([[1, 0, shift[0] - 100], [0, 1, shift[1] - 100]])
        return cv2.warpAffine(image, matrix, (width, height), flags=cv2.INTER_CUBIC)

    def frame(time):
        cover = np.clip(view(shape, np.multiply(card, time)), 0, 1)
        behind = view(wall, np.multiply(back, time))
        return behind + cover * (view(face, np.multiply(card, time)) - behind), cover[..., 0] > 0.5

    return frame


def furry_ball(size=300):
    """A photo, and its true matte."""
    y, x = np.indices((size, size)) - size / 2
    fur = 10 * np.sin(40 * np.arctan2(y, x))
    alpha = np.float32(np.clip(0.5 + (size / 4 + fur - np.hypot(x, y)) / 5, 0, 1))
    behind = surface(x.shape, (0.2, 0.4, 0.6), 1) / 2 + 0.1
    return behind + alpha[..., None] * (surface(x.shape, (1.4, 1.1, 0.6), 9) / 2 - behind), alpha


def lawn(zoom=1):
    """A furry animal with whiskers, on grass that runs from sun into shade. Straw of the animal's
    colour lies in the grass. `clean` is the picture with a plain lawn."""
    shape = (320 * zoom, 480 * zoom)
    y, x = np.indices(shape) / zoom
    straw = grain(shape, (zoom, zoom), 3)[..., None] > 2.6
    light = np.interp(x, [0, 480], [1.1, 0.6])[..., None]
    blades = (0.3, 0.5, 0.2) * (1 + 0.2 * grain(shape, (0.7 * zoom, 1.5 * zoom), 1))[..., None]
    fur = (0.85, 0.75, 0.6) * (1 + 0.05 * grain(shape, (2 * zoom, 0.6 * zoom), 2))[..., None]
    body = np.hypot(x - 250, y - 170) < 70
    lines = np.zeros(shape, np.uint8)
    for end in [(130, 140), (125, 175), (135, 210), (365, 150), (360, 200)]:
        cv2.line(lines, (250 * zoom, 170 * zoom), np.multiply(end, zoom), 1, (zoom + 2) // 3)
    animal = (body | (lines > 0))[..., None]
    return SimpleNamespace(
        photo=np.where(animal, fur, light * np.where(straw, (0.75, 0.7, 0.5), blades)),
        clean=np.where(animal, fur, light * (0.3, 0.5, 0.2)),
        grass=~animal[..., 0],
        whiskers=(lines > 0) & ~body,
        patch=(20 * zoom, 20 * zoom, 70 * zoom, 60 * zoom),
    )


def hazy_scene():
    """A photo under 100 rows of sky, and the same in haze that thickens towards the horizon."""
    clear = np.vstack([np.full((100, 600, 3), (0.8, 0.84, 0.9)), data.coffee()[100:] / 255])
    transmission = np.interp(np.arange(400), [100, 400], [0.5, 0.7])[:, None, None]
    return clear, clear * transmission + 0.88 * (1 - transmission)


def strokes(shape, *lines, width=5):
    """A transparent layer with anti-aliased lines, each (colour, (x, y), (x, y))."""
    layer = np.zeros((*shape[:2], 4))
    for color, start, end in lines:
        cover = cv2.line(np.zeros(shape[:2], np.uint8), start, end, 255, width, cv2.LINE_AA)
        layer += (cover / 255)[..., None] * ((*color, 1) - layer)
    layer[..., :3] /= np.maximum(layer[..., 3:], 1e-9)
    return layer


def partial_gif(path, disposal):
    """A textured wall, and then three frames that store only a patch with a hole."""
    random = np.random.default_rng(0)
    palette = [value for i in range(64) for value in (60 + i, 90 + i, 40 + 3 * i)]
    with open(path, "wb") as file:
        for i, size in enumerate([(48, 64)] + [(20, 24)] * 3):
            indices = np.uint8(random.integers(1, 20, size) + (40 if i else 0))
            indices[8:12, 8:12] *= i == 0
            frame = Image.fromarray(indices, "P")
            frame.putpalette(palette)
            if i == 0:
                file.writelines(GifImagePlugin.getheader(frame, info={"optimize": False})[0])
            settings = {
                "duration": 40 + 10 * i,
                "disposal": disposal if i else 1,
                "transparency": 0,
            }
            file.writelines(GifImagePlugin.getdata(frame, (9 * i, 5 * i), **settings))
        file.write(b";")
