# SPDX-License-Identifier: GPL-2.0-only
"""Model update times from fixed delays and bytes, for the driver, a lower bound and the vendor."""

import gzip
import os
from dataclasses import dataclass
from pathlib import Path

from measure import (Measurements, format_result, get_ink_plane_bytes, get_panel_row,
                     measure_in_guest, print_table)

PANELS = ("epd2in9-v2", "epd1in02", "epd2in7b", "epd7in5", "epd7in5bc", "epd2in13-v4",
          "epd4in2-v2", "epd7in5-v2", "epd2in9", "epd4in26", "epd2in9d", "epd4in2", "epd1in54b",
          "epd2in13g", "epd7in3e", "epd13in3k", "waa0290a2ada8nxx000", "epd13in3e",
          "inky-impression-7in3-spectra", "inky-impression-13in3-spectra")
VENDOR_HZ = 4_000_000
OVERLAY_HZ = 8_000_000
# These have no documented maximum clock, so the driver limits them to the vendor's.
CLOCK_LIMITED_CHIPS = ("ssd1608", "il0376")
CHANGE_BYTES = 32 * 16 // 8
# Supply ramp time, and reset pulses including the subsequent delays
SUPPLY_MS, RESET_MS = 20, 2 + 10
STARTUP_MS_BY_PANEL = {"epd2in13g": (200, 2 + 300), "epd7in3e": (50, 2 + 50),
                       "epd13in3e": (30 + 100 + 30, 4 * 30),
                       "inky-impression-7in3-spectra": (30, 2 * 30),
                       "inky-impression-13in3-spectra": (200, 30 + 300)}
# Minimum time for which an IL91874's chip select must be high after each byte
CS_HIGH_MS = 150e-6
LOWER_BOUND_MARGIN = 1.10


@dataclass(frozen=True)
class Cost:
    delay_ms: float
    bytes: int

    def get_total_ms(self, hz: int) -> float:
        return self.delay_ms + 8000 * self.bytes / hz


def get_driver_cost(measurements: dict[str, int]) -> Cost:
    return Cost(measurements["delay_us"] / 1000, measurements["bytes"])


def get_driver_hz(name: str) -> int:
    return VENDOR_HZ if get_panel_row(name)["chip"] in CLOCK_LIMITED_CHIPS else OVERLAY_HZ


def get_ram_bytes(name: str) -> int:
    """Return the number of bytes of controller RAM that a refresh reads."""
    row = get_panel_row(name)
    packed = 4 if len(row["inks"]) > 4 else 2
    default_bits = packed if row["driver"] == "jd7966x" else 2
    bits = {"uc8159": 4, "il0376": 3, "ssd1608": 1}.get(row["chip"], default_bits)
    return (int(row["width"]) + 7) // 8 * int(row["height"]) * bits


def get_cold_lower_bound(name: str) -> Cost:
    start_ms = sum(STARTUP_MS_BY_PANEL.get(name, (SUPPLY_MS, RESET_MS)))
    gaps_ms = CS_HIGH_MS * get_ram_bytes(name) if get_panel_row(name)["driver"] == "il91874" else 0
    return Cost(start_ms + gaps_ms, get_ram_bytes(name))


def format_bounded_result(actual: float, lower_bound: float, target: float) -> str:
    if lower_bound > target and actual <= LOWER_BOUND_MARGIN * lower_bound:
        return "lower bound exceeds target"
    return format_result(actual <= target)


def report_against_lower_bound(measurements: Measurements) -> None:
    rows = []
    for name in PANELS:
        actual, lower_bound = get_driver_cost(measurements[name,
                                                           "full"]), get_cold_lower_bound(name)
        hz = get_driver_hz(name)
        ratio = actual.get_total_ms(hz) / lower_bound.get_total_ms(hz)
        rows.append([name, hz // 10**6, actual.bytes, lower_bound.bytes,
                     f"{actual.get_total_ms(hz):.1f}",
                     f"{lower_bound.get_total_ms(hz):.1f}",
                     f"{ratio:.3f}", format_result(ratio <= LOWER_BOUND_MARGIN)])
    print_table("Cold full update, fixed delays plus bytes. Target: 1.10 of the lower bound.",
                ["Panel", "MHz", "Bytes", "Bound, bytes", "Driver, ms", "Bound, ms", "Ratio",
                 "Target"],
                rows)


def read_vendor_cost(trace: Path) -> Cost:
    """Sum the delays and bytes before the vendor's sleep(), which ends with a 2 s delay."""
    delay_ms, count = 0, 0
    with gzip.open(trace, "rt") as lines:
        for line in lines:
            keyword, *arguments = line.split()
            if line.lower().startswith("# step: sleep"):
                break
            if keyword == "delay":
                delay_ms += int(arguments[0])
            elif keyword in ("cmd", "data"):
                count += len(arguments)
    return Cost(delay_ms, count)


def report_against_vendor(measurements: Measurements) -> None:
    trace_directories = {name: os.environ.get(name) for name in ("VENDOR_TRACES", "MORE_TRACES")}
    for variable, directory in trace_directories.items():
        if not directory:
            print(f"\nSkipping some comparisons with the vendor: {variable} is not set.")

    rows = []
    for name in PANELS:
        paths = (Path(x, get_panel_row(name)["trace"], "full.trace.gz")
                 for x in trace_directories.values() if x)
        if not (trace := next((path for path in paths if path.exists()), None)):
            continue
        actual, lower_bound, vendor = (cost.get_total_ms(VENDOR_HZ) for cost in (
            get_driver_cost(measurements[name, "full"]), get_cold_lower_bound(name),
            read_vendor_cost(trace)))
        rows.append([name, f"{actual:.0f}", f"{lower_bound:.0f}", f"{vendor:.0f}",
                     f"{actual / vendor:.2f}",
                     f"{lower_bound / vendor:.2f}",
                     format_bounded_result(actual, lower_bound, vendor / 2)])
    print_table("Cold full update at 4 MHz, in ms. "
                "Target: half of the vendor's time, excluding its sleep().",
                ["Panel", "Driver", "Bound", "Vendor", "Ratio", "Bound's ratio", "Target"], rows)


def compute_overhead(name: str, measurements: dict[str, int], cost: Cost,
                     pixel_bytes: int) -> float:
    busy_ms, hz = measurements["busy_us"] / 1000, get_driver_hz(name)
    return (busy_ms + cost.get_total_ms(hz)) / Cost(busy_ms, pixel_bytes).get_total_ms(hz)


def report_overhead(measurements: Measurements) -> None:
    rows = []
    for name in PANELS:
        cold = measurements[name, "full"]
        full = compute_overhead(name, cold, get_driver_cost(cold), get_ink_plane_bytes(name))
        cells, results = [], {format_result(full <= 1.05)}
        for scenario in "partial-burst", "partial", "partial-asleep":
            if not (measured := measurements.get((name, scenario))):
                cells.append("-")
                continue
            # A reset is required to change an UltraChip's waveform and to leave deep sleep.
            is_solomon = get_panel_row(name)["driver"] == "ssd16xx"
            is_ram_retained = scenario == "partial-burst" or (scenario == "partial" and is_solomon)
            minimum = Cost(0, CHANGE_BYTES) if is_ram_retained else Cost(RESET_MS,
                                                                         get_ram_bytes(name))
            actual, lower_bound = (compute_overhead(name, measured, x, CHANGE_BYTES)
                                   for x in (get_driver_cost(measured), minimum))
            cells.append(f"{actual:.3f}" + (f" (bound {lower_bound:.3f})" if actual > 1.15 else ""))
            results.add(format_bounded_result(actual, lower_bound, 1.15))
        rows.append([name, f"{full:.3f}", *cells, ", ".join(sorted(results - {"met"})) or "met"])
    print_table("An update with its BUSY time, against BUSY time and pixel bytes alone. "
                "Target: 1.05, and 1.15 if partial.",
                ["Panel", "Full", "Partial, in a burst", "After a full", "From sleep", "Target"],
                rows)


def print_report() -> None:
    measurements = measure_in_guest("updates", PANELS)
    report_against_lower_bound(measurements)
    report_against_vendor(measurements)
    report_overhead(measurements)

    counts = {name: measurements[name, "partial"]["bytes"]
              for name in ("waa0290a2ada8nxx000", "epd2in9-v2", "epd2in13-v4")}
    print_table("Bytes for a 32x16 change on an awake SSD1680. Target: 400.",
                ["Panel", "Bytes", "Target"],
                [[name, count, format_result(count <= 400)] for name, count in counts.items()])
