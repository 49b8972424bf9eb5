"""Photos with known damage, and generated scenes with known answers."""

import cv2
import numpy as np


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
