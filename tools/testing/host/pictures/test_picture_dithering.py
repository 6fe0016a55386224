# SPDX-License-Identifier: GPL-2.0-only
"""Images that are already dithered, the nearest ink, and Atkinson's method."""

import pytest
from PIL import Image, ImageOps

from previews import (BLACK, BLUE, GREEN, INKS, ORANGE, RED, WHITE, YELLOW, count_different_pixels,
                      create_noise_image, create_photo_image, get_color_fractions, preview_image,
                      render_for_inks)

SIZE = 96, 64
GRAY_INKS = " ".join(f"{17 * level:02x}" * 3 for level in range(16))
# The colours that other programs write, in the order of the letters.
MEASUREMENTS = {
    "opendisplay": ("KWRYGB", "1a0d23 b9cacd 790900 cab800 285239 00458b"),
    "esp32-photoframe": ("KWRYGB", "020202 bec8c8 871300 cdca00 27663c 05409e"),
    "epdoptimize": ("KWRYGB", "191e21 e8e8e8 b21318 efde44 125f20 2157ba"),
    "four-inks": ("KWRY", "0a070e adb2ae 55180e ac8000"),
    "inky-seven": ("KWRYGBO", "393039 ffffff 9c484b d0be47 3a5b46 3d3b5e b16a49"),
    "inky-uc8159": ("KWRYGBO", "1c181c a1a4a5 9c484b d0be47 3a5b46 3d3b5e b16a49"),
    "three-inks": ("KWR", "202020 d0d0d0 a02020"),
    "two-inks": ("KW", "303030 c8c8c0"),
}


def parse_colours(text):
    return [tuple(bytes.fromhex(colour)) for colour in text.split()]


def render_solid(colour, inks, *options):
    return get_color_fractions(render_for_inks(Image.new("RGB", SIZE, colour), SIZE, inks,
                                               *options))


def create_stripes_image(colours):
    image = Image.new("RGB", (len(colours), 1))
    image.putdata(colours)
    return image.resize(SIZE, Image.NEAREST)


@pytest.mark.parametrize("dither", ["auto", "none"])
@pytest.mark.parametrize("first_ink", [0, 1])
@pytest.mark.parametrize("name", list(MEASUREMENTS)[:-1])
def test_predithered_image_is_shown_pixel_for_pixel(name, first_ink, dither):
    inks, colours = MEASUREMENTS[name]
    image = create_noise_image(SIZE, parse_colours(colours)[first_ink:])
    expected = create_noise_image(SIZE, [INKS[letter] for letter in inks[first_ink:]])
    assert count_different_pixels(render_for_inks(image, SIZE, inks, "dither", dither),
                                  expected) == 0


def test_predithered_greys_keep_their_order():
    image = create_noise_image(SIZE, [(16 * level,) * 3 for level in range(16)])
    assert count_different_pixels(render_for_inks(image, SIZE, "KWS"),
                                  create_noise_image(SIZE, parse_colours(GRAY_INKS))) == 0


@pytest.mark.parametrize("name", ["opendisplay", "two-inks"])
def test_predithered_image_can_be_rotated_and_have_margins(name):
    inks, colours = MEASUREMENTS[name]
    image = create_noise_image(SIZE, parse_colours(colours)).quantize(dither=Image.NONE)
    expected = create_noise_image(SIZE, [INKS[letter] for letter in inks]).rotate(-90, expand=True)
    actual = render_for_inks(image, (72, 104), inks, "fit", "none", "rotate", "90")
    assert count_different_pixels(actual, ImageOps.expand(expected, 4, WHITE)) == 0


@pytest.mark.parametrize("name", list(MEASUREMENTS)[:4])
def test_flat_areas_in_published_colours_become_pure_inks(name):
    inks, colours = MEASUREMENTS[name]
    actual = render_for_inks(create_stripes_image(parse_colours(colours)), SIZE, inks)
    assert count_different_pixels(actual,
                                  create_stripes_image([INKS[letter] for letter in inks])) == 0


@pytest.mark.parametrize("inks, colours", [
    ("KW", "404040 c0c0c0"), ("KWRYGB", "cccccc 000000"), ("KWRYGB", "4080c0 c08040 ffffff"),
    ("KWR", "c06060 ffffff")])
def test_flat_graphics_with_few_colours_are_dithered(inks, colours):
    actual = render_for_inks(create_stripes_image(parse_colours(colours)), SIZE, inks)
    assert len(get_color_fractions(actual.crop((0, 0, 24, SIZE[1])))) > 1


def test_dithered_greys_take_no_colour_ink():
    image = create_noise_image(SIZE, parse_colours("000000 555555 aaaaaa ffffff"))
    assert set(get_color_fractions(render_for_inks(image, SIZE, "KWRYGB"))) == {BLACK, WHITE}


@pytest.mark.parametrize("inks", ["KWRYGB", "KWRYGBO"])
@pytest.mark.parametrize("colour, ink", [
    ("#228b22", GREEN), ("#285239", GREEN), ("#006400", GREEN), ("#90ee90", GREEN),
    ("#790900", RED), ("#dc143c", RED), ("#00458b", BLUE), ("#000080", BLUE), ("#1e90ff", BLUE),
    ("#cab800", YELLOW), ("#ffd700", YELLOW), ("#1a0d23", BLACK), ("#606060", BLACK),
    ("#566058", BLACK), ("#b9cacd", WHITE), ("#ffe4e1", WHITE), ("#f5f5dc", WHITE)])
def test_dither_none_selects_perceptually_nearest_ink(inks, colour, ink):
    assert render_solid(colour, inks, "dither", "none") == {ink: 1}


@pytest.mark.parametrize("inks, colour, ink", [
    ("KWR", "#800000", RED), ("KWR", "#228b22", BLACK), ("KWY", "#ff0000", BLACK),
    ("KWRYGBO", "#d2691e", ORANGE)])
def test_dither_none_needs_similar_hue(inks, colour, ink):
    assert render_solid(colour, inks, "dither", "none") == {ink: 1}


def test_dither_none_uses_measured_colours():
    options = "dither", "none"
    assert render_solid("#3d3b5e", "KWRYGBO", *options) == {BLACK: 1}
    assert render_solid("#3d3b5e", "KWRYGBO", *options, "ink-colours", "blue=3d3b5e") == {BLUE: 1}


def dither_with_atkinson(image):
    """Returns the result of the textbook algorithm."""
    values = {(x, y): image.getpixel((x, y))
              for y in range(image.height) for x in range(image.width)}
    result = Image.new("L", image.size)
    for (x, y), value in values.items():
        result.putpixel((x, y), 255 * (value > 127.5))
        for right, down in (1, 0), (2, 0), (-1, 1), (0, 1), (1, 1), (0, 2):
            if (x + right, y + down) in values:
                values[x + right, y + down] += (value - 255 * (value > 127.5)) / 8
    return result


def test_atkinson_matches_textbook_algorithm():
    image = create_photo_image((24, 24), grain=2).convert("L")
    actual = render_for_inks(image, image.size, "KW", "dither", "atkinson")
    assert count_different_pixels(actual, dither_with_atkinson(image)) == 0


@pytest.mark.parametrize("inks", ["KW", "KWRYGB"])
@pytest.mark.parametrize("level, white_share", [(16, 0), (128, 0.5), (246, 1)])
def test_atkinson_clears_shadows_and_highlights(inks, level, white_share):
    fractions = render_solid((level,) * 3, inks, "dither", "atkinson")
    assert set(fractions) <= {BLACK, WHITE}
    assert fractions.get(WHITE, 0) == pytest.approx(white_share, abs=0.04 * (level == 128))


def test_saved_method_applies_unless_overridden(tmp_path):
    (tmp_path / "conf").write_text("image_dither = atkinson\n")
    image, config = create_photo_image((122, 250)), ("--config", tmp_path / "conf")
    atkinson, default = preview_image(image, "--dither", "atkinson"), preview_image(image)
    assert count_different_pixels(atkinson, default) > 0
    assert count_different_pixels(preview_image(image, *config), atkinson) == 0
    assert count_different_pixels(preview_image(image, *config, "--dither", "auto"), default) == 0
