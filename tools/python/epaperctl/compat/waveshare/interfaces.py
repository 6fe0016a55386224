# SPDX-License-Identifier: LGPL-2.1-or-later
"""The methods, parameters and constants that introspection shows for each module.

These are from github.com/waveshareteam/e-Paper at commit d28b3c4cfc78, by the Waveshare team.
They are under the MIT licence, whose text is in debian/copyright.
"""

import ast
import re
from dataclasses import dataclass
from inspect import Parameter, Signature
from typing import Any

from ..._model import ink_colour
from .calls import Table
from .modules import Module

PINS = {"RST_PIN": 17, "DC_PIN": 25, "CS_PIN": 8, "BUSY_PIN": 24, "PWR_PIN": 18, "MOSI_PIN": 10,
        "SCLK_PIN": 11}
GRAY_LEVELS = {"GRAY1": 0xff, "GRAY2": 0xc0, "GRAY3": 0x80, "GRAY4": 0x00}

# Each module has these members, its methods from modules.py, and size and ink constants.
DEFAULT_MEMBERS = """reset() ReadBusy() send_command(command) send_data(data) send_data2(data)
    init() getbuffer(image) Clear() sleep() .reset_pin=17 .dc_pin=25 .busy_pin=24 .cs_pin=8"""

# Removed members (-name) and added ones: method(), class_table[], CLASS_CONSTANT=1, .attribute=1 or
# module.CONSTANT=1
DIFFERENCES: dict[str, str] = {
    "epd10in2g": "TurnOnDisplay()",
    "epd10in85": """-.cs_pin -send_command -send_data -send_data2 TurnOnDisplay()
        send_command_ALL(command) send_command_M(command) send_command_S(command) send_data2_M(data)
        send_data2_S(data) send_data_ALL(data) send_data_M(data) send_data_S(data) .cs_m_pin=8
        .cs_s_pin=7 .partFlag0=0 .partFlag1=0""",
    "epd10in85g": """-.busy_pin -.cs_pin -.dc_pin -.reset_pin -ReadBusy -init -reset -send_command
        -send_data -send_data2 CS_ALL(Value) ReadBusyH() Reset() SendCommand(Command) SendData(Data)
        SendData2(buf,Len) TurnOnDisplay() .EPD_BUSY_PIN=24 .EPD_CS_M_PIN=8 .EPD_CS_S_PIN=7
        .EPD_DC_PIN=25 .EPD_PWR_PIN=18 .EPD_RST_PIN=17""",
    "epd13in3E": """-.busy_pin -.cs_pin -.dc_pin -.reset_pin -ReadBusy -init -reset -send_command
        -send_data -send_data2 CS_ALL(Value) ReadBusyH() Reset() SendCommand(Command) SendData(Data)
        SendData2(buf,Len) TurnOnDisplay() .EPD_BUSY_PIN=24 .EPD_CS_M_PIN=8 .EPD_CS_S_PIN=7
        .EPD_DC_PIN=25 .EPD_PWR_PIN=18 .EPD_RST_PIN=17""",
    "epd13in3b": """TurnOnDisplay() TurnOnDisplay_Part() module.GRAY1=255 module.GRAY2=192
        module.GRAY3=128 module.GRAY4=0""",
    "epd13in3k": """Clear() Lut(LUT) TurnOnDisplay() TurnOnDisplay_4GRAY() TurnOnDisplay_Part()
        .LUT_DATA_4Gray[] .Lut_Partial[]""",
    "epd1in02": """-Display -init -send_data2 -sleep TurnOnDisplay() lut_b1[] lut_b[] lut_w1[]
        lut_w[]""",
    "epd1in54": """-send_data2 SetCursor(x,y) SetWindow(x_start,y_start,x_end,y_end) TurnOnDisplay()
        lut_full_update[] lut_partial_update[]""",
    "epd1in54_V2": """SetCursor(Xstart,Ystart) SetWindows(Xstart,Ystart,Xend,Yend) TurnOnDisplay()
        TurnOnDisplayPart() init(isPartial) lut(lut) set_lut(lut) WF_Full_1IN54[]
        WF_PARTIAL_1IN54_0[]""",
    "epd1in54b": """-send_data2 set_lut_bw() set_lut_red() lut_b[] lut_g1[] lut_g2[] lut_red0[]
        lut_red1[] lut_vcom0[] lut_vcom1[] lut_w[]""",
    "epd1in54b_V2": "",
    "epd1in54c": "-send_data2",
    "epd1in54g": "TurnOnDisplay()",
    "epd1in54g_V2": "TurnOnDisplay()",
    "epd1in64g": "-ReadBusy -send_data2 ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd2in13": """-send_data2 SetCursor(x,y) SetWindows(x_start,y_start,x_end,y_end)
        TurnOnDisplay() lut_full_update[] lut_partial_update[]""",
    "epd2in13_V2": """TurnOnDisplay() TurnOnDisplayPart() FULL_UPDATE=0 PART_UPDATE=1
        lut_full_update[] lut_partial_update[]""",
    "epd2in13_V3": """Lut(lut) SetCursor(x,y) SetLut(lut) SetWindow(x_start,y_start,x_end,y_end)
        TurnOnDisplay() TurnOnDisplayPart() lut_full_update[] lut_partial_update[]""",
    "epd2in13_V4": """SetCursor(x,y) SetWindow(x_start,y_start,x_end,y_end) TurnOnDisplay()
        TurnOnDisplayPart() TurnOnDisplay_Fast()""",
    "epd2in13b_V3": "-send_data2",
    "epd2in13b_V4": """-ReadBusy busy() ondisplay() set_cursor(xstart,ystart)
        set_windows(xstart,ystart,xend,yend)""",
    "epd2in13bc": "-send_data2",
    "epd2in13d": """Clear() TurnOnDisplay() lut_bb1[] lut_bb[] lut_bw1[] lut_bw[] lut_vcom1[]
        lut_vcomDC[] lut_wb1[] lut_wb[] lut_ww1[] lut_ww[]""",
    "epd2in13g": "-send_data2 SetWindow() TurnOnDisplay() .Gate_BITS=250 .Source_BITS=128",
    "epd2in13g_V2": "-send_data2 TurnOnDisplay() .Gate_BITS=250 .Source_BITS=128",
    "epd2in15b": """-ReadBusy busy() ondisplay() set_cursor(xstart,ystart)
        set_windows(xstart,ystart,xend,yend)""",
    "epd2in15g": "TurnOnDisplay()",
    "epd2in36g": "-ReadBusy -send_data2 ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd2in66": "load_lut(lut) turnon_display() WF_PARTIAL[]",
    "epd2in66b": "setCursor(Xstart,Ystart) setWindows(Xstart,Ystart,Xend,Yend) turnon_display()",
    "epd2in66g": "-ReadBusy -send_data2 ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd2in7": """-send_data2 gray_SetLut() set_lut() gray_lut_bb[] gray_lut_bw[] gray_lut_vcom[]
        gray_lut_wb[] gray_lut_ww[] lut_bb[] lut_bw[] lut_vcom_dc[] lut_wb[] lut_ww[]""",
    "epd2in7_V2": """-send_data2 Clear() Lut() TurnOnDisplay() TurnOnDisplay_4GRAY()
        TurnOnDisplay_Fast() TurnOnDisplay_Partial() LUT_DATA_4Gray[]""",
    "epd2in7b": "-send_data2 set_lut() lut_bb[] lut_bw[] lut_vcom_dc[] lut_wb[] lut_ww[]",
    "epd2in7b_V2": "SetCursor(Xstart,Ystart) SetWindows(Xstart,Ystart,Xend,Yend) TurnOnDisplay()",
    "epd2in9": """-send_data2 SetCursor(x,y) SetWindow(x_start,y_start,x_end,y_end) TurnOnDisplay()
        lut_full_update[] lut_partial_update[]""",
    "epd2in9_V2": """SetCursor(x,y) SetLut(lut) SetWindow(x_start,y_start,x_end,y_end)
        TurnOnDisplay() TurnOnDisplay_Partial() lut(lut) Gray4[] WF_FULL[] WF_PARTIAL_2IN9[]
        WS_20_30[]""",
    "epd2in9_V3": """SetCursor(x,y) SetWindow(x_start,y_start,x_end,y_end) TurnOnDisplay()
        TurnOnDisplay_Fast() TurnOnDisplay_Partial()""",
    "epd2in9b_V3": "",
    "epd2in9b_V4": """Clear() TurnOnDisplay() TurnOnDisplay_Base() TurnOnDisplay_Fast()
        TurnOnDisplay_Partial()""",
    "epd2in9bc": "-send_data2",
    "epd2in9d": """-SetFullReg Clear() TurnOnDisplay() lut_bb1[] lut_bw1[] lut_vcom1[] lut_wb1[]
        lut_ww1[]""",
    "epd2in9g": "TurnOnDisplay()",
    "epd3in0g": "-ReadBusy -send_data2 ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd3in52": """Clear() lut() lut_R20_DU[] lut_R20_GC[] lut_R21_DU[] lut_R21_GC[] lut_R22_DU[]
        lut_R22_GC[] lut_R23_DU[] lut_R23_GC[] lut_R24_DU[] lut_R24_GC[] lut_bb[] lut_bw[]
        lut_vcom[] lut_wb[] lut_ww[] .BLACK=0 .Chessboard=3 .Crosstalk=2 .Flag=0 .Frame=1
        .Gate_Line=85 .Image=4 .LEFT_BLACK_RIGHT_WHITE=15 .Source_Line=170 .UP_BLACK_DOWN_WHITE=240
        .WHITE=255""",
    "epd3in52b": "-ReadBusy ReadBusyH() TurnOnDisplay()",
    "epd3in5g": "TurnOnDisplay()",
    "epd3in5g_V2": "TurnOnDisplay()",
    "epd3in6e": "-ReadBusy ReadBusyH() TurnOnDisplay()",
    "epd3in7": "-display load_lut(lut) lut_1Gray_A2[] lut_1Gray_DU[] lut_1Gray_GC[] lut_4Gray_GC[]",
    "epd3in7g": "TurnOnDisplay()",
    "epd3in97": """TurnOnDisplay() TurnOnDisplay_4GRAY() TurnOnDisplay_Fast()
        TurnOnDisplay_Partial()""",
    "epd3in97g": "TurnOnDisplay() .height_init=680",
    "epd4in01f": "-ReadBusy Clear() ReadBusyHigh() ReadBusyLow()",
    "epd4in0e": "-ReadBusy ReadBusyH() TurnOnDisplay()",
    "epd4in2": """Clear() Gray_SetLut() Partial_SetLut() set_lut() EPD_4IN2_4Gray_lut_bb[]
        EPD_4IN2_4Gray_lut_bw[] EPD_4IN2_4Gray_lut_vcom[] EPD_4IN2_4Gray_lut_wb[]
        EPD_4IN2_4Gray_lut_ww[] EPD_4IN2_Partial_lut_bb1[] EPD_4IN2_Partial_lut_bw1[]
        EPD_4IN2_Partial_lut_vcom1[] EPD_4IN2_Partial_lut_wb1[] EPD_4IN2_Partial_lut_ww1[] lut_bb[]
        lut_bw[] lut_vcom0[] lut_wb[] lut_ww[] .DATA[]""",
    "epd4in26": """Clear() Lut() SetCursor(x,y) SetWindow(x_start,y_start,x_end,y_end)
        TurnOnDisplay() TurnOnDisplay_4GRAY() TurnOnDisplay_Fast() TurnOnDisplay_Part()
        LUT_DATA_4Gray[]""",
    "epd4in2_V2": """Clear() Lut() TurnOnDisplay() TurnOnDisplay_4GRAY() TurnOnDisplay_Fast()
        TurnOnDisplay_Partial() LUT_ALL[] .Seconds_1S=1 .Seconds_1_5S=0""",
    "epd4in2b_V2": "TurnOnDisplay() .flag=0",
    "epd4in2b_V2_old": "TurnOnDisplay() .flag=0",
    "epd4in2bc": "-send_data2",
    "epd4in2g": "TurnOnDisplay()",
    "epd4in37g": "-ReadBusy -send_data2 ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd5in0": """Clear() SetCursor(x,y) SetWindow(x_start,y_start,x_end,y_end) TurnOnDisplay()
        TurnOnDisplay_Fast() TurnOnDisplay_Part() module.GRAY1=255 module.GRAY2=192 module.GRAY3=128
        module.GRAY4=0 .GRAY1=255 .GRAY2=192 .GRAY3=128 .GRAY4=0""",
    "epd5in65f": "-ReadBusy Clear() ReadBusyHigh() ReadBusyLow()",
    "epd5in79": """Clear() EPD_5in79_Lut() TurnOnDisplay() TurnOnDisplay_4GRAY()
        TurnOnDisplay_Fast() TurnOnDisplay_Partial() .LUT_DATA_4Gray[]""",
    "epd5in79b": "TurnOnDisplay()",
    "epd5in79g": "-ReadBusy ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd5in83": "-send_data2",
    "epd5in83_V2": "SetWindow(x_start,y_start,x_end,y_end) TurnOnDisplay()",
    "epd5in83b_V2": "",
    "epd5in83bc": "-send_data2",
    "epd5in83g": "TurnOnDisplay()",
    "epd7in3e": "-ReadBusy ReadBusyH() TurnOnDisplay()",
    "epd7in3f": "-ReadBusy ReadBusyH() TurnOnDisplay()",
    "epd7in3g": "-ReadBusy -send_data2 ReadBusyH() ReadBusyL() TurnOnDisplay()",
    "epd7in5": "",
    "epd7in5_HD": "",
    "epd7in5_V2": "",
    "epd7in5_V2_old": """Epaper_LUT_By_MCU(wavedata) SetLut(lut_vcom,lut_ww,lut_bw,lut_wb,lut_bb)
        LUT_BB_7IN5_V2[] LUT_BW_7IN5_V2[] LUT_VCOM_7IN5_V2[] LUT_WB_7IN5_V2[] LUT_WW_7IN5_V2[]
        Lut_all_fresh[] Lut_partial[] Voltage_Frame_7IN5_V2[]""",
    "epd7in5b_HD": "-send_data2",
    "epd7in5b_V2": ".partFlag=1",
    "epd7in5b_V2_old": "",
    "epd7in5bc": "-send_data2",
    "epd7in5h": "TurnOnDisplay()",
    "epd7in5h_V2": "ReadBusyH() TurnOnDisplay()",
}


@dataclass(frozen=True)
class Prototype:
    name: str
    parameters: tuple[str, ...]
    defaults: tuple[str, ...]  # of the last parameters

    @classmethod
    def parse(cls, text: str) -> "Prototype":
        name, _, parameter_list = re.sub(r"\s|:[^,=)]*", "", text).rstrip(")").partition("(")
        parameters = [name.partition("=") for name in parameter_list.split(",") if name]
        return cls(name, tuple(name for name, _, _ in parameters),
                   tuple(default for _, _, default in parameters if default))

    def __str__(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})"

    def to_signature(self) -> Signature:
        names = [name for name in ("self", *self.parameters) if name.isidentifier()]
        defaults = [*[Parameter.empty] * len(names),
                    *map(_parse_literal, self.defaults)][-len(names):]
        return Signature([Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=default)
                          for name, default in zip(names, defaults)])


def _parse_literal(text: str) -> object:
    try:
        return ast.literal_eval(text)
    except (SyntaxError, ValueError):
        return None


@dataclass(frozen=True)
class Interface:
    prototypes: list[Prototype]
    module_constants: dict[str, Any]
    class_constants: dict[str, Any]
    attributes: dict[str, Any]
    is_vendored: bool = False


def build_interface(module: Module) -> Interface:
    items = {re.split(r"[(\[=]", item)[0]: item for item in
             [*DEFAULT_MEMBERS.split(), *module.specific_prototypes,
              *DIFFERENCES.get(module.name, "").split()]}
    width, height = module.reported_size
    grays = GRAY_LEVELS if "getbuffer_4Gray" in items else {}
    result = Interface([], {"EPD_WIDTH": width, "EPD_HEIGHT": height, **grays}, {},
                       {"width": width, "height": height, **grays})
    if len(module.inks) > 3:
        # Pillow's integer colour format, with red in the lowest byte
        result.attributes.update({ink.upper(): int.from_bytes(bytes(ink_colour(ink)), "little")
                                  for ink in module.inks})

    for name, item in items.items():
        if name.startswith("-") or f"-{name}" in items:
            continue
        if item.endswith(")"):
            result.prototypes.append(Prototype.parse(item))
            continue
        owner, dot, name = name.rpartition(".")
        namespace: dict[str, Any] = (result.module_constants if owner else
                                     result.attributes if dot else result.class_constants)
        namespace[name] = Table(name) if item.endswith("]") else int(item.partition("=")[2])
    return result
