# SPDX-License-Identifier: GPL-2.0-only
"""A region's transparent pixels preserve the background, and a region can have its natural size."""

import pytest
from PIL import Image, ImageOps

from picture_variants import (COLOUR, MONO, SVG_SHAPES, VARIANTS, build_svg, encode_variant,
                              make_transparent)
from previews import (BLACK, BLUE, GREEN, RED, SIZE, WHITE, count_different_pixels,
                      create_noise_image, create_photo_image, draw_text, encode_image,
                      get_color_fractions, render_for_inks, run_render_client)

SIX_INKS = "KWRYGB"
BACKGROUND = create_noise_image(SIZE, [GREEN, BLUE])
TRANSPARENT = [name for name in VARIANTS
               if name.endswith(("-alpha", "-key", "svg")) and name != "bmp-unused-alpha"]


def composite_over_background(image):
    return Image.alpha_composite(BACKGROUND.convert("RGBA"), make_transparent(image))


@pytest.mark.parametrize("variant", TRANSPARENT)
def test_transparency_preserves_background(variant):
    actual = render_for_inks(encode_variant(variant), SIZE, SIX_INKS, "dither", "none",
                             background=BACKGROUND)
    assert count_different_pixels(actual, composite_over_background(VARIANTS[variant][0])) == 0


@pytest.mark.parametrize("variant", ["png", "jpeg", "gif", "bmp-unused-alpha", "webp", "pdf"])
def test_white_is_not_transparent(variant):
    actual = render_for_inks(encode_variant(variant), SIZE, SIX_INKS, "dither", "none",
                             background=BACKGROUND)
    assert count_different_pixels(actual, VARIANTS[variant][0]) == 0


@pytest.mark.parametrize("dither", ["auto", "diffusion", "ordered", "none"])
@pytest.mark.parametrize("scale", [1, 3])
def test_inks_and_tones_do_not_affect_background(scale, dither):
    source = make_transparent(MONO).resize((122 * scale, 250 * scale), Image.NEAREST)
    actual = render_for_inks(source, SIZE, SIX_INKS, "inks", "black,white", "brightness", 0.5,
                             "dither", dither, background=BACKGROUND)
    assert count_different_pixels(actual, composite_over_background(MONO)) == 0


@pytest.mark.parametrize("scale", [1, 2])
def test_rotation_does_not_affect_background(scale):
    source = make_transparent(COLOUR).resize((122 * scale, 250 * scale), Image.NEAREST)
    actual = render_for_inks(source.rotate(90, expand=True), SIZE, SIX_INKS, "rotate", 90,
                             background=BACKGROUND)
    assert count_different_pixels(actual, composite_over_background(COLOUR)) == 0


def test_margins_are_white():
    expected = Image.new("RGB", SIZE, WHITE)
    expected.paste(BACKGROUND.crop((0, 64, 122, 186)), (0, 64))
    assert count_different_pixels(
        render_for_inks(Image.new("RGBA", (9, 9)), SIZE, SIX_INKS, background=BACKGROUND),
        expected) == 0


def test_half_transparent_pixels_blend():
    translucent = Image.new("RGBA", SIZE, (*WHITE, 128))
    actual = render_for_inks(translucent, SIZE, "KW", background=Image.new("RGB", SIZE, BLACK))
    assert count_different_pixels(actual, render_for_inks(Image.new("L", SIZE, 128), SIZE,
                                                          "KW")) == 0


@pytest.mark.parametrize("source", [
    make_transparent(MONO).resize((171, 350)),
    build_svg('<circle cx="30" cy="60" r="25"/>')], ids=["PNG", "SVG"])
def test_soft_edges_have_no_halo(source):
    background = Image.new("RGB", SIZE, BLACK)
    background.paste(WHITE, (0, 240, *SIZE))
    assert count_different_pixels(render_for_inks(source, SIZE, "KWS", background=background),
                                  background) == 0


@pytest.mark.parametrize("dither", ["auto", "ordered"])
def test_region_matches_full_frame(dither):
    page = Image.new("RGB", (200, 150), WHITE)
    page.paste(create_photo_image((200, 70)))
    page.paste((0xdd,) * 3, (0, 120, 200, 121))
    draw_text(page, (30, 80), "14:05 rain", "#555", 14)
    region = render_for_inks(page.crop((13, 22, 173, 142)), (160, 120), "KW", "x", 13, "y", 22,
                             "dither", dither)
    full_frame = render_for_inks(page, page.size, "KW", "dither", dither).crop((13, 22, 173, 142))
    assert count_different_pixels(ImageOps.crop(region, 8), ImageOps.crop(full_frame, 8)) == 0


@pytest.mark.parametrize("variant", ["png", "jpeg", "gif", "bmp", "ppm", "webp", "tiff", "heic"])
def test_natural_size_is_unscaled(variant):
    actual = render_for_inks(encode_variant(variant), (300, 300), "KWR", "dither", "none",
                             kind="size")
    assert count_different_pixels(actual, VARIANTS[variant][0]) == 0


def test_natural_size_follows_orientation_and_rotation():
    exif = Image.Exif()
    exif[0x0112] = 6
    photo = encode_image(MONO, "JPEG", exif=exif)
    for data, rotate, size in ((photo, "auto", (250, 122)), (photo, 90, SIZE),
                               (build_svg(SVG_SHAPES), 270, (125, 61)),
                               (encode_variant("pdf"), 0, (61, 125))):
        assert render_for_inks(data, (300, 300), "KW", "rotate", rotate, kind="size").size == size


@pytest.mark.parametrize("variant", ["png", "jpeg", "heic"])
def test_natural_size_is_limited_to_maximum(variant):
    actual = render_for_inks(encode_variant(variant), (100, 300), "KWR", kind="size")
    assert count_different_pixels(actual, render_for_inks(encode_variant(variant), (100, 250),
                                                          "KWR")) == 0


def test_svg_without_size_has_no_natural_size():
    result = run_render_client(build_svg(SVG_SHAPES, ""), (300, 300), "KW", kind="size")
    assert result.returncode == 2 and b"no size of its own" in result.stderr
    assert RED in get_color_fractions(render_for_inks(build_svg(SVG_SHAPES, ""), SIZE, "KWR"))
