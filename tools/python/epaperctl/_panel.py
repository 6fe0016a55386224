# SPDX-License-Identifier: LGPL-2.1-or-later
"""Connected and virtual panels."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Mapping, MutableMapping
from contextvars import ContextVar
from ctypes import byref, c_char_p, c_void_p
from typing import TYPE_CHECKING, Unpack

from ._errors import (ArgumentTypeError, PanelError, UnknownSettingError, UsageError,
                      WaitTimeoutError)
from ._library import (Deadline, Duration, call_library, list_names, load_library, to_c_string,
                       to_seconds)
from ._model import Model
from ._options import Mode, Options, Region, TextOptions, format_value
from ._picture import Blank, Content, Picture, Text, Transparent, open_picture
from ._state import State, StateWatcher, get_c_state, get_state

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_EVERY_S = 366 * 86400


def connected() -> list[str]:
    """Returns the SPI devices that have a panel, as accepted by Panel()."""
    return list_names(load_library().epaper_connected)


class Settings(MutableMapping[str, "int | str"]):
    """The settings of "epaperctl set". A change lasts until the next boot."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def __iter__(self) -> Iterator[str]:
        return iter(self._panel.get("settings").split())

    def __len__(self) -> int:
        return len(self._panel.get("settings").split())

    def __getitem__(self, name: str) -> int | str:
        if name not in iter(self):
            raise UnknownSettingError(name)
        value = self._panel.get(name)
        return int(value) if value.isdigit() else value

    def __setitem__(self, name: str, value: int | str) -> None:
        self._panel.set(name, value)

    def __delitem__(self, name: str) -> None:
        raise ArgumentTypeError("a setting cannot be removed")

    def __repr__(self) -> str:
        return repr(dict(self))


class _Batch:
    """The state of a batch() block. Tasks that were created in the block can outlive it."""

    is_open = True
    last_options: Mapping[str, object] | None = None


class Panel(Model):
    """A panel selected by SPI device, name, DRM card or "virtual:PANEL:FILE.png".

    If `device` is None, it is EPAPER_DEVICE, or else the only connected panel. The object is
    thread-safe, and other programs can draw between its calls.
    """

    def __init__(self, device: str | os.PathLike[str] | None = None) -> None:
        self._open_handle("open", None if device is None else to_c_string(device))
        self.device: str = self.get("device")
        self.rotation: int = int(self.get("rotation"))
        self._watcher: StateWatcher | None = None
        self._batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)

    @property
    def state(self) -> State:
        with self._lock_handle() as handle:
            return self._get_watcher().read_state() if self._watcher else get_state(handle)

    @property
    def settings(self) -> Settings:
        return Settings(self)

    def set(self, setting: str, value: float | str) -> None:
        """Sets `setting` to `value` until the next boot."""
        self._call_locked("set", to_c_string(setting), to_c_string(str(value)))

    def save(self, setting: str, value: float | str) -> None:
        """Sets a setting or a tone adjustment persistently, like "epaperctl set --save"."""
        self._call_locked("save", to_c_string(setting), to_c_string(format_value(value)))

    def show(self, picture: Picture, *, wait: bool = True, timeout: Duration | None = None,
             **options: Unpack[Options]) -> None:  # type: ignore[misc]
        """Shows a Pillow image, a path, a binary file or its bytes. With `wait`, blocks."""
        self._show_picture(picture, options, wait, timeout)

    def text(self, text: str, *, wait: bool = True, timeout: Duration | None = None,
             **options: Unpack[TextOptions]) -> None:  # type: ignore[misc]
        """Shows plain `text`, wrapped and by default at the largest size that fits."""
        self._show_picture(Text(str(text)), options, wait, timeout)

    def clear(self, *, at: Region | None = None, mode: Mode | None = None, wait: bool = True,
              timeout: Duration | None = None) -> None:
        """Fills the panel, or the region `at`, with white."""
        self._show_picture(Blank(), {"at": at, "mode": mode}, wait, timeout)

    @contextlib.contextmanager
    def batch(self, *, wait: bool = True, timeout: Duration | None = None) -> Iterator[None]:
        """Defers the changes of this thread or task, so that they share one refresh at the end.

        The driver starts the refresh after 10 s at the latest, also if the block raises.
        """
        if self._get_open_batch():
            yield
            return
        batch = _Batch()
        token = self._batch.set(batch)
        try:
            yield
        finally:
            batch.is_open = False
            self._batch.reset(token)
        if batch.last_options is not None:
            # Any commit ends the deferral. This one changes no pixel, and keeps the mode.
            options = {"at": (0, 0), "mode": batch.last_options.get("mode"), "if_changed": True,
                       "no_saved": True}
            self._show_picture(Transparent(), options, wait, timeout)

    def refresh(self, *, wait: bool = True, timeout: Duration | None = None) -> None:
        """Redraws the current frame with the full waveform."""
        deadline = Deadline(timeout)
        with self._lock_handle(deadline) as handle:
            call_library("refresh", handle)
        if wait:
            self._wait_until_displayed(deadline)

    def wait(self, timeout: Duration | None = None) -> None:
        """Blocks until the latest frame is displayed, for at most `timeout` seconds."""
        self._wait_until_displayed(Deadline(timeout))

    async def wait_async(self, timeout: Duration | None = None) -> None:
        """Like wait(), but lets asyncio's event loop run."""
        import asyncio

        deadline, loop, changed = Deadline(timeout), asyncio.get_running_loop(), asyncio.Event()
        with contextlib.closing(StateWatcher(self.device)) as watcher:
            loop.add_reader(watcher, changed.set)
            try:
                while deadline.remaining_s > 0:
                    with contextlib.suppress(WaitTimeoutError):
                        return self.wait(0)
                    with contextlib.suppress(TimeoutError):
                        await asyncio.wait_for(changed.wait(), deadline.remaining_s)
                    changed.clear()
                    watcher.read_state()
            finally:
                loop.remove_reader(watcher)
        self.wait(0)

    def fileno(self) -> int:
        """Returns a descriptor that is readable from a change of `state` until that is read."""
        with self._lock_handle():
            return self._get_watcher().fileno()

    def screenshot(self) -> Image:
        """Returns the current frame, regardless of which program drew it."""
        return self._read_image("screenshot")

    def slideshow(self, *paths: str | os.PathLike[str], every: Duration = 900,
                  shuffle: bool = False, once: bool = False, next: bool = False,
                  previous: bool = False, buttons: bool = False,
                  **options: Unpack[Options]) -> None:  # type: ignore[misc]
        """Shows the files and directories in `paths`.

        Returns only with `once`, `next` or `previous`. The last two step a running slideshow.
        """
        if not 0 <= to_seconds(every) <= MAX_EVERY_S:
            raise UsageError(f"every cannot be {every}; it takes 0 to {MAX_EVERY_S} seconds")
        c_paths = (c_char_p * (len(paths) + 1))(*map(to_c_string, paths))
        flags = sum(bool(flag) << bit
                    for bit, flag in enumerate((shuffle, once, next, previous, buttons)))
        slideshow = c_void_p()
        with self._open_second_handle() as handle, open_picture(Blank(), options) as template:
            try:
                call_library("slideshow_new", byref(slideshow), handle, c_paths, template,
                             round(to_seconds(every)), flags)
                call_library("slideshow_run", slideshow)
            finally:
                load_library().epaper_slideshow_free(slideshow)

    def release(self) -> None:
        """Closes the DRM card until the next picture. Unlike close(), keeps the object usable."""
        self._call_locked("release")

    def close(self) -> None:
        with self._lock:
            if self._watcher:
                self._watcher.close()
            super().close()

    def _get_watcher(self) -> StateWatcher:
        """A forked child needs its own, because it shares the epoll instance with its parent."""
        if not self._watcher or self._watcher.pid != os.getpid():
            self._watcher = StateWatcher(self.device)
        return self._watcher

    def _get_open_batch(self) -> _Batch | None:
        batch = self._batch.get()
        return batch if batch and batch.is_open else None

    def _show_picture(self, picture: Content, options: Mapping[str, object],
                      wait: bool, timeout: Duration | None) -> None:
        deadline, batch = Deadline(timeout), self._get_open_batch()
        if batch:
            options = {**options, "defer": True}
        with open_picture(picture, options) as source, self._lock_handle(deadline) as handle:
            call_library("show_within", handle, source, deadline)
        if batch:
            batch.last_options = options
        if wait and not options.get("defer"):
            self._wait_until_displayed(deadline)

    def _wait_until_displayed(self, deadline: Deadline) -> None:
        with self._open_second_handle() as handle:
            call_library("wait", handle, deadline)

    @contextlib.contextmanager
    def _open_second_handle(self) -> Iterator[c_void_p]:
        """Yields a separate handle for a blocking call, so that other threads can still draw."""
        if not self._finalizer.alive:
            raise UsageError("the panel is closed")
        handle = c_void_p()
        try:
            call_library("open_within", byref(handle), to_c_string(self.device), 0)
            yield handle
        except PanelError as error:
            state = get_c_state(handle)
            error.cause, error.remedy = state.detail.decode(), state.remedy.decode()
            raise
        finally:
            load_library().epaper_close(handle)
