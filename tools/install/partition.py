# SPDX-License-Identifier: GPL-2.0-only
"""Locates config.txt and installs the overlays on a Raspberry Pi's boot partition."""

from collections.abc import Collection, Mapping
from pathlib import Path

from bootconfig import BootConfig
from files import SetupError, write_atomically


def find_config(root: Path) -> Path | None:
    """Prefers /boot/firmware/config.txt; if that exists, /boot/config.txt is only a notice."""
    paths = (root / directory / "config.txt" for directory in ("boot/firmware", "boot"))
    return next((path.resolve() for path in paths if path.is_file()), None)


def check_mounted(config: BootConfig) -> None:
    if config.directory.name == "boot" and b"moved to /boot/firmware" in config.main.content:
        raise SetupError(f"{config.main.path} is only a notice, and the boot partition is not "
                         f"mounted on {config.directory / 'firmware'}. Mount it, and try again.")


def get_overlay_prefixes(config: BootConfig) -> set[str]:
    """Returns every prefix that the firmware may prepend to an overlay's file name.

    A prefix need not be a directory. The firmware applies os_prefix only if a README exists under
    it, and ignores it if the kernel is missing.
    """
    is_upstream = "1" in config.get_values("upstream_kernel", "0")
    prefixes = set()
    for overlay_prefix in config.get_values("overlay_prefix", "overlays/"):
        candidates = (os_prefix + overlay_prefix
                      for os_prefix in config.get_values("os_prefix", "upstream/" * is_upstream))
        os_prefixes = {prefix for prefix in candidates
                       if (config.directory / f"{prefix}README".lstrip("/")).exists()}
        prefixes |= os_prefixes
        if not os_prefixes or _resolve_path(config, overlay_prefix, "README").parent.is_dir():
            prefixes.add(overlay_prefix)
    return prefixes


def _resolve_path(config: BootConfig, prefix: str, name: str) -> Path:
    path = (config.directory / f"{prefix}{name}".lstrip("/")).resolve()
    if not path.is_relative_to(config.directory):
        raise SetupError(f"config.txt puts the overlays in {prefix}, outside the boot partition. "
                         "Correct its os_prefix or overlay_prefix.")
    return path


def get_overlay_paths(config: BootConfig, name: str) -> list[Path]:
    """Returns every path from which the firmware may load the overlay file `name`."""
    return [_resolve_path(config, prefix, name) for prefix in sorted(get_overlay_prefixes(config))]


def _list_copies(config: BootConfig, names: Collection[str]) -> list[tuple[str, Path]]:
    return [(name, _resolve_path(config, prefix, name))
            for prefix in sorted(get_overlay_prefixes(config)) for name in names]


def copy_overlays(config: BootConfig, overlays: Mapping[str, bytes]) -> None:
    for name, destination in _list_copies(config, overlays):
        destination.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(destination, overlays[name])


def remove_overlays(config: BootConfig, names: Collection[str]) -> None:
    for _, destination in _list_copies(config, names):
        destination.unlink(missing_ok=True)
