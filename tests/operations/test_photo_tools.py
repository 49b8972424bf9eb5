# SPDX-License-Identifier: LGPL-3.0-or-later
"""Mask refinement, flash denoising, haze removal and joint upsampling."""

from functools import partial

import cv2
import numpy as np
import pytest
from skimage import data

from bench.score import coarse_depth, depth_error, matte_error, psnr, rough_mask
from support.graph import Graph, data_buffer, filtered, to_buffer
from support.pictures import noise
from support.scenes import compressed, flash_pair, furry_ball, hazy_scene, moving_card

every_device = pytest.mark.parametrize("device", ["cpu", "opencl"])


def refine(mask, photo, **settings):
    graph = Graph(data_buffer(mask), "edgewise:refine-mask", to_buffer(photo), **settings)
    return graph.render_data()


@every_device
def test_a_rough_mask_follows_the_fur_and_solid_areas_stay_exact(device, every_target):
    photo, alpha = furry_ball()
    rough = rough_mask(alpha)
    matte = refine(rough, photo, device=device)
    assert matte_error(matte, alpha) < 0.4 * matte_error(rough, alpha)
    assert 0 <= matte.min() <= matte.max() <= 1
    window = np.ones((65, 65), np.uint8)
    solid = cv2.erode(rough, window) == cv2.dilate(rough, window)
    assert np.array_equal(matte[solid], rough[solid])
    assert set(rough[solid]) == {0, 1}


def test_contrast_hardens_the_edge_and_shift_moves_it():
    photo, alpha = furry_ball()
    rough = rough_mask(alpha)
    areas = [refine(rough, photo, shift_edge=shift).sum() for shift in (-0.5, 0.0, 0.5)]
    assert areas == sorted(set(areas))
    assert np.isin(refine(rough, photo, contrast=1.0), [0, 1]).mean() > 0.999


@pytest.mark.parametrize("value", [0.0, 1.0])
def test_a_mask_without_an_edge_stays(value):
    photo, alpha = furry_ball()
    assert np.all(refine(np.full_like(alpha, value), photo) == value)


@every_device
def test_the_flash_photo_beats_any_single_filter_and_its_shadow_does_not_show(device, every_target):
    clean, noisy, flash = flash_pair(data.chelsea() / 255)
    result = filtered(
        noisy, operation="edgewise:flash-denoise", aux=to_buffer(flash), device=device
    )
    for name in ("guided-filter", "bilateral", "jpeg-cleanup"):
        assert psnr(result, clean) > psnr(filtered(noisy, operation=f"edgewise:{name}"), clean) + 2
    # Along all of the shadow's edge, where the flash photo drops by 0.4. The guided filter copies
    # a faint line from it. That must stay under half of the noise that was there, which is 0.05.
    assert np.abs((result - clean)[100:, 145:165].mean(axis=0)).max() < 0.05 / 2
    assert np.abs((result - clean)[170:, 145:165].mean(axis=0)).max() < 0.02
    # In the glare.
    assert np.abs((result - clean)[80:100, 283:303].mean(axis=(0, 1))).max() < 0.015


@every_device
def test_haze_goes_and_the_sky_stays_even(device, every_target):
    clear, hazy = hazy_scene()
    result = filtered(hazy, operation="edgewise:dehaze", device=device)
    assert psnr(result, clear) > psnr(hazy, clear) + 8
    sky = result[:100]
    assert np.ptp(sky, axis=(0, 1)).max() < 0.02
    assert np.abs(sky.mean(axis=(0, 1)) - clear[0, 0]).max() < 0.03


def test_a_clear_photo_is_left_nearly_alone_and_strength_0_does_nothing(take_messages):
    photo = data.coffee() / 255
    graph = Graph(to_buffer(photo), "edgewise:dehaze")
    assert np.abs(graph.render(graph.pieces(93, 70))[..., :3] - photo).mean() < 0.005
    (message,) = take_messages()
    assert "raise Strength" in message
    hazy = hazy_scene()[1]
    assert np.abs(filtered(hazy, operation="edgewise:dehaze", strength=0.0) - hazy).max() < 1e-6


def test_a_hazy_distance_behind_a_clear_foreground_goes_as_the_message_says(take_messages):
    clear = np.float32(data.coffee() / 255) ** 2
    veil = 0.5 * np.clip((110 - np.indices(clear.shape)[0]) / 30, 0, 1)
    photo = np.float32(clear + veil * (0.85 - clear))
    assert np.abs(filtered(photo, operation="edgewise:dehaze") - photo).max() < 1e-5
    assert "Partly hazy" in take_messages()[0]
    result = filtered(photo, operation="edgewise:dehaze", partly_hazy=True)
    assert np.abs(result - clear)[:80].mean() < 0.4 * np.abs(photo - clear)[:80].mean()
    assert np.median(np.abs(result - photo)[200:]) < 0.01


def test_the_haze_map_is_brighter_in_the_distance():
    haze = Graph(
        to_buffer(hazy_scene()[1]), "edgewise:dehaze", output_mode="haze-map"
    ).render_data()
    assert haze[110:160].mean() > haze[-50:].mean() + 0.05


# The shares of bicubic's error are what each method reaches here, and about a tenth more.
# The limits in pixels follow from the scene.
@pytest.mark.parametrize(("method", "share"), [("guided", 0.85), ("median", 0.6), ("mode", 0.5)])
def test_a_coarse_depth_map_gets_the_edges_of_its_guide(method, share, every_target):
    photo, card = moving_card((0, 0), (0, 0), size=(232, 328))(0)
    truth = np.float32(np.where(card, 0.8, 0.3))
    small = coarse_depth(truth)
    graph = Graph(data_buffer(small), "edgewise:joint-upsample", to_buffer(photo), method=method)
    plain = cv2.resize(small, (328, 232), interpolation=cv2.INTER_CUBIC)
    result = graph.render_data()
    assert depth_error(result, truth) < share * depth_error(plain, truth)
    outline = sum(np.abs(np.diff(card * 1, axis=axis)).sum() for axis in (0, 1))
    # The small map alone cannot place the step to half a pixel, but the guide can.
    assert (
        ((result > 0.55) != card).sum() / outline < 0.5 < ((plain > 0.55) != card).sum() / outline
    )
    if method != "guided":  # a ramp over one coarse pixel would cost a quarter of its 8 pixels
        near = cv2.morphologyEx(np.uint8(card), cv2.MORPH_GRADIENT, np.ones((17, 17))) > 0
        assert np.abs(result - truth)[near].sum() / 0.5 / outline < 8 / 4


@pytest.mark.parametrize("size", [(1, 1), (7, 90), (100, 137), (250, 300)])
def test_any_ratio_gives_the_size_and_place_of_the_guide(size):
    guide = to_buffer(0.5 + noise((100, 137, 3), 0.1), origin=(40, -9))
    graph = Graph(to_buffer(np.full((*size, 3), (0.2, 0.4, 0.6))), "edgewise:joint-upsample", guide)
    result = graph.render(channels=3)
    assert result.shape == (100, 137, 3)
    assert np.abs(result - (0.2, 0.4, 0.6)).max() < 1e-5


def in_linear_light(values, factor):
    return (values**2.2 * factor) ** (1 / 2.2)


@pytest.mark.parametrize("trouble", ["sun", "bright sun", "lamp", "border", "margin", "dark"])
def test_the_haze_estimate_does_not_hang_on_a_light_a_border_or_the_exposure(trouble):
    clear, hazy = hazy_scene()
    dehaze = partial(filtered, operation="edgewise:dehaze")
    distance = np.hypot(*(np.indices(hazy.shape[:2]).T - (50, 420)).T)[..., None]
    light = {"sun": 1, "bright sun": 4, "lamp": (1, 0.97, 0.92)}.get(trouble)
    if light:
        result = dehaze(np.where(distance < 30, light, hazy))
    elif trouble == "dark":
        result = in_linear_light(dehaze(in_linear_light(hazy, 1 / 4)), 4)
    else:
        top = 30 if trouble == "border" else 0
        result = dehaze(np.pad(hazy, ((top, 30), (top, top), (0, 0)), constant_values=1))
        result = result[top:, top:][:400, :600]
    rest = distance[..., 0] > 60
    loss = psnr(dehaze(hazy)[rest], clear[rest]) - psnr(result[rest], clear[rest])
    assert loss < (3 if trouble == "dark" else 2)


@pytest.mark.parametrize("factor", [0.7, 0.5, 0.25])
def test_a_darker_exposure_gets_the_same_haze_taken(factor):
    hazy = hazy_scene()[1]
    darker = filtered(in_linear_light(hazy, factor), operation="edgewise:dehaze")
    expected = filtered(hazy, operation="edgewise:dehaze")
    assert psnr(in_linear_light(darker, 1 / factor), expected) > 40


@pytest.mark.parametrize("light", [(0.5, 0.3, 0.12), (0.15, 0.35, 0.5), (0.9, 0.65, 0.35)])
def test_haze_in_coloured_and_uneven_light_goes(light):
    clear = (data.rocket() / 255) ** 1.5
    y, x = np.indices(clear.shape[:2])[..., None] / 500
    transmission = 0.4 + 0.3 * y
    hazy = clear * transmission + (1 - transmission) * np.multiply(light, 0.8 + 0.2 * x)
    assert psnr(filtered(hazy, operation="edgewise:dehaze"), clear) > psnr(hazy, clear) + 2.5


def test_a_dark_leaf_in_a_pale_photo_is_no_green_haze():
    photo = 0.6 + 0.3 * data.brick()[..., None] / 255 * np.ones(3)
    photo[100:160, 100:160] = 0.2, 0.25, 0.1
    wall = filtered(photo, operation="edgewise:dehaze")[300:].mean(axis=(0, 1))
    assert np.ptp(wall) < 0.01


@pytest.mark.parametrize(("quality", "gain"), [(10, 1.0), (40, 0.6), (75, 0.4), (85, 0.2), (92, 0)])
def test_jpeg_repair_gains_at_any_quality_and_after_a_crop(quality, gain, every_target):
    photo = data.coffee() / 255
    damaged = compressed(photo, quality)
    for part in (np.s_[:], np.s_[3:, 13:]):
        result = filtered(damaged[part], operation="edgewise:jpeg-repair").clip(0, 1)
        assert psnr(result, photo[part]) > psnr(damaged[part], photo[part]) + gain


@pytest.mark.parametrize("quality", [30, 60, 85])
def test_jpeg_repair_gains_on_black_writing_on_pure_white(quality):
    sheet = np.full((300, 480, 3), 255, np.uint8)
    for line in range(12):
        words = "The quick brown fox jumps over the lazy dog, twice"[line:]
        cv2.putText(sheet, words, (5, 20 + 24 * line), 3, 0.6, (0, 0, 0), 1, cv2.LINE_AA)
    damaged = compressed(sheet / 255, quality)
    result = filtered(damaged, operation="edgewise:jpeg-repair")
    assert psnr(result, sheet / 255) > psnr(damaged, sheet / 255) + 0.6


@pytest.mark.parametrize("qualities", [(30, 75), (50, 90)])
def test_jpeg_repair_sees_the_first_compression_of_a_cropped_file(qualities):
    photo = data.astronaut() / 255
    damaged = compressed(compressed(photo, qualities[0])[3:, 5:], qualities[1])
    result = filtered(damaged, operation="edgewise:jpeg-repair")
    assert psnr(result, photo[3:, 5:]) > psnr(damaged, photo[3:, 5:]) + 0.9


def test_jpeg_repair_leaves_what_never_was_a_jpeg(take_messages):
    ramp = np.rint(np.linspace(0, 40, 200) * np.ones((120, 1))) / 50
    for picture in (data.coffee() / 255, data.camera() / 255, ramp, noise((99, 99, 3), 0.1) + 0.5):
        assert np.abs(filtered(picture, operation="edgewise:jpeg-repair") - picture).max() < 1e-6
        (message,) = take_messages()
        assert "try Clean Up JPEG by a Set Strength" in message


def test_jpeg_repair_is_the_same_in_any_pieces():
    damaged = np.dstack([compressed(data.coffee() / 255, 8)[5:, 2:], np.ones((395, 598))])
    damaged[50:90, 70:200, 3] = 0
    whole, cut = (Graph(to_buffer(damaged), "edgewise:jpeg-repair") for _ in range(2))
    original, shown = data.coffee()[5:, 2:] / 255, damaged[..., 3] > 0
    errors = [np.square(a[..., :3] - original)[shown].mean() for a in (damaged, whole.render())]
    assert errors[1] < 0.9 * errors[0]
    assert np.abs(whole.render() - cut.render(cut.pieces(93, 70))).max() < 1e-5


@pytest.mark.parametrize("base", ["weighted-median", "guided"])
def test_detail_can_leave_the_noise_alone(base):
    y, x = np.indices((300, 400))
    weave = 0.04 * np.sin(x / 1.5) * np.sin(y / 2) * (x > 200)
    grain = noise((300, 400, 3), 0.004)
    photo = 0.5 + weave[..., None] + grain
    plain, spared = (
        filtered(photo, operation="edgewise:detail", base=base, spare_noise=s) - 0.5
        for s in (False, True)
    )
    assert plain[:, :170].std() > 1.6 * 0.004
    assert spared[:, :170].std() < 1.1 * 0.004
    assert spared[:, 230:].std() > 0.95 * plain[:, 230:].std()
    cut = Graph(to_buffer(photo), "edgewise:detail", base=base, spare_noise=True)
    assert np.abs(cut.render(cut.pieces(93, 70))[..., :3] - 0.5 - spared).max() < 1e-4


@pytest.mark.parametrize("base", ["weighted-median", "weighted-mode", "guided", "bilateral"])
@pytest.mark.parametrize("radius", [1, 12, 64])
def test_leaving_noise_alone_changes_no_colour_and_shows_no_seam(base, radius):
    photo = np.tile(np.float32(data.chelsea() / 255)[100:200], (1, 5, 1))
    graph = Graph(to_buffer(photo), "edgewise:detail", base=base, radius=radius, spare_noise=True)
    change = graph.render()[..., :3] - photo
    assert np.abs(change).max() > 0.005
    assert np.ptp(change, axis=2).max() < 1e-5
    cut = Graph(to_buffer(photo), "edgewise:detail", base=base, radius=radius, spare_noise=True)
    assert np.abs(cut.render(cut.pieces(700, 70))[..., :3] - photo - change).max() < 1e-3


def test_heavy_grain_is_not_smoothed_either():
    photo = 0.5 + noise((200, 200, 3), 0.06)
    result = filtered(photo, operation="edgewise:detail", amount=2.0, spare_noise=True)
    assert result.std() == pytest.approx(0.06, rel=0.1)


def test_grain_that_fades_in_the_lights_is_left_alone_too():
    tones = np.linspace(0.2, 1, 600)[:, None, None]
    photo = tones + noise((600, 400, 3), 0.025) * np.clip((0.85 - tones) * 8, 0.03, 1)
    result = filtered(photo, operation="edgewise:detail", spare_noise=True)
    assert (result - tones)[50:350].std() < 1.1 * 0.025


def test_the_blotchy_noise_of_the_shadows_is_left_alone():
    tones = np.where(np.arange(600) < 200, 0.25, 0.75)[:, None, None]
    grain = cv2.GaussianBlur(np.float32(noise((600, 400, 3), 0.035)), (0, 0), 0.65)
    blotches = cv2.GaussianBlur(np.float32(noise((600, 400, 3), 0.1)), (0, 0), 4)
    noises = (grain + blotches - blotches.mean(2, keepdims=True)) * np.where(tones < 0.5, 1, 0.1)
    result = filtered(tones + noises, operation="edgewise:detail", spare_noise=True)
    assert (result - tones)[:160].std() < 1.15 * noises[:160].std()


def test_the_cartoon_of_a_large_photo_is_that_of_a_small_one_with_crisp_lines(every_target):
    small = cv2.resize(np.float32(data.coffee() / 255), (640, 480), interpolation=cv2.INTER_CUBIC)
    large = cv2.resize(small, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC)
    expected = filtered(small, operation="edgewise:cartoon")
    drawn = filtered(large, operation="edgewise:cartoon-drawing")
    assert np.array_equal(drawn, filtered(large, operation="edgewise:cartoon", scale=0.0))
    error = np.abs(cv2.resize(drawn, (640, 480), interpolation=cv2.INTER_AREA) - expected).mean()
    assert error < 0.4 * np.abs(small - expected).mean()
    soft = cv2.resize(expected, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC)
    steepest = [np.quantile(np.abs(np.diff(p[..., 0])), 0.999) for p in (drawn, soft)]
    assert steepest[0] > 1.5 * steepest[1]


def test_the_borders_of_a_large_cartoon_have_no_stairs():
    y, x = np.indices((2400, 3200), np.float32)
    ramp = np.clip((y - 0.21 * x - 900) / 6, -1, 1)
    drawn = filtered(0.5 + 0.06 * ramp + noise(x.shape, 0.02), operation="edgewise:cartoon-drawing")
    tones = np.squeeze(drawn)[:, 200:-200]
    border = (tones < (tones[0].mean() + tones[-1].mean()) / 2).sum(axis=0)
    columns = np.arange(len(border))
    wobble = border - np.polyval(np.polyfit(columns, border, 1), columns)
    assert wobble.std() < 0.5  # pixels; one of the sketch is 5


@pytest.mark.parametrize("slope", [0.45, 0.8, 1.0])
def test_a_whisker_of_a_large_cartoon_has_no_beads(slope):
    y, x = np.indices((2400, 3200), np.float32)
    whisker = np.clip(2.5 - np.abs(y - slope * x), 0, 1)
    # It fades, so that its middle crosses the border between two shades.
    photo = 0.15 + whisker * (0.8 - x / 6000)
    ridge = filtered(photo, operation="edgewise:cartoon-drawing").max(axis=0)[None, 200:2200]
    assert np.abs(ridge - cv2.GaussianBlur(ridge, None, 6))[:, 30:-30].mean() < 0.003


@every_device
def test_despeckle_removes_specks_and_keeps_a_whisker(device, every_target):
    whisker = cv2.line(np.zeros((120, 160), np.uint8), (10, 20), (150, 60), 1) > 0
    specks = np.zeros_like(whisker)
    specks[80::9, 5::11] = True
    fur = 0.4 + noise((120, 160, 3), 0.02) + 0.45 * (whisker | specks)[..., None]
    flatten = partial(filtered, fur, operation="edgewise:texture-filter", device=device)
    assert flatten()[specks].mean() > 0.7
    mended = flatten(despeckle=1.0)
    assert mended[specks].max() < 0.47
    assert mended[whisker][5:-5].min() > 0.7
