# SPDX-License-Identifier: LGPL-2.1-or-later
"""Maps the methods of each Waveshare module to their implementations.

The size and inks come from the panel list, and select the default methods. PANEL_OVERRIDES has only
the differences. A prototype here accepts the arguments of every release; interfaces.py defines the
prototypes that introspection shows.

The names, sizes and ink codes are those of github.com/waveshareteam/e-Paper, by the Waveshare team.
They are under the MIT licence, whose text is in debian/copyright.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from PIL import Image

from ..._model import Model
from . import legacy
from .calls import (Call, Fill, Init, Pack, Raw, Refresh, Send, Show, Window, fill_with_colour,
                    flush_screen, ignore_call, init_with_table, write_pattern)
from .layouts import (FOUR_INKS, GRAY, INVERTED, MONO, MONO_BYTES, SEVEN_INKS, SIX_INKS, Layout,
                      Size)
from .legacy import Methods

RAW_METHODS = """
    send_command send_data send_data2 SendCommand SendData SendData2 CS_ALL
    send_command_M send_command_S send_command_ALL send_data_M send_data_S send_data_ALL
    send_data2_M send_data2_S SetWindow SetWindows setWindows set_windows SetCursor setCursor
    set_cursor Lut lut SetLut set_lut load_lut set_lut_bw set_lut_red gray_SetLut Gray_SetLut
    Partial_SetLut EPD_5in79_Lut Epaper_LUT_By_MCU SendLut send_data_bulk digital_write
    digital_read set_memory_area set_memory_pointer""".split()

FULL, FAST, PARTIAL = Init("full"), Init("fast"), Init("partial")
SHOW, SHOW_FULL, SHOW_FAST, SHOW_PARTIAL = Show(), Show("full"), Show("fast"), Show("partial")
WHITE = Fill(ink="white")
WINDOW = "display_Partial(Image, Xstart, Ystart, Xend, Yend)"

COMMON: Methods = {
    "init()": FULL, "getbuffer(image)": Pack(), "Clear(color=0xff)": WHITE,
    "sleep(cleanup=False)": flush_screen, "delay_ms(delaytime)": ignore_call,
    **{f"{name}()": ignore_call for name in ("reset", "Reset", "busy", "ReadBusy", "ReadBusyH",
                                             "ReadBusyL", "ReadBusyHigh", "ReadBusyLow")},
    **{f"{name}()": Refresh() for name in ("TurnOnDisplay", "turnon_display", "ondisplay")},
    **{f"TurnOnDisplay{name}()": Refresh("partial") for name in ("Part", "_Part", "_Partial")},
    "TurnOnDisplay_Base()": Refresh("full"), "TurnOnDisplay_Fast()": Refresh("fast"),
    "TurnOnDisplay_4GRAY()": Refresh("gray4"),
}

DEFAULTS_BY_INK_COUNT: Mapping[int, tuple[Layout, Methods]] = {
    2: (MONO, {"display(image)": SHOW}),
    3: (MONO, {"display(imageblack, imagered)": SHOW}),
    4: (FOUR_INKS, {"display(image)": SHOW, "Clear(color=0x55)": Fill()}),
    6: (SIX_INKS, {"display(image)": SHOW, "Clear(color=0x11)": Fill()}),
    7: (SEVEN_INKS, {"display(image)": SHOW, "Clear(color=0x11)": Fill()}),
}


@dataclass(frozen=True)
class Row:
    methods: Methods = field(default_factory=dict)
    layout: Layout | None = None
    width: int | None = None  # EPD_WIDTH, if it differs from the panel's width


def get_gray_methods(init: str, show: str = "display_4Gray", layout: Layout = GRAY) -> Methods:
    # Only the method `show` uses gray4. After `init`, the other methods use the full waveform.
    return {f"{init}()": FULL, "getbuffer_4Gray(image)": Pack(layout),
            f"{show}(image)": Show("gray4", layout)}


def create_two_plane_row(names: str) -> Row:
    return Row({f"display({names})": SHOW})


FILL: Methods = {"Clear(color=0xff)": Fill()}
# display() and Clear() use the full waveform, regardless of the last init call.
ALWAYS_FULL: Methods = {"display(image)": SHOW_FULL, "Clear(color=0xff)": Fill("full", "white")}
ALWAYS_FULL_FILL: Methods = {"display(image)": SHOW_FULL, "Clear(color=0xff)": Fill("full")}
BASE: Methods = {"display_Base(image)": SHOW_FULL}
PART_BASE: Methods = {**ALWAYS_FULL_FILL, "displayPartBaseImage(image)": SHOW_FULL}
BASE_COLOUR: Methods = {"display_Base_color(color)": Fill(refresh=False)}
END: Methods = {"EPD_END()": flush_screen}
TRANSPOSED_GRAY = replace(GRAY, rotation=Image.Transpose.TRANSPOSE)

BY_TABLE = Row({"init(lut)": init_with_table, **FILL})
FLEXIBLE = Row({**ALWAYS_FULL, "DisplayPartial(image)": SHOW_PARTIAL, "SetFullReg()": FULL,
                "SetPartReg()": PARTIAL})
FAST_COLOUR = Row({"init_Fast()": FAST})
FAST_COLOUR_LOWER = Row({"init_fast()": FAST})
RY = create_two_plane_row("blackimage, ryimage")
SHORT_CLEAR = Row({"clear()": WHITE}, MONO_BYTES)
LARGE: Methods = {"init_fast()": FAST, "init_part()": PARTIAL, WINDOW: Window()}

PANEL_OVERRIDES: Mapping[str, Row] = {
    "epd1in02": Row({"Init()": FULL, "Partial_Init()": PARTIAL, "SetFulltReg()": FULL,
                     "SetPartReg()": PARTIAL, "Sleep()": flush_screen, "Display(image)": SHOW,
                     "DisplayPartial(old_Image, Image)": Show("partial", buffer_index=1)}),
    "epd1in54": BY_TABLE,
    "epd1in54-v2": Row({**PART_BASE, "init(isPartial=0)": Init({0: "full", 1: "partial"}),
                        "displayPart(image)": SHOW_PARTIAL}),
    "epd1in54b": create_two_plane_row("blackimage, redimage"),
    "epd1in54b-v2": create_two_plane_row("blackimage, redimage"),
    "epd1in54c": create_two_plane_row("blackimage, yellowimage"),
    "epd1in54g": Row({"init_Fast()": FAST, **END}),
    "epd1in54g-v2": Row({"init_Fast()": FAST, "reset_fast()": ignore_call, **END}),
    "epd2in13": BY_TABLE,
    "epd2in13-v2": Row({**PART_BASE, "init(update)": Init({0: "full", 1: "partial"}),
                        "displayPartial(image)": SHOW_PARTIAL}, replace(MONO, mirrored=True)),
    "epd2in13-v3": Row({**PART_BASE, "displayPartial(image)": SHOW_PARTIAL}, MONO_BYTES),
    "epd2in13-v4": Row({**PART_BASE, "displayPartial(image)": SHOW_PARTIAL, "init_fast()": FAST,
                        "display_fast(image)": SHOW_FAST}, MONO_BYTES),
    "epd2in13b-v4": SHORT_CLEAR,
    "epd2in13d": FLEXIBLE,
    "epd2in13g-v2": FAST_COLOUR,
    "epd2in15b": SHORT_CLEAR,
    "epd2in66": Row({"init(mode)": Init({0: "full", 1: "partial"})}),
    "epd2in66b": create_two_plane_row("Blackimage, Redimage"),
    "epd2in7": Row({**FILL, **get_gray_methods("Init_4Gray")}),
    "epd2in7-v2": Row({**ALWAYS_FULL, **BASE, **BASE_COLOUR, **get_gray_methods("Init_4Gray"),
                       "init_Fast()": FAST, "display_Fast(image)": SHOW_FAST,
                       WINDOW: Window(full_frame=True)}),
    "epd2in7b": Row({"Clear(color=0)": Fill(layout=INVERTED, both_planes=True)}),
    "epd2in9": BY_TABLE,
    "epd2in9-v2": Row({**FILL, **BASE, **get_gray_methods("Init_4Gray"), "init_Fast()": FAST,
                       "display_Partial(image)": SHOW_PARTIAL}),
    "epd2in9-v3": Row({**ALWAYS_FULL, **BASE, **get_gray_methods("Init_4Gray"), "init_Fast()": FAST,
                       "display_Fast(image)": SHOW_FAST, "display_Partial(Image)": SHOW_PARTIAL,
                       "TurnOnDisplay_4Gray()": Refresh("gray4")}),
    "epd2in9b-v3": RY,
    "epd2in9b-v4": Row({"init_Fast()": FAST, "display(blackimage, ryimage)": SHOW_FULL,
                        "display_Fast(blackimage, ryimage)": SHOW_FAST,
                        "display_Base(blackimage, ryimage)": SHOW_FULL,
                        "display_Base_color(color)": Fill("full", both_planes=True),
                        "Clear(color=0xff)": Fill("full", "white"),
                        "Clear_Fast()": Fill("fast", "white"), WINDOW: Window(full_frame=True)}),
    "epd2in9bc": RY,
    "epd2in9d": FLEXIBLE,
    "epd2in9g": FAST_COLOUR_LOWER,
    "epd3in5g": FAST_COLOUR,
    "epd3in5g-v2": FAST_COLOUR,
    "epd3in52": Row({"display(image)": Show(refresh=False), "display_NUM(NUM)": write_pattern,
                     "lut_GC()": FULL, "lut_DU()": PARTIAL, "refresh()": Refresh(),
                     "Clear(color=0xff)": Fill("full", "white"),
                     # The vendor's example sets the border and data polarity with these bytes.
                     "send_command(command)": Send("send_command", 0x50),
                     "send_data(data)": Send("send_data", 0x17)}),
    "epd3in7": Row({**get_gray_methods("init"), "init(mode)": Init({0: "full", 1: "partial"}),
                    "display_1Gray(image)": SHOW_PARTIAL,
                    "Clear(color, mode)": Fill(ink="white")}),
    "epd3in7g": FAST_COLOUR,
    "epd3in97": Row({**BASE, **get_gray_methods("init_4GRAY", "display_4GRAY"), "init_Fast()": FAST,
                     "display_Fast(image)": SHOW_FAST, "display_Fast_Base(image)": SHOW_FAST,
                     "getbuffer_Part(image, width, height)": Pack(INVERTED), WINDOW: Window()},
                    MONO_BYTES),
    "epd3in97g": FAST_COLOUR,
    "epd4in01f": Row(layout=replace(SEVEN_INKS, method="exact")),
    "epd4in2": Row({**ALWAYS_FULL, **get_gray_methods("Init_4Gray", layout=TRANSPOSED_GRAY),
                    "init_Partial()": PARTIAL,
                    "EPD_4IN2_PartialDisplay(X_start, Y_start, X_end, Y_end, Image)":
                    Window(full_frame=True, buffer_last=True)}),
    "epd4in2-v2": Row({**ALWAYS_FULL, **get_gray_methods("Init_4Gray", layout=TRANSPOSED_GRAY),
                       "init_fast(mode)": FAST, "display_Fast(image)": SHOW_FAST,
                       "display_Partial(Image)": SHOW_PARTIAL}),
    "epd4in26": Row({**ALWAYS_FULL, **BASE, **get_gray_methods("init_4GRAY"), "init_Fast()": FAST,
                     "display_Fast(image)": SHOW_FAST, "display_Partial(Image)": SHOW_PARTIAL}),
    "epd5in0": Row({**ALWAYS_FULL, **BASE, "init_Fast()": FAST, "display_Fast(image)": SHOW_FAST,
                    "display_Partial(Image)": SHOW_PARTIAL}),
    "epd5in79": Row({**ALWAYS_FULL, **get_gray_methods("init_4Gray"), "init_Fast()": FAST,
                     "init_Partial()": PARTIAL, "display(imageblack)": SHOW_FULL,
                     "display_Base(imageblack)": SHOW_FULL, "display_Fast(imageblack)": SHOW_FAST,
                     "display_Base_color(color)": Fill("full"),
                     "display_Partial(Image)": SHOW_PARTIAL}),
    "epd5in83": Row(layout=Layout(2, ("black", None, None, "white"))),
    "epd5in83-v2": Row({**get_gray_methods("init_4GRAY"), "init_Fast()": FAST,
                        "init_Part()": PARTIAL,
                        "display_Fast(image)": SHOW_FAST, "display_Partial(Image)": SHOW_PARTIAL}),
    "epd5in83g": FAST_COLOUR_LOWER,
    "epd7in5": Row(layout=Layout(4, ("black", None, None, "white"), rotate_first=True)),
    "epd7in5-hd": Row(layout=MONO_BYTES),
    "epd7in5-v2": Row({**LARGE, **get_gray_methods("init_4Gray")}, INVERTED),
    "epd7in5-v2-old": Row({**LARGE, "init2()": FULL}, INVERTED),
    # Its partial update inverts the image that was passed to getbuffer().
    "epd7in5b-v2": Row({"init_Fast()": FAST, "init_part()": PARTIAL, WINDOW: Window(layout=MONO),
                        "display_Base_color(color)": Fill(layout=MONO, both_planes=True)},
                       INVERTED),
    "epd7in5b-v2-old": Row(layout=INVERTED),
    "epd7in5h": Row(END),
    "epd7in5h-v2": Row({"init_fast()": FAST, "Clear(color=0x01)": fill_with_colour, **END}),
    "epd10in85": Row({"init_Part()": PARTIAL, "display(imageblack)": SHOW,
                      "Clear_Black()": Fill(ink="black"), WINDOW: Window()}),
    "epd10in85g": Row({"Init()": FULL, "Init_Fast()": FAST}, width=680),
    "epd13in3b": Row({"display(blackimage, ryimage)": SHOW, "Clear_Base()": WHITE,
                      "display_Base(blackimage, ryimage)": SHOW, WINDOW: Window(full_frame=True)}),
    "epd13in3e": Row({"Init()": FULL}),
    "epd13in3k": Row({**ALWAYS_FULL, **BASE, **BASE_COLOUR, **get_gray_methods("init_4GRAY"),
                      "init_Part()": PARTIAL, WINDOW: Window(full_frame=True)}),
}


@dataclass(frozen=True)
class Module:
    panel: str
    size: Size
    reported_size: Size
    inks: tuple[str, ...]
    layout: Layout
    methods: Mapping[str, tuple[str, Call]]  # the prototype and implementation, by name
    specific_prototypes: list[str]  # from its row and its ink count
    legacy_names: set[str]  # methods that work even if the interface does not list them

    @property
    def name(self) -> str:
        return get_module_name(self.panel)


def get_module_name(panel: str) -> str:
    """Returns the vendor's module name. The B and C panels of one size share a module."""
    base, *versions = {"epd13in3e": "epd13in3E"}.get(panel, panel).split("-")
    if base.endswith("c") and not base.endswith("bc") and panel not in PANEL_OVERRIDES:
        base = f"{base[:-1]}bc"
    return "_".join([base, *(part if part == "old" else part.upper() for part in versions)])


def _get_method_name(prototype: str) -> str:
    return prototype.partition("(")[0]


def describe_module(panel: str, source: str | None = None) -> Module:
    """Describes the module for `panel`. `source` is the text of a vendored copy, if any."""
    with Model(panel) as model:
        size, inks = model.size, model.inks
    row = PANEL_OVERRIDES.get(panel, Row())
    layout, default_methods = DEFAULTS_BY_INK_COUNT[len(inks)]
    layout = row.layout or layout
    if source and "def getbuffer" in source and panel in legacy.LAYOUTS:
        marker, legacy_layout = legacy.LAYOUTS[panel]
        layout = layout if marker.lower() in source.lower() else legacy_layout

    # Later tables override earlier ones.
    legacy_methods = {**legacy.COMMON_METHODS, **legacy.METHODS.get(panel, {})}
    raw_methods: Methods = {f"{name}()": Raw(name) for name in RAW_METHODS}
    tables = raw_methods, COMMON, default_methods, row.methods, legacy_methods
    methods = {_get_method_name(prototype): (prototype, call)
               for table in tables for prototype, call in table.items()}
    return Module(panel, size, (row.width or size[0], size[1]), inks, layout, methods,
                  [*default_methods, *row.methods],
                  set(map(_get_method_name, [*legacy_methods, *row.methods])))
