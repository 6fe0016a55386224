# SPDX-License-Identifier: LGPL-2.1-or-later
"""The drawing interface to a connected panel that both vendor layers share."""

from __future__ import annotations

import atexit
import contextlib
import functools
import logging
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from PIL import Image

from .._errors import Error, NoPanelError, UnknownPictureError, UsageError
from .._model import Model
from .._panel import Panel, connected
from ._errors import WrongPanelError

# A clear is deferred by this time, so that a following image can replace it.
CLEAR_DELAY_S = 3.0
RUNTIME_DIRECTORY = Path("/run/epaper")
FAST_MODES = ("fast", "partial")
ROTATIONS = {90: Image.Transpose.ROTATE_90, 180: Image.Transpose.ROTATE_180,
             270: Image.Transpose.ROTATE_270}

logger = logging.getLogger("epaperctl.compat")


def rotate_image(image: Image.Image, degrees: int) -> Image.Image:
    """Rotates `image` counter-clockwise by `degrees`, a multiple of 90."""
    return image.transpose(ROTATIONS[degrees % 360]) if degrees % 360 else image


class PanelFormat:
    """The unrotated size and the inks, which determine a program's compatibility with a panel."""

    def __init__(self, model: Model, rotation: int = 0) -> None:
        self.size = model.size[::-1] if rotation % 180 else model.size
        self.inks = tuple(ink for ink in model.inks if not ink.endswith("-gray"))


class Screen(PanelFormat):
    """Displays images given in the panel's native orientation, which vendor programs use."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(panel, panel.rotation)
        self.panel = panel
        self._modes = panel.modes
        self._clear_deadline = 0.0
        self.reset_state()

    def reset_state(self) -> None:
        """Discards pending work, so that a forked child does not repeat its parent's."""
        # Never held while waiting for a refresh, because the SIGTERM handler acquires it.
        self._lock = threading.RLock()
        self._pending_clear: tuple[Image.Image, str] | None = None
        self._deferred_error: Error | None = None
        self._refresh_pending = False

    def get_frame(self) -> Image.Image:
        """Returns the pending or current frame from any program, or white if it is unknown."""
        if pending := self._pending_clear:
            return pending[0].copy()
        try:
            return rotate_image(self.panel.screenshot(), -self.panel.rotation)
        except UnknownPictureError:
            return Image.new("1", self.size, "white")

    def show_image(self, image: Image.Image, mode: str | None, wait: bool = True,
                   origin: tuple[int, int] | None = None) -> None:
        """Shows `image`. If `origin` is given, updates only the region at that position."""
        with self._lock:
            if self._pending_clear and origin:
                region, image = image, self._pending_clear[0].convert("RGB")
                image.paste(region, origin)
                origin = None
            # The image replaces a pending clear, so it inherits the clear's flashing waveform.
            if self._pending_clear and mode in (None, *FAST_MODES):
                mode = "fast" if self._pending_clear[1] == "fast" else "full"
            self._check_mode(mode)
            self._pending_clear = self._deferred_error = None
            self._draw_image(image, mode, origin)
        if wait:
            self._wait_for_refresh()

    def schedule_clear(self, image: Image.Image, mode: str) -> None:
        """Shows `image` after CLEAR_DELAY_S, unless another image replaces it first."""
        if mode == "partial" or not threading.main_thread().is_alive():
            return self.show_image(image, mode)
        with self._lock:
            self._raise_deferred_error()
            is_new, self._pending_clear = not self._pending_clear, (image, mode)
            self.postpone_clear()
            if is_new:
                threading.Thread(target=self._run_clear_timer, daemon=False).start()

    def postpone_clear(self) -> None:
        self._clear_deadline = time.monotonic() + CLEAR_DELAY_S

    def flush(self, wait: bool = True) -> None:
        """Submits any pending clear and, with `wait`, blocks until the refresh completes."""
        with self._lock:
            self._raise_deferred_error()
            pending, self._pending_clear = self._pending_clear, None
            if pending:
                self._draw_image(*pending)
        if self._refresh_pending and wait:
            self._wait_for_refresh()

    def _raise_deferred_error(self) -> None:
        error, self._deferred_error = self._deferred_error, None
        if error:
            raise error

    def _run_clear_timer(self) -> None:
        """Submits the pending clear at its deadline, or when the main thread exits.

        This runs in a non-daemon thread, so the interpreter joins it before exiting.
        """
        main_thread = threading.main_thread()
        while self._pending_clear:
            main_thread.join(max(0, self._clear_deadline - time.monotonic()))
            with self._lock:
                if self._pending_clear and (time.monotonic() >= self._clear_deadline
                                            or not main_thread.is_alive()):
                    pending, self._pending_clear = self._pending_clear, None
                    try:
                        self._draw_image(*pending)
                    except Error as error:
                        self._deferred_error = error

    def _check_mode(self, mode: str | None) -> None:
        if mode not in (None, "full", *FAST_MODES, *self._modes):
            raise WrongPanelError(f"{self.panel.device}: {self.panel.name} has no mode '{mode}'; "
                                  f"its modes are: {' '.join(self._modes)}")

    def _rotate_origin(self, origin: tuple[int, int], size: tuple[int, int]) -> tuple[int, int]:
        left, top = origin
        right, bottom = self.size[0] - left - size[0], self.size[1] - top - size[1]
        return [origin, (top, right), (right, bottom), (bottom, left)][self.panel.rotation // 90]

    def _draw_image(self, image: Image.Image, mode: str | None,
                    origin: tuple[int, int] | None = None) -> None:
        if mode and mode not in self._modes:
            mode = "full"
        at = origin and self._rotate_origin(origin, image.size)
        image = rotate_image(image, self.panel.rotation)
        self._submit_frame(image, mode, at)
        # The driver skips an unchanged frame, but a full refresh must still remove ghosting.
        if mode == "full" and self.panel.state.name == "idle" and self._last_refresh_was_fast():
            self._submit_frame(image, mode, at, clean=True)

    def _submit_frame(self, image: Image.Image, mode: str | None, at: tuple[int, int] | None,
                      clean: bool = False) -> None:
        """Disables dithering and saved tone settings, as `image` is already quantized."""
        self.panel.show(image, mode=mode, wait=False, rotate=0, dither="none", no_saved=True,
                        clean=clean, at=at)
        self._refresh_pending = True

    def _last_refresh_was_fast(self) -> bool:
        try:
            return self.panel.get("last_refresh").split()[0] in FAST_MODES
        except UsageError:
            return False

    def _wait_for_refresh(self) -> None:
        self._refresh_pending = False
        self.panel.wait()


_screens: dict[str, Screen] = {}


def _reset_screens() -> None:
    for screen in _screens.values():
        screen.reset_state()


os.register_at_fork(after_in_child=_reset_screens)


def flush_all() -> None:
    for screen in list(_screens.values()):
        screen.flush()


@atexit.register
def _finish_all(wait: bool = True) -> None:
    for screen in list(_screens.values()):
        try:
            screen.flush(wait)
        except Error as error:
            logger.error("%s", error)


def _handle_termination_signal(signal_number: int, frame: object) -> None:
    _finish_all(wait=False)
    signal.signal(signal_number, signal.SIG_DFL)
    signal.raise_signal(signal_number)


@functools.cache
def _install_exit_hooks() -> None:
    """Submits a pending clear before os._exit() and os.exec*(), which run no exit handlers."""
    original_exit = os._exit

    def finish_and_exit(status: int) -> NoReturn:
        try:
            _finish_all(wait=False)
        finally:
            original_exit(status)

    def finish_before_exec(event: str, arguments: tuple[object, ...]) -> None:
        if event == "os.exec":
            _finish_all(wait=False)

    os._exit = finish_and_exit
    sys.addaudithook(finish_before_exec)


def _install_signal_handlers() -> None:
    """Handles the signals whose default action would skip the exit handlers."""
    if threading.current_thread() is threading.main_thread():
        for signal_number in signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT:
            if signal.getsignal(signal_number) == signal.SIG_DFL:
                signal.signal(signal_number, _handle_termination_signal)


def _get_screen(device: str | None) -> Screen:
    if device in _screens:
        return _screens[device]
    panel = Panel(device)
    return _screens.setdefault(panel.device, Screen(panel))


def _get_released_models() -> dict[str, Model]:
    """Maps each released SPI device to its model, from the records of "epaperctl release"."""
    models = {}
    for record in RUNTIME_DIRECTORY.glob("spi*.lent"):
        # The panel may have been reclaimed since the directory was read. A described panel has no
        # model while it is released.
        with contextlib.suppress(FileNotFoundError, UsageError):
            if match := re.search(r"^panel=(.+)", record.read_text(), re.MULTILINE):
                models[record.stem] = Model(match[1])
    return models


def find_screen(requester: str, is_compatible: Callable[[PanelFormat], bool],
                get_remedy: Callable[[Screen], str],
                name: str = "", default: str | None = None) -> Screen:
    """Selects the panel for `requester`, or raises WrongPanelError or NoPanelError.

    The order is EPAPER_DEVICE, `default`, the panel called `name`, the only compatible panel.
    """
    selected_device = os.environ.get("EPAPER_DEVICE") or default
    devices: list[str | None] = [selected_device] if selected_device else [*connected()]
    screens = [_get_screen(device) for device in devices or [None]]
    compatible = [screen for screen in screens if is_compatible(screen)]
    compatible = [screen for screen in compatible if screen.panel.name == name] or compatible

    # Releasing one panel must not redirect its programs to another.
    has_exact_match = any(screen.panel.name == name for screen in compatible)
    for device, model in ({} if selected_device else _get_released_models()).items():
        if is_compatible(PanelFormat(model)) and (model.name == name or not has_exact_match):
            raise NoPanelError(f"{requester} matches {device} ({model.name}), which is released; "
                               "run 'sudo epaperctl reclaim', or select another panel with "
                               "EPAPER_DEVICE")

    if not compatible:
        details = "; ".join(f"{screen.panel.device} is {describe_screen(screen)}, "
                            f"{get_remedy(screen)}" for screen in screens)
        raise WrongPanelError(f"{requester} does not match: {details}. If that is not the "
                              "connected panel, select the correct one with "
                              "'sudo epaper-setup PANEL'")
    if len(compatible) > 1:
        choices = " ".join(f"{screen.panel.device} ({screen.panel.name})" for screen in compatible)
        raise NoPanelError(f"{requester} matches several panels; select one with EPAPER_DEVICE: "
                           f"{choices}")

    _install_exit_hooks()
    _install_signal_handlers()
    return compatible[0]


def describe_screen(screen: Screen) -> str:
    return f"{screen.panel.name} ({screen.size[0]}x{screen.size[1]}, {' '.join(screen.inks)})"
