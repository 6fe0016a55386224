# SPDX-License-Identifier: GPL-2.0-only
"""By default, text and line art are not dithered, photos are, and changes have a local effect."""

import io
import math
import random

import pytest
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps

from previews import (BLACK, BLUE, GREEN, RED, WHITE, count_different_pixels, create_photo_image,
                      draw_text, encode_image, get_color_fractions, get_mean_linear_color,
                      preview_image, render_for_inks, srgb_to_linear)

PANEL, SIZE = "epd4in2-v2", (400, 300)
TEXT = "Tuesday 14:05  rain 38%  wind 12 km/h"
FOUR_GREYS = [(level,) * 3 for level in (0, 85, 170, 255)]


def create_text_page(size, ink="black", page_colour="white", scale=1):
    blank = Image.new("RGB", (SIZE[0] * scale, SIZE[1] * scale), page_colour)
    return draw_text(blank, (6 * scale, 20 * scale), TEXT, ink, size * scale)


def get_text_coverage(size, scale=1):
    """Returns the fraction of each pixel that the text covers, as a grey image."""
    return create_text_page(size, "white", "black", scale).convert("L").resize(SIZE, Image.BOX)


def apply_threshold(image, level):
    return image.point(lambda value: 255 * (value > level))


def sum_coverage(image):
    return sum(level * count for level, count in enumerate(image.histogram())) / 255


def count_stray_pixels(mask, reference):
    """Counts the pixels of `mask` that are not adjacent to a pixel of `reference`."""
    return sum_coverage(ImageChops.subtract(mask, reference.filter(ImageFilter.MaxFilter(3))))


def get_colour_mask(image, colour):
    other = ImageChops.difference(image, Image.new("RGB", image.size, colour))
    return ImageOps.invert(apply_threshold(other.convert("L"), 0))


@pytest.mark.parametrize("ink, page_colour, expected_ink", [
    ("black", "white", BLACK), ("#666", "white", BLACK), ("#222", "#f5f5f5", BLACK),
    ("#ddd", "#1e1e1e", WHITE)])
@pytest.mark.parametrize("size, scale", [(11, 1), (14, 1), (18, 1), (12, 2), (14, 3)])
def test_text_strokes_are_continuous_and_preserve_weight(size, scale, ink, page_colour,
                                                         expected_ink):
    expected = get_text_coverage(size, scale)
    strokes = get_colour_mask(
        preview_image(create_text_page(size, ink, page_colour, scale), panel=PANEL), expected_ink)
    assert sum_coverage(strokes) == pytest.approx(sum_coverage(expected), rel=0.13)
    assert count_stray_pixels(apply_threshold(expected, 100), strokes) <= 2, "gaps"
    assert sum_coverage(ImageChops.subtract(apply_threshold(expected, 230), strokes)) == 0, "holes"
    excess = ImageChops.subtract(strokes, apply_threshold(expected, 50))
    assert sum_coverage(excess) <= 2, "ragged edges"


@pytest.mark.parametrize("ink, page_colour, strong_ink, expected_ink", [
    ("#aaa", "white", "black", BLACK), ("#c8c8c8", "#fafafa", "#222", BLACK),
    ("#505050", "black", "white", WHITE), ("#666", "#1e1e1e", "#eee", WHITE)])
@pytest.mark.parametrize("size, scale", [(14, 1), (24, 1), (20, 2)])
@pytest.mark.parametrize("panel", [PANEL, "epd4in2b-v2"])
def test_dim_text_is_stippled(panel, size, scale, ink, page_colour, strong_ink, expected_ink):
    dim, strong = (get_colour_mask(
        preview_image(create_text_page(size, colour, page_colour, scale), panel=panel),
        expected_ink) for colour in (ink, strong_ink))
    assert 0.2 < sum_coverage(dim) / sum_coverage(strong) < 0.6
    dilated = dim.filter(ImageFilter.MaxFilter(3))
    assert count_stray_pixels(strong, dilated) < 0.03 * sum_coverage(strong)


def test_dim_letter_does_not_affect_neighbours():
    def render_letters(middle):
        face = Image.new("RGB", SIZE, "black")
        for left, colour in (10, "white"), (28, middle), (46, "white"):
            draw_text(face, (left, 10), "H", colour, 24)
        return get_colour_mask(preview_image(face, panel=PANEL), WHITE)
    box = 28, 0, 46, 50
    dim, bright = render_letters("#555"), render_letters("white")
    assert 0.2 < sum_coverage(dim.crop(box)) / sum_coverage(bright.crop(box)) < 0.6
    dim.paste(0, box)
    assert count_different_pixels(dim, render_letters("black")) == 0


@pytest.mark.parametrize("ink, page_colour, expected_ink", [
    ("#777", "white", BLACK), ("orange", "white", BLACK), ("red", "black", WHITE)])
@pytest.mark.parametrize("size", [12, 16, 24])
def test_grey_and_coloured_body_text_is_not_dim(size, ink, page_colour, expected_ink):
    strokes = get_colour_mask(preview_image(create_text_page(size, ink, page_colour), panel=PANEL),
                              expected_ink)
    assert sum_coverage(strokes) > 0.7 * sum_coverage(
        get_colour_mask(preview_image(create_text_page(size), panel=PANEL), BLACK))


@pytest.mark.parametrize("left", [0.2, 0.45, 0.5, 0.55])
def test_subpixel_line_is_one_pixel_wide(left):
    image = Image.new("L", SIZE, 255)
    image.paste(round(255 * (1 - left)), (50, 0, 51, 300))
    image.paste(round(255 * left), (51, 0, 52, 300))
    strokes = get_colour_mask(preview_image(image, panel=PANEL), BLACK)
    assert strokes.getbbox() in [(50, 0, 51, 300), (51, 0, 52, 300)]
    assert sum_coverage(strokes) == 300


def test_pale_rule_is_evenly_dotted():
    image = Image.new("L", SIZE, 255)
    image.paste(0xdd, (0, 50, 400, 51))
    row = get_colour_mask(preview_image(image, panel=PANEL), BLACK).crop((0, 50, 400, 51)).tobytes()
    assert row in (b"\0\xff" * 200, b"\xff\0" * 200)


@pytest.mark.parametrize("colour, panel, ink", [
    ("#d32f2f", "epd4in2b-v2", RED), ("#1a73e8", "epd4in2b-v2", BLACK), ("#555", "epd7in3e", BLACK),
    ("#1a73e8", "epd7in3e", BLUE), ("#2e7d32", "epd7in3e", GREEN)])
def test_coloured_text_uses_one_ink(colour, panel, ink):
    actual = preview_image(create_text_page(14, colour), "--fit", "none", panel=panel)
    assert set(get_color_fractions(actual)) == {WHITE, ink}


@pytest.mark.parametrize("panel", [PANEL, "epd4in2b-v2", "epd7in3e"])
@pytest.mark.parametrize("card, ink, expected_ink", [
    ("#e0e0e0", "#555", BLACK), ("#ccc", "black", BLACK), ("#3a3a3a", "#ddd", WHITE)])
def test_card_has_sparse_dots_that_avoid_text(panel, card, ink, expected_ink):
    page = preview_image(create_text_page(14, ink, card), "--fit", "none", panel=panel)
    dots = get_colour_mask(ImageOps.crop(page, ((page.width - 400) // 2, (page.height - 300) // 2)),
                           expected_ink)
    assert 0.02 < sum_coverage(dots.crop((0, 100, 400, 200))) / 40000 < 0.13
    text = get_text_coverage(14)
    outline = ImageChops.subtract(apply_threshold(text, 128).filter(ImageFilter.MaxFilter(5)),
                                  apply_threshold(text, 50))
    assert sum_coverage(ImageChops.darker(dots, outline)) <= 2
    assert count_stray_pixels(apply_threshold(text, 100), dots) <= 2


@pytest.mark.parametrize("card, page_colour, ink", [("#f0f0f0", "white", BLACK),
                                                    ("#202020", "#101010", WHITE)])
def test_card_without_dots_has_dotted_outline(card, page_colour, ink):
    page = Image.new("RGB", SIZE, page_colour)
    page.paste(card, (41, 42, 141, 142))
    dots = get_colour_mask(preview_image(page, panel=PANEL), ink)
    assert dots.getbbox() == (41, 42, 141, 142)
    assert sum_coverage(dots) == pytest.approx(200, abs=5)


@pytest.mark.parametrize("colour, page_colour, ink", [
    ("#44739e", "#1c1c1c", WHITE), ("#9c27b0", "#2b3648", WHITE), ("#ffc107", "#f5f5f5", BLACK)])
@pytest.mark.parametrize("width", [1, 2])
def test_coloured_curve_is_solid_throughout(colour, page_colour, ink, width):
    curve = Image.new("L", (1600, 1200))
    ImageDraw.Draw(curve).line([(x, 600 + 200 * math.sin(x / 250)) for x in range(0, 1601, 8)], 255,
                               4 * width + 1)
    page = Image.new("RGB", SIZE, page_colour)
    page.paste(colour, mask=curve.reduce(4))
    line = ImageChops.darker(get_colour_mask(preview_image(page, panel=PANEL), ink),
                             apply_threshold(curve.reduce(4), 0))
    assert [x for x in range(400) if not line.crop((x, 0, x + 1, 300)).getbbox()] == []


@pytest.mark.parametrize("colour", ["darkred", "firebrick", "tomato"])
@pytest.mark.parametrize("size", [30, 46, 120])
def test_large_red_letters_are_evenly_coloured(colour, size):
    actual = preview_image(create_text_page(size, colour), panel="epd4in2b-v2")
    assert set(get_color_fractions(actual.crop((0, 0, 390, 300)))) == {WHITE, RED}


@pytest.mark.parametrize("size", [50, 70, 120])
def test_large_red_letters_on_dark_page_have_no_white(size):
    actual = preview_image(create_text_page(size, "#b71c1c", "#1c1c1c"), panel="epd4in2b-v2")
    assert set(get_color_fractions(actual.crop((0, 0, 390, 300)))) == {BLACK, RED}


@pytest.mark.parametrize("banner, ink", [("#00bcd4", "#444"), ("#fdd835", "#555")])
def test_grey_text_on_colour_is_black(banner, ink):
    actual = render_for_inks(create_text_page(20, ink, banner), SIZE, "KWRYGB")
    core = apply_threshold(get_text_coverage(20), 230)
    black = ImageChops.darker(get_colour_mask(actual, BLACK), core)
    assert sum_coverage(black) > 0.95 * sum_coverage(core)


def test_dim_rule_stays_dotted_beside_coloured_line():
    page = Image.new("RGB", SIZE, "#1c1c1c")
    page.paste("#3a3a3a", (0, 51, 400, 52))
    page.paste("#44739e", (0, 47, 400, 48))
    mask = get_colour_mask(preview_image(page, panel=PANEL), WHITE)
    assert [sum_coverage(mask.crop((0, y, 400, y + 1))) for y in (47, 51)] == [400, 200]


def test_flat_red_keeps_its_luminance_without_red_ink():
    actual = preview_image(Image.new("RGB", SIZE, "red"), panel=PANEL)
    assert get_color_fractions(actual)[WHITE] == pytest.approx(0.2126, abs=0.01)


@pytest.mark.parametrize("size", [46, 120])
def test_large_dark_letters_have_solid_outline(size):
    actual = preview_image(create_text_page(size, "#b71c1c", "#1c1c1c"), panel=PANEL)
    letters = apply_threshold(get_text_coverage(size), 200)
    outline = ImageChops.subtract(letters, letters.filter(ImageFilter.MinFilter(3)))
    missing = ImageChops.subtract(outline, get_colour_mask(actual, WHITE))
    assert sum_coverage(missing) < 0.05 * sum_coverage(outline)


@pytest.mark.parametrize("modules, pixels", [(45, 3), (37, 4), (29, 1), (33, 13)])
def test_scaled_qr_code_has_straight_edges(modules, pixels):
    bits = bytes(random.Random(1).choices([0, 255], k=(modules - 8) ** 2))
    code = ImageOps.expand(Image.frombytes("L", (modules - 8,) * 2, bits), 4, 255)
    actual = preview_image(code.resize((modules * pixels,) * 2, Image.NEAREST), panel="epd1in54-v2")
    assert count_different_pixels(actual, code.resize((200, 200), Image.NEAREST)) == 0


@pytest.mark.parametrize("panel", [PANEL, "epd4in2b-v2", "epd7in3e"])
@pytest.mark.parametrize("page_colour, ink", [("#fafafa", WHITE), ("#f0f0f0", WHITE),
                                              ("#fdf6e3", WHITE), ("#121212", BLACK)])
def test_page_background_is_not_dithered(panel, page_colour, ink):
    blank = Image.new("RGB", (8, 8), page_colour)
    assert get_color_fractions(preview_image(blank, "--fit", "stretch", panel=panel)) == {ink: 1}


def test_scanned_page_background_is_not_dithered():
    grain = Image.frombytes("L", SIZE, bytes(random.Random(1).choices(range(245, 256), k=120000)))
    scan = encode_image(draw_text(grain, (6, 20), TEXT, 30, 14), "JPEG", quality=90)
    strokes = get_colour_mask(preview_image(scan, panel=PANEL), BLACK)
    assert count_stray_pixels(strokes, apply_threshold(get_text_coverage(14), 50)) <= 5
    assert sum_coverage(strokes) == pytest.approx(sum_coverage(get_text_coverage(14)), rel=0.13)


@pytest.mark.parametrize("dither", ["auto", "none"])
def test_vendor_greys_map_to_grey_inks(dither):
    def create_bars(levels):
        return Image.frombytes("L", (1, 4), levels).resize(SIZE, Image.NEAREST)

    actual = preview_image(create_bars(b"\0\x80\xc0\xff"), "--mode", "gray4", "--dither", dither,
                           panel=PANEL)
    assert count_different_pixels(actual, create_bars(b"\0\x55\xaa\xff")) == 0


@pytest.mark.parametrize("mode", ["full", "gray4"])
def test_gradient_preserves_shading(mode):
    ramp = Image.linear_gradient("L").resize((400, 256))
    actual = preview_image(ramp, "--fit", "none", "--mode", mode, panel=PANEL)
    for level in range(0, 236, 4):
        band = actual.crop((0, 22 + level, 400, 26 + level))
        assert get_mean_linear_color(band)[0] == pytest.approx(srgb_to_linear(level + 1.5),
                                                               abs=0.03), level


@pytest.mark.parametrize("band_height", [6, 9, 15, 40])
@pytest.mark.parametrize("angle", [0, 90])
def test_small_pale_gradient_has_no_stripes(band_height, angle):
    levels = bytes(0xc2 + y // band_height for y in range(120))
    ramp = Image.frombytes("L", (1, 120), levels).resize((120, 120)).rotate(angle)
    page = ImageOps.expand(ramp, (0, 0, 280, 280), "white")
    low, high = render_for_inks(page, page.size, "KW").convert("L").reduce(8).crop(
        (1, 1, 14, 14)).getextrema()
    assert high - low < 0.1 * 255


def test_large_pale_gradient_preserves_shading():
    ramp = Image.frombytes("L", (1, 320), bytes(0xc2 + y // 8 for y in range(320)))
    ramp = ramp.resize((320, 320))
    actual = render_for_inks(ramp, ramp.size, "KW")
    for box in [(0, y, 320, y + 16) for y in range(0, 320, 16)]:
        assert get_mean_linear_color(actual.crop(box))[0] == pytest.approx(
            get_mean_linear_color(ramp.convert("RGB").crop(box))[0], abs=0.03)


@pytest.mark.parametrize("image_format", ["JPEG", "WEBP"])
@pytest.mark.parametrize("colour, inks", [("#d0d0d0", "KW"), ("#2050c0", "KWRYGB")])
def test_flat_sky_in_lossy_image_keeps_its_tone(image_format, colour, inks):
    data = encode_image(Image.new("RGB", (64, 64), colour), image_format, quality=95)
    actual, expected = (render_for_inks(data, (64, 64), inks, "dither", dither)
                        for dither in ("auto", "diffusion"))
    assert get_mean_linear_color(actual) == pytest.approx(get_mean_linear_color(expected), abs=0.03)


def test_sky_keeps_its_tone_after_decoding_from_jpeg():
    clouds = Image.frombytes("L", (8, 6), bytes(0xcc + i * i % 7 for i in range(48)))
    data = encode_image(clouds.resize((400, 300), Image.BICUBIC), "JPEG", quality=75)
    sky = Image.open(io.BytesIO(data))
    low, high = render_for_inks(sky, sky.size, "KW").convert("L").reduce(20).getextrema()
    assert high - low < 0.1 * 255 and high < 0.7 * 255


def test_photo_and_text_are_classified_independently():
    combined = create_text_page(14)
    combined.paste(create_photo_image((300, 200)), (50, 50))
    actual = preview_image(combined, panel=PANEL)
    top = 0, 0, 400, 50
    assert count_different_pixels(actual.crop(top),
                                  preview_image(create_text_page(14), panel=PANEL).crop(top)) == 0
    for box in [(x, y, x + 50, y + 50) for x in range(50, 350, 50) for y in range(50, 250, 50)]:
        red, green, blue = get_mean_linear_color(combined.crop(box))
        assert get_mean_linear_color(actual.crop(box))[0] == pytest.approx(
            0.2126 * red + 0.7152 * green + 0.0722 * blue, abs=0.015)


@pytest.mark.parametrize("panel, arguments", [
    (PANEL, []), (PANEL, ["--mode", "gray4"]), ("epd4in2b-v2", []), ("epd4in2", [])])
@pytest.mark.parametrize("scale", [1, 2])
def test_changed_digit_has_local_effect(panel, arguments, scale):
    faces = [
        draw_text(create_photo_image((400 * scale, 300 * scale)), (10, 5), time, "black",
                  32 * scale) for time in ("14:05", "14:06")]
    digit = [edge / scale for edge in ImageChops.difference(*faces).getbbox()]
    changed = ImageChops.difference(*(preview_image(face, *arguments, panel=panel)
                                      for face in faces))
    assert changed.getbbox() == pytest.approx(digit, abs=8)


def test_blue_noise_is_uniform_and_aperiodic():
    actual = preview_image(Image.new("L", SIZE, 150), panel=PANEL).convert("L")
    low, high = actual.resize((50, 37), Image.BOX, (0, 0, 400, 296)).getextrema()
    assert high - low < 0.15 * 255
    for step in 2, 4, 8, 16:
        assert count_different_pixels(actual, ImageChops.offset(actual, step, step)) > 0.25 * 120000


@pytest.mark.parametrize("dither", ["auto", "diffusion", "ordered", "none"])
def test_16_levels_are_preserved_beside_photo(dither):
    levels = bytes(random.Random(1).choices(range(0, 256, 17), k=120000))
    image = Image.frombytes("L", SIZE, levels).convert("RGB")
    image.paste(create_photo_image((400, 100)))
    actual = render_for_inks(image, SIZE, "KWS", "dither", dither)
    assert count_different_pixels(actual.crop((0, 100, *SIZE)), image.crop((0, 100, *SIZE))) == 0
    assert set(get_color_fractions(actual)) == {(level,) * 3 for level in range(0, 256, 17)}


@pytest.mark.parametrize("scale", [1, 2])
def test_16_greys_preserve_anti_aliasing(scale):
    actual = render_for_inks(create_text_page(14, scale=scale), SIZE, "KWS").convert("L")
    expected = get_text_coverage(14, scale)
    errors = ImageChops.difference(ImageOps.invert(actual), expected).histogram()
    assert sum(errors[10:]) <= 0.01 * sum_coverage(apply_threshold(expected, 0))
    assert len(actual.getcolors()) == 16


@pytest.mark.parametrize("dither", ["auto", "diffusion", "ordered"])
def test_grey_dithers_between_adjacent_16_levels(dither):
    actual = render_for_inks(Image.new("L", SIZE, 0x80), SIZE, "KWS", "dither", dither)
    assert set(get_color_fractions(actual)) == {(0x77,) * 3, (0x88,) * 3}
    assert get_mean_linear_color(actual)[0] == pytest.approx(srgb_to_linear(0x80), abs=0.001)


@pytest.mark.parametrize("names", ["gray5,gray10", "dark-gray,light-gray"])
def test_grey_inks_accept_both_names(names):
    actual = render_for_inks(Image.linear_gradient("L"), SIZE, "KWS", "inks",
                             f"black,white,{names}")
    assert set(get_color_fractions(actual)) == set(FOUR_GREYS)


@pytest.mark.parametrize("size", [(800, 600), (1872, 1404)])
def test_card_has_16_levels_in_order(size):
    column = render_for_inks(None, size, "KWS", kind="card").crop(
        (size[0] - 20, 0, size[0] - 19, size[1]))
    greys = [level for level in column.convert("L").tobytes() if 0 < level < 255]
    assert greys == sorted(greys) and set(greys) == set(range(17, 255, 17))
