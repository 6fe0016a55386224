# SPDX-License-Identifier: GPL-2.0-only
"""Scaling, rotation and dithering in epaperctl, and the test card."""

import pytest
from PIL import Image, ImageChops, ImageOps

from paths import read_panel_rows
from previews import (BLACK, BLUE, GREEN, INKS, ORANGE, RED, SIZE, WHITE, YELLOW,
                      count_different_pixels, create_blocks_image, create_noise_image,
                      get_color_fractions, get_mean_linear_color, preview_image, render_preview,
                      srgb_to_linear)

# The smallest panel for each set of inks.
PALETTES = {p["inks"]: p for p in sorted(read_panel_rows(), key=lambda p: -int(p["width"]))}
METHODS = ["auto", "diffusion", "ordered", "none", "atkinson"]
GREYS = [(85, 85, 85), (170, 170, 170)]


def get_panel_size(panel):
    return int(panel["width"]), int(panel["height"])


def get_ink_colours(inks):
    greys = [(17 * level,) * 3 for level in range(1, 15)] if "S" in inks else []
    return [INKS[letter] for letter in inks if letter != "S"] + greys


def render_solid(colour, *arguments, inks):
    return preview_image(Image.new("RGB", (1, 1), colour), "--fit", "stretch", *arguments,
                         panel=PALETTES[inks]["name"])


def get_drawn_box(image):
    return ImageChops.invert(image).getbbox()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("inks", PALETTES)
def test_exact_inks_are_preserved(inks, method):
    panel = PALETTES[inks]
    image = create_noise_image(get_panel_size(panel), get_ink_colours(inks))
    assert count_different_pixels(preview_image(image, "--dither", method, panel=panel["name"]),
                                  image) == 0


@pytest.mark.parametrize("method", METHODS)
def test_four_greys_are_preserved(method):
    image = create_noise_image((176, 264), [BLACK, WHITE, *GREYS])
    actual = preview_image(image, "--dither", method, "--mode", "gray4", panel="epd2in7")
    assert count_different_pixels(actual, image) == 0


def test_exact_inks_are_preserved_beside_photo():
    image = create_blocks_image()
    image.paste((90, 140, 30), (0, 0, 122, 40))
    below = (0, 40, *SIZE)
    assert count_different_pixels(preview_image(image).crop(below), image.crop(below)) == 0


@pytest.mark.parametrize("method", ["auto", "diffusion", "ordered"])
@pytest.mark.parametrize("inks", PALETTES)
def test_grey_preserves_luminance_without_colour_inks(inks, method):
    # With "auto", a flat area of 230 is a card.
    for level in 40, 128, 180 if method == "auto" else 230:
        actual = render_solid((level,) * 3, "--dither", method, inks=inks)
        step = 17 if "S" in inks else 255
        below = level // step * step
        assert set(get_color_fractions(actual)) == {(below,) * 3, (below + step,) * 3}
        assert get_mean_linear_color(actual)[0] == pytest.approx(srgb_to_linear(level), abs=0.01)


def test_grey_dithers_between_adjacent_4_levels():
    actual = preview_image(Image.new("L", (176, 264), 140), "--mode", "gray4", panel="epd2in7")
    assert set(get_color_fractions(actual)) == set(GREYS)
    assert get_mean_linear_color(actual)[0] == pytest.approx(srgb_to_linear(140), abs=0.005)


@pytest.mark.parametrize("inks, colour", [
    ("KWR", (200, 90, 90)), ("KWY", (200, 200, 60)), ("KWRY", (220, 150, 80)),
    ("KWRYGBO", (220, 150, 80)), ("KWRYGBO", (40, 130, 150)), ("KWRYGBO", (140, 50, 160)),
])
def test_in_gamut_colour_preserves_linear_value(inks, colour):
    actual = render_solid(colour, "--ink-colours", "nominal", inks=inks)
    assert get_mean_linear_color(actual) == pytest.approx(list(map(srgb_to_linear, colour)),
                                                          abs=0.01)


def test_out_of_gamut_colour_preserves_luminance():
    fractions = get_color_fractions(render_solid(GREEN, inks="KWR"))
    assert RED not in fractions
    assert fractions[WHITE] == pytest.approx(0.715, abs=0.01)


@pytest.mark.parametrize("inks, colour, ink", [
    ("KW", (127,) * 3, BLACK), ("KW", (128,) * 3, WHITE), ("KW", RED, BLACK),
    ("KWR", (200, 30, 30), RED), ("KWR", YELLOW, WHITE),
    ("KWRYGBO", (240, 140, 20), ORANGE), ("KWRYGBO", (30, 40, 200), BLUE),
])
def test_dither_none_selects_nearest_ink(inks, colour, ink):
    assert get_color_fractions(render_solid(colour, "--dither", "none", inks=inks)) == {ink: 1}


def test_downscaling_averages_linear_values():
    stripes = Image.frombytes("L", (244, 500), b"\0\xff" * 122 * 500)
    assert get_color_fractions(preview_image(stripes))[WHITE] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("size, arguments, box", [
    ((10, 10), [], (0, 64, 122, 186)),
    ((10, 1000), ["--fit", "contain"], (59, 0, 62, 250)),
    ((5000, 1), [], (0, 124, 122, 125)),
    ((10, 10), ["--fit", "cover"], (0, 0, *SIZE)),
    ((10, 10), ["--fit", "stretch"], (0, 0, *SIZE)),
    ((11, 21), ["--fit", "none"], (55, 114, 66, 135)),
    ((21, 11), ["--fit", "none", "--rotate", "90"], (55, 114, 66, 135)),
    ((11, 21), ["--fit", "none", "--rotate", "180"], (55, 114, 66, 135)),
])
def test_fit_centres_image_on_white(size, arguments, box):
    assert get_drawn_box(preview_image(Image.new("L", size), *arguments)) == box


@pytest.mark.parametrize("fit, margin", [("cover", (40, 0)), ("none", (40, 30))])
def test_overflow_is_cropped_symmetrically(fit, margin):
    padded = ImageOps.expand(create_blocks_image(), margin, BLACK)
    assert count_different_pixels(preview_image(padded, "--fit", fit), create_blocks_image()) == 0


def test_stretch_scales_axes_independently():
    wide = create_blocks_image().resize((366, 500), Image.NEAREST)
    assert count_different_pixels(preview_image(wide, "--fit", "stretch"),
                                  create_blocks_image()) == 0


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_rotation_is_clockwise(degrees):
    rotated = create_blocks_image().rotate(degrees, expand=True)
    assert count_different_pixels(preview_image(rotated, "--rotate", str(degrees)),
                                  create_blocks_image()) == 0


def test_transposed_size_is_rotated_counter_clockwise():
    landscape = create_noise_image(SIZE[::-1], [BLACK, WHITE, RED])
    assert count_different_pixels(preview_image(landscape),
                                  landscape.transpose(Image.ROTATE_90)) == 0


@pytest.mark.parametrize("size, arguments, box", [
    ((250, 122), ["--rotate", "0"], (0, 95, 122, 155)),
    ((500, 244), [], (0, 95, 122, 155)),
    ((500, 244), ["--rotate", "auto"], (0, 0, *SIZE)),
    ((244, 500), ["--rotate", "auto"], (0, 0, *SIZE)),
    ((50, 10), ["--rotate", "auto"], (36, 0, 86, 250)),
])
def test_other_sizes_are_rotated_only_on_request(size, arguments, box):
    assert get_drawn_box(preview_image(Image.new("L", size), *arguments)) == box


@pytest.mark.parametrize("scale", [1, 2])
@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_mirror_flips_output_horizontally(degrees, scale):
    source = create_blocks_image().resize((122 * scale, 250 * scale), Image.NEAREST)
    actual = preview_image(source.rotate(degrees, expand=True), "--mirror", "--rotate",
                           str(degrees))
    assert count_different_pixels(actual, ImageOps.mirror(create_blocks_image())) == 0


def test_inks_option_restricts_palette():
    skin = (200, 140, 110)
    assert RED in get_color_fractions(render_solid(skin, inks="KWR"))
    assert set(get_color_fractions(render_solid(skin, "--inks", "black,white",
                                                inks="KWR"))) == {BLACK, WHITE}
    assert set(get_color_fractions(preview_image(create_blocks_image(), "--inks",
                                                 "White, Black"))) == {BLACK, WHITE}
    three = render_solid(skin, "--inks", "black,white,red", inks="KWRYGB")
    assert set(get_color_fractions(three)) == {BLACK, WHITE, RED}


@pytest.mark.parametrize("panel", {(p["inks"], get_panel_size(p)): p
                                   for p in read_panel_rows()}.values(), ids=lambda p: p["name"])
def test_card_has_all_inks_and_border_and_is_asymmetric(panel):
    card = render_preview("test", panel=panel["name"])
    assert card.size == get_panel_size(panel)
    assert set(get_color_fractions(card)) == set(get_ink_colours(panel["inks"]))
    assert count_different_pixels(card, ImageOps.expand(ImageOps.crop(card, 1), 1, BLACK)) == 0
    for other in ImageOps.mirror(card), ImageOps.flip(card), card.rotate(180):
        assert card.tobytes() != other.tobytes()


@pytest.mark.parametrize("mode, is_local", [("auto", False), ("partial", True)])
def test_color_board_uses_error_diffusion_except_in_partial_mode(mode, is_local):
    gradient = Image.linear_gradient("L")
    before = Image.merge("RGB", (gradient, gradient.rotate(90), gradient.rotate(180)))
    before = before.resize((122, 250))
    after = before.copy()
    after.paste(RED, (8, 8, 24, 24))

    _, _, _, bottom = ImageChops.difference(*(
        preview_image(image, "--mode", mode, panel="inky-phat-jd79661").convert("RGB")
        for image in (before, after))).getbbox()
    assert (bottom <= 24 + 8) == is_local, bottom
