# SPDX-License-Identifier: LGPL-2.1-or-later
"""The types of the keyword options, and their conversion to the library's strings."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

Region: TypeAlias = tuple[int, int] | tuple[int, int, int, int]
Mode: TypeAlias = Literal["default", "auto", "full", "fast", "partial", "gray4", "text"]
Ink: TypeAlias = Literal[
    "black", "white", "red", "yellow", "green", "blue", "orange", "dark-gray", "light-gray",
    "gray1", "gray2", "gray3", "gray4", "gray5", "gray6", "gray7", "gray8", "gray9", "gray10",
    "gray11", "gray12", "gray13", "gray14"]


class _CommonOptions(TypedDict, total=False):
    mode: Mode | None
    at: Region | None
    if_changed: bool | None
    defer: bool | None
    urgent: bool | None
    rotate: Literal[0, 90, 180, 270, "auto"] | None
    mirror: bool | None
    invert: bool | None
    background: Ink | Literal["auto", "none"] | None
    margin: int | None


class Options(_CommonOptions, total=False):
    """The options of "epaperctl show", with the same values. None selects the default."""

    fit: Literal["contain", "cover", "stretch", "none"] | None
    anchor: Literal["top-left", "top", "top-right", "left", "centre", "center", "right",
                    "bottom-left", "bottom", "bottom-right"] | None
    page: int | None
    dither: Literal["auto", "diffusion", "ordered", "none", "atkinson"] | None
    inks: str | Sequence[Ink] | None
    ink_colours: str | Mapping[str, str] | None
    ink_colors: str | Mapping[str, str] | None
    brightness: float | None
    contrast: float | None
    saturation: float | None
    gamma: float | None
    linked_files: bool | None
    clean: bool | None
    no_saved: bool | None


class TextOptions(_CommonOptions, total=False):
    """The options of "epaperctl text"."""

    font: str | os.PathLike[str] | None
    size: int | Literal["auto"] | None
    align: Literal["left", "centre", "center", "right"] | None
    valign: Literal["top", "middle", "bottom"] | None
    colour: Ink | None
    color: Ink | None


def format_value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return ",".join(f"{ink}={colour}" for ink, colour in value.items())
    if isinstance(value, (list, tuple, set, frozenset)):
        return ",".join(map(str, value))
    return str(value)
