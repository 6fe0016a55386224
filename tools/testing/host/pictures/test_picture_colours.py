# SPDX-License-Identifier: GPL-2.0-only
"""Colours are mixed according to the real colours of the inks."""

import colorsys

import pytest
from PIL import Image

from previews import (BLACK, BLUE, GREEN, INKS, RED, WHITE, YELLOW, count_different_pixels,
                      create_photo_image, get_color_fractions, get_mean_linear_color, preview_image,
                      render_for_inks, run_epaperctl, srgb_to_linear)

SIX_INK_PANEL, FOUR_INK_PANEL = "epd7in3e", "epd1in64g"
MEASURED = "black=1a0d23,white=b9cacd,red=790900,yellow=cab800,green=285239,blue=00458b"


def render_solid(colour, inks, *options, kind="pure"):
    return render_for_inks(Image.new("RGB", (96, 96), colour), (96, 96), inks, *options, kind=kind)


def measure_adapted_colour(colour, inks, *options):
    """Returns the mean linear colour, normalised to the panel's black and white."""
    black, white, mixed = (get_mean_linear_color(render_solid(c, inks, *options, kind="real"))
                           for c in (BLACK, WHITE, colour))
    return [(m - b) / (w - b) for b, w, m in zip(black, white, mixed)]


@pytest.mark.parametrize("dither", ["auto", "ordered"])
@pytest.mark.parametrize("inks, colours, colour", [
    ("KWRYGB", "published", (200, 140, 110)), ("KWRYGB", "published", (90, 120, 170)),
    ("KWRYGB", "published", (100, 120, 60)), ("KWRYGB", MEASURED, (140, 90, 120)),
    ("KWRY", "published", (190, 150, 110)),
    ("KWRYGBO", MEASURED + ",orange=b05010", (200, 130, 70)),
    ("KWR", "black=202020,white=c0c0c0,red=a02020", (170, 100, 100)),
    ("KWS", "black=202020,white=c0c0c0,gray8=808080", (145, 145, 145)),
])
def test_in_gamut_colour_is_reproduced(inks, colours, colour, dither):
    actual = measure_adapted_colour(colour, inks, "ink-colours", colours, "dither", dither)
    assert actual == pytest.approx([srgb_to_linear(value) for value in colour], abs=0.012)


@pytest.mark.parametrize("colour", [(0, 200, 255), (255, 0, 255), (255, 128, 0), (120, 255, 0),
                                    (90, 0, 200), (0, 160, 60)])
def test_out_of_gamut_colour_preserves_hue(colour):
    actual = [max(value, 0) ** (1 / 2.2) for value in measure_adapted_colour(colour, "KWRYGB")]
    hue, saturation, _ = colorsys.rgb_to_hsv(*actual)
    assert abs((hue - colorsys.rgb_to_hsv(*colour)[0] + 0.5) % 1 - 0.5) < 35 / 360
    assert saturation > 0.2


def test_out_of_gamut_colour_preserves_shading():
    levels = [
        sum(measure_adapted_colour((0, value * 3 // 4, value), "KWRYGB"))
        for value in range(55, 256, 40)]
    assert all(darker + 0.03 < lighter for darker, lighter in zip(levels, levels[1:])), levels


def test_unavailable_hue_maps_to_grey():
    actual = get_color_fractions(render_solid((60, 120, 220), "KWRY"))
    assert set(actual) == {BLACK, WHITE}
    assert actual[WHITE] == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("inks", ["KWRY", "KWRYGB"])
@pytest.mark.parametrize("colour", [(90, 230, 90), (0, 255, 255), (170, 130, 255)])
def test_light_out_of_gamut_colour_stays_light(inks, colour):
    assert measure_adapted_colour(colour, inks)[1] > srgb_to_linear(colour[1]) / 3


def get_lightness(rgb):
    return 116 * (0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2]) ** (1 / 3) - 16


@pytest.mark.parametrize("inks", ["KWR", "KWRY", "KWRYGB", "KWRYGBO"])
@pytest.mark.parametrize("colour", ["ff69b4", "ff1493", "ff00ff", "da70d6", "ff6347", "00ffff",
                                    "5ae65a", "1e90ff"])
def test_out_of_gamut_colour_preserves_lightness(inks, colour):
    colour = tuple(bytes.fromhex(colour))
    actual = measure_adapted_colour(colour, inks, "dither", "diffusion")
    assert get_lightness(actual) == pytest.approx(get_lightness([*map(srgb_to_linear, colour)]),
                                                  abs=8)


@pytest.mark.parametrize("colour, ink", [((240, 10, 10), RED), ((10, 240, 10), GREEN),
                                         ((10, 10, 240), BLUE), ((245, 245, 10), YELLOW)])
def test_near_nominal_colour_snaps_to_ink(colour, ink):
    assert get_color_fractions(render_solid(colour, "KWRYGB"))[ink] > 0.99


def test_grey_stays_neutral_with_measured_inks():
    image = create_photo_image((200, 200))
    image.paste(Image.linear_gradient("L").resize((200, 100)), (0, 100))
    actual = render_for_inks(image, image.size, "KWRYGB", "ink-colours", MEASURED)
    assert set(get_color_fractions(actual.crop((0, 100, 200, 200)))) == {BLACK, WHITE}


@pytest.mark.parametrize("colours", [
    "red=ffffff,yellow=000000", "red=808080,green=808080,blue=808080,yellow=808080",
    "red=0000ff,blue=ff0000", "black=505050,white=707070"])
def test_degenerate_measurements_produce_valid_inks(colours):
    actual = render_for_inks(create_photo_image((64, 64)), (64, 64), "KWRYGB", "ink-colours",
                             colours)
    assert {BLACK, WHITE} <= set(get_color_fractions(actual)) <= {
        INKS[letter]
        for letter in "KWRYGB"}


def test_preview_uses_nominal_colours_by_default():
    image = create_photo_image((168, 168))
    pure = preview_image(image, panel=FOUR_INK_PANEL)
    published = {BLACK: (0x0a, 0x07, 0x0e), WHITE: (0xad, 0xb2, 0xae), RED: (0x55, 0x18, 0x0e),
                 YELLOW: (0xac, 0x80, 0x00)}
    assert set(get_color_fractions(pure)) == set(published)
    pure.putdata([published[pixel] for pixel in pure.getdata()])
    assert count_different_pixels(preview_image(image, "--real-colours", panel=FOUR_INK_PANEL),
                                  pure) == 0


@pytest.mark.parametrize("text, applies", [
    (f"ink_colours = {MEASURED}\n", True),
    (f"\ufeff[{SIX_INK_PANEL}]\r\n"
     f"Ink_Colours = {MEASURED.upper().replace(',', ', ')} ; daylight\r\n",
     True), (f"[{FOUR_INK_PANEL}]\nink_colours = {MEASURED}\n", False), ])
def test_saved_colours_apply_per_panel_unless_overridden(tmp_path, text, applies):
    (tmp_path / "conf").write_text(text)
    image = Image.new("RGB", (40, 40), (200, 140, 110))

    def render_bytes(*arguments):
        return preview_image(image, "--fit", "none", *arguments, panel=SIX_INK_PANEL).tobytes()

    measured, published = render_bytes("--ink-colours", MEASURED), render_bytes()
    assert measured != published
    assert render_bytes("--config", tmp_path / "conf") == (measured if applies else published)
    assert render_bytes("--config", tmp_path / "conf", "--ink-colours", "published") == published


def test_invalid_saved_colours_report_line_number(tmp_path):
    (tmp_path / "conf").write_text("\nink_colours = red=#790900\n")
    result = run_epaperctl("show", "-", "-o", "-", "-p", SIX_INK_PANEL, "-c", tmp_path / "conf",
                           input="P1 1 1 0", text=True)
    assert result.returncode == 1 and "conf:2" in result.stderr and "'#'" in result.stderr


@pytest.mark.parametrize("arguments, message", [
    ("--inks black,white,pink", "cannot have 'pink'"),
    ("--inks black,white,blue", "the panel has: black,white,red,yellow"),
    ("--inks red,white", "needs black and white"),
    ("--ink-colours red=f00", "cannot be 'red=f00'"),
    ("--ink-colours white=101010", "not clearly lighter"),
    ("--page 0", "a number from 1"),
])
def test_invalid_option_reports_cause(arguments, message):
    result = run_epaperctl("show", "-", "-o", "-", "-p", FOUR_INK_PANEL, *arguments.split(),
                           input="P1 1 1 0", text=True)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
