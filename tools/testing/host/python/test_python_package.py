# SPDX-License-Identifier: GPL-2.0-only
"""Tests the epaperctl package without a panel: previews, errors and the library's ABI."""

import asyncio
import gzip
import io
import re
import select
import subprocess
import typing

import pytest
from PIL import Image, ImageCms

from paths import ROOT, read_panel_rows
from previews import PANEL, SIZE, render_preview, run_epaperctl
from python_package import LIBRARY, epaperctl, run_python, images_are_equal

from epaperctl import _library

# The symbols of ABI version 1, which existing binaries depend on.
ABI_1 = """close connected error get ink_colour open open_model picture_blank picture_free
    picture_from_bytes picture_from_file picture_from_pixels picture_option preview refresh release
    set show size supported version wait wait_fd""".split()


@pytest.fixture
def panel(tmp_path):
    with epaperctl.Panel(f"virtual:{PANEL}:{tmp_path}/panel.png") as panel:
        yield panel


def create_test_image(size=(90, 70)):
    ramp = Image.linear_gradient("L")
    return Image.merge("RGB", (ramp, ramp.rotate(90), Image.radial_gradient("L"))).resize(size)


def encode_image(image, file_format="PNG", **options):
    file = io.BytesIO()
    image.save(file, file_format, **options)
    return file.getvalue()


@pytest.mark.parametrize("size", [(90, 70), SIZE, SIZE[::-1]])
@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "I", "CMYK"])
def test_pillow_image_renders_like_its_file(mode, size):
    image = create_test_image(size).convert(mode)
    if mode.endswith("A"):
        image.putalpha(Image.radial_gradient("L").resize(size))
    if mode == "I":
        image = image.point(lambda level: level * 257)
    file = encode_image(image, "TIFF" if mode == "CMYK" else "PNG")
    assert images_are_equal(epaperctl.preview(image, PANEL),
                            render_preview("show", "-", input=file))


def test_path_bytes_and_image_render_identically(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    path = tmp_path / "größe.png"
    path.write_bytes(encode_image(create_test_image(), exif=exif, icc_profile=profile))
    expected = render_preview("show", path)
    data = path.read_bytes()
    for picture in path, str(path), data, memoryview(data), Image.open(path):
        assert images_are_equal(epaperctl.preview(picture, PANEL), expected)


def test_binary_file_object_renders_like_its_bytes(tmp_path):
    data = encode_image(create_test_image())
    (tmp_path / "image.gz").write_bytes(gzip.compress(data))
    not_rewound = io.BytesIO()
    not_rewound.write(data)
    with (gzip.open(tmp_path / "image.gz") as compressed,
          subprocess.Popen(["zcat", tmp_path / "image.gz"], stdout=subprocess.PIPE) as zcat):
        for file in not_rewound, compressed, zcat.stdout:
            assert images_are_equal(epaperctl.preview(file, PANEL), epaperctl.preview(data, PANEL))
            assert not file.closed
    with pytest.raises(epaperctl.PictureError, match="closed file"):
        epaperctl.preview(compressed, PANEL)


@pytest.mark.parametrize("options, arguments", [
    (dict(fit="cover", rotate=90, dither="ordered"), "--fit cover --rotate 90 --dither ordered"),
    (dict(mirror=True, inks=["black", "white"]), "--mirror --inks black,white"),
    (dict(real_colours=True, ink_colours={"red": "790900"}), "-R --ink-colours red=790900"),
    (dict(real_colors=True, ink_colors={"red": "790900"}), "-R --ink-colours red=790900"),
])
@pytest.mark.parametrize("image", [create_test_image(), create_test_image(SIZE).convert("1")])
def test_options_match_command(image, options, arguments):
    assert images_are_equal(epaperctl.preview(image, PANEL, **options),
                            render_preview("show", "-", *arguments.split(),
                                           input=encode_image(image)))


@pytest.mark.parametrize("picture, panel, options, error", [
    ("absent.png", PANEL, {}, epaperctl.PictureError),
    (__file__, PANEL, {}, epaperctl.PictureError),
    (ROOT / "Documentation/images/emulated-panels.png", "epd2in14", {}, epaperctl.UsageError),
    (ROOT / "Documentation/images/emulated-panels.png", PANEL, dict(fit="x"), epaperctl.UsageError),
    (ROOT / "Documentation/images/emulated-panels.png", PANEL, dict(mode="x"),
     epaperctl.UsageError),
])
def test_errors_match_command(capfd, picture, panel, options, error):
    result = run_epaperctl("show", picture, "-o-", f"--panel={panel}",
                           *(f"--{name}={value}" for name, value in options.items()), text=True)
    with pytest.raises(error) as raised:
        epaperctl.preview(picture, panel, **options)
    assert raised.value.status == result.returncode
    # The command names its flag where Python names the parameter.
    assert f"epaperctl: {'--' * bool(options)}{raised.value}\n" == result.stderr
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("picture, options, message", [
    (None, {}, "not NoneType"), (b"", {}, "empty"), (Image.new("L", (0, 5)), {}, "empty"),
    (io.StringIO(), {}, "text mode"), (io.BytesIO(), {}, "empty"), ("\ud800", {}, "surrogate"),
    ("a\0b", {}, "null"), (create_test_image(), dict(fitt="cover"), "option 'fitt'"),
    (Image.open(io.BytesIO(encode_image(create_test_image())[:300])), {}, "truncated")])
def test_invalid_argument_reports_cause(picture, options, message):
    with pytest.raises(epaperctl.Error, match=message):
        epaperctl.preview(picture, PANEL, **options)


def test_model_reports_properties_until_closed():
    assert epaperctl.supported() == [row["name"] for row in read_panel_rows()]
    with epaperctl.Model("epd2in9_V2") as model:
        assert (model.name, model.size) == ("epd2in9-v2", (128, 296))
        assert model.inks == ("black", "white")
        assert model.modes == ("auto", "full", "fast", "partial", "gray4")
        greys = {rgb for _, rgb in model.preview(create_test_image(), mode="gray4").getcolors()}
        assert epaperctl.ink_colour("dark-gray") in greys
    with pytest.raises(epaperctl.UsageError, match="closed"):
        model.preview(create_test_image())


def test_import_does_not_load_pillow():
    assert run_python("-c", "import epaperctl, sys; epaperctl.Model('epd2in9').inks\n"
                      "print('PIL' in sys.modules)") == "False\n"


def test_calls_do_not_leak_memory():
    output = run_python("-c", f"""
import ctypes, epaperctl
class Usage(ctypes.Structure):
    _fields_ = [("before", ctypes.c_size_t * 7), ("used", ctypes.c_size_t),
                ("after", ctypes.c_size_t * 2)]
usage = ctypes.CDLL(None).mallinfo2
usage.restype = Usage
for _ in range(2):
    before = usage().used
    for _ in range(200):
        epaperctl.preview({encode_image(create_test_image((9, 9)))!r}, "epd1in02")
        try:
            epaperctl.Model("epd2in14")
        except epaperctl.Error:
            pass
print(usage().used - before)""")
    assert int(output) < 200 * 16


def test_library_exports_versioned_header_symbols():
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", LIBRARY], text=True)
    exported = dict(re.findall(r" T (\w+)@*(\w*)", symbols))
    header = (ROOT / "tools/libepaper/api/epaper.h").read_text()
    assert set(exported) == set(re.findall(r"^\w.*?\b(epaper_\w+)\(", header, re.MULTILINE))
    assert {exported[f"epaper_{name}"] for name in ABI_1} == {"EPAPER_1"}
    assert {f"epaper_{name}" for name in _library.PROTOTYPES} <= set(exported)


@pytest.mark.parametrize("method, option", [
    *(("show", option) for option in epaperctl.Options.__annotations__),
    *(("text", option) for option in epaperctl.TextOptions.__annotations__
      if option != "font"),  # any string is a valid font name
])
def test_invalid_option_error_names_python_parameter(tmp_path, method, option):
    """Also proves that the library knows each option that the type annotations list."""
    content = create_test_image() if method == "show" else "text"
    with epaperctl.Panel(f"virtual:{PANEL}:{tmp_path}/panel.png") as panel:
        with pytest.raises(epaperctl.UsageError) as raised:
            getattr(panel, method)(content, **{option: "invalid"})
    message = str(raised.value).replace(str(tmp_path), "")
    assert re.search(rf"\b{option}\b.*'invalid'", message) and "--" not in message


def test_show_rejects_real_colours(panel):
    with pytest.raises(epaperctl.UsageError, match="^real_colours is only for previews"):
        panel.show(create_test_image(), real_colours=True)


@pytest.mark.parametrize("call, builtin_type", [
    (lambda panel: panel.show(3), TypeError),
    (lambda panel: panel.get(None), TypeError),
    (lambda panel: panel.wait([]), TypeError),
    (lambda panel: panel.settings.pop("dither"), TypeError),
    (lambda panel: panel.settings["absent"], KeyError)])
def test_builtin_exception_is_also_an_error(panel, call, builtin_type):
    with pytest.raises(builtin_type) as raised:
        call(panel)
    assert isinstance(raised.value, epaperctl.UsageError)


def test_version_matches_command():
    assert run_epaperctl("--version", text=True).stdout == f"epaperctl {epaperctl.__version__}\n"
    assert not hasattr(epaperctl, "absent")


@pytest.mark.parametrize("method, options_type, option", [
    *(("show", epaperctl.Options, name) for name in ("mode", "rotate", "fit", "dither",
                                                     "anchor")),
    *(("text", epaperctl.TextOptions, name) for name in ("align", "valign"))])
def test_literal_type_lists_valid_values(panel, method, options_type, option):
    literal, _ = typing.get_args(typing.get_type_hints(options_type)[option])
    with pytest.raises(epaperctl.UsageError) as raised:
        getattr(panel, method)("absent", **{option: "invalid"})
    valid_values = str(raised.value).partition("valid values:")[2].split()
    assert {*map(str, typing.get_args(literal))} - {"center"} == {*valid_values}


def test_ink_type_lists_every_ink():
    with pytest.raises(epaperctl.UsageError) as raised:
        epaperctl.ink_colour("invalid")
    assert re.split("[ ,]", str(raised.value).partition("are: ")[2]) == \
        [*typing.get_args(epaperctl.Ink)]


def test_virtual_panel_is_always_idle_for_event_loops(panel):
    panel.clear(wait=False)
    asyncio.run(panel.wait_async())
    assert select.select([panel], [], [], 0)[0] == [] and panel.state.name == "idle"
    panel.close()
    for call in panel.fileno, lambda: asyncio.run(panel.wait_async()):
        with pytest.raises(epaperctl.UsageError, match="closed"):
            call()


def test_virtual_panel_shows_batched_changes_at_once(panel, caplog):
    expected = Image.new("RGB", SIZE, "red")
    with panel.batch():
        panel.show(expected)
        assert images_are_equal(panel.screenshot(), expected)
        panel.clear(at=(5, 5, 9, 9))
    expected.paste("white", (5, 5, 14, 14))
    assert images_are_equal(panel.screenshot(), expected) and caplog.messages == []
