# SPDX-License-Identifier: GPL-2.0-only
"""The options anchor, background and margin, and the warning about a blank result."""

import pytest
from PIL import Image, ImageOps

from picture_variants import MONO, SVG_SHAPES, build_pdf, build_svg, encode_variant
from previews import (BLACK, PANEL, RED, SIZE, WHITE, count_different_pixels, create_noise_image,
                      encode_image, get_color_fractions, preview_image, render_for_inks,
                      render_preview, run_epaperctl, run_render_client)

ANCHORS = "top-left top top-right left centre right bottom-left bottom bottom-right".split()
WHITE_ICON = encode_image(ImageOps.expand(Image.new("RGBA", (8, 8), "white"), 4))


def get_drawn_box(image):
    return ImageOps.invert(image).getbbox()


@pytest.mark.parametrize("anchor", ANCHORS)
@pytest.mark.parametrize("size", [(20, 30), (100, 90)], ids=["padded", "cropped"])
@pytest.mark.parametrize("mode, rotate", [("RGB", 0), ("RGB", 90), ("1", 180), ("1", 270)])
def test_anchor_is_relative_to_upright_image(anchor, size, mode, rotate):
    image = create_noise_image(size, [BLACK, WHITE]).convert(mode)
    row, column = divmod(ANCHORS.index(anchor), 3)
    inner = Image.new("RGB", (54, 54), BLACK)
    inner.paste(image, ((54 - size[0]) * column // 2, (54 - size[1]) * row // 2))
    actual = render_for_inks(image, (60, 60), "KW", "fit", "none", "anchor", anchor, "rotate",
                             rotate, "margin", 3, "background", "black")
    assert count_different_pixels(actual, ImageOps.expand(inner, 3, BLACK).rotate(-rotate)) == 0


@pytest.mark.parametrize("source", [
    encode_image(ImageOps.pad(Image.new("L", (200, 20)), (200, 800), color=255, centering=(0, 0))),
    build_svg('<rect width="200" height="20"/>', 'width="200" height="800"')], ids=["PNG", "SVG"])
def test_cover_keeps_anchored_edge(source):
    assert get_drawn_box(preview_image(source, "--fit", "cover", "--anchor", "top")) == (
        0, 0, 122, 12)


@pytest.mark.parametrize("variant", ["png-alpha", "gif-key", "svg"])
@pytest.mark.parametrize("is_region", [False, True])
def test_background_fills_margins_and_transparency(variant, is_region):
    actual = render_for_inks(encode_variant(variant), (200, 250), "KWRY", "background", "yellow",
                             background=is_region and Image.new("RGB", (200, 250), WHITE))
    assert WHITE not in get_color_fractions(actual) and actual.getpixel((45, 5)) == BLACK


def test_background_keeps_white_of_opaque_image():
    actual = render_for_inks(MONO, (200, 250), "KWR", "background", "red")
    assert count_different_pixels(actual, ImageOps.expand(MONO.convert("RGB"), (39, 0), RED)) == 0


def test_natural_size_includes_margin():
    assert render_for_inks(MONO, (300, 300), "KW", "margin", 5, kind="size").size == (132, 260)


@pytest.mark.parametrize("background", ["white", "red"])
def test_margin_keeps_text_off_edge(background):
    inner = render_for_inks("Hello there", (102, 230), "KWR", "background", background)
    actual = render_preview("text", "Hello there", "--margin", "10", "--background", background)
    assert count_different_pixels(actual, ImageOps.expand(inner, 10, background)) == 0


def test_saved_options_apply_but_margin_not_in_region(tmp_path):
    options = "--config", tmp_path / "conf", "--device", f"virtual:{PANEL}:{tmp_path}/panel.png"
    Image.new("L", (10, 10)).save(tmp_path / "square.png")

    def show_square(*arguments):
        run_epaperctl("show", tmp_path / "square.png", *options, *arguments, check=True)
        return Image.open(tmp_path / "panel.png").convert("RGB")

    for setting in "anchor bottom", "background red", "margin 11":
        run_epaperctl("set", *setting.split(), *options, check=True)
    for setting in "background blue", "margin 61":
        assert run_epaperctl("set", *setting.split(), *options).returncode == 2
    expected = Image.new("RGB", SIZE, RED)
    expected.paste(BLACK, (11, 139, 111, 239))
    assert count_different_pixels(show_square(), expected) == 0
    expected.paste(BLACK, (0, 0, 10, 10))
    assert count_different_pixels(show_square("--at", "0,0"), expected) == 0
    assert get_color_fractions(show_square("--margin", "0", "--fit", "cover")) == {BLACK: 1}


@pytest.mark.parametrize("data, arguments, message", [
    (WHITE_ICON, [], "invisible on white; choose another background (--background)"),
    (WHITE_ICON, ["--at", "4,4"], "--background"),
    (build_svg(f'<g fill="white">{SVG_SHAPES.replace("red", "white")}</g>'), [], "--background"),
    (build_pdf(""), [], "page 1 is blank")], ids=["PNG", "region", "SVG", "PDF"])
def test_blank_result_warns(data, arguments, message):
    result = run_epaperctl("show", "-", "-o", "-", "-p", PANEL, *arguments, input=data)
    assert result.returncode == 0 and message in result.stderr.decode()


def test_visible_icon_and_opaque_white_do_not_warn():
    assert len(get_color_fractions(preview_image(WHITE_ICON, "--background", "black"))) == 2
    assert get_color_fractions(preview_image(Image.new("RGBA", SIZE, "white"))) == {WHITE: 1}


@pytest.mark.parametrize("option, value, message", [
    ("anchor", "up", "valid values: top-left top"), ("margin", "-1", "from 0 to"),
    ("margin", "5px", "from 0 to"), ("margin", "61", "at most 60 for 122x250"),
    ("background", "red", "the inks are: black,white")])
def test_error_names_cause(option, value, message):
    result = run_render_client(b"P1 1 1 0", SIZE, "KW", option, value)
    assert result.returncode == 2 and message in result.stderr.decode()
