# SPDX-License-Identifier: GPL-2.0-only
"""libepaper's guarantees to C callers: allocation failures, exits and descriptors."""

import re
import subprocess
from pathlib import Path

from paths import ROOT
from python_package import ENVIRONMENT, LIBRARY


def test_allocation_failure_preserves_caller_and_frame(tmp_path):
    subprocess.run(["make", "-sC", Path(__file__).parent, f"O={tmp_path}", f"LIBRARY={LIBRARY}"],
                   check=True)
    output = subprocess.check_output(
        [tmp_path / "allocation_failure", f"virtual:epd2in9-v2:{tmp_path}/panel.png",
         tmp_path / "epaper.conf", "1"], env=ENVIRONMENT, text=True)
    assert int(output.split()[0]) > 100
    assert sorted(path.name for path in tmp_path.iterdir()) == ["allocation_failure", "panel.png"]


def list_undefined_symbols():
    """Returns the output of nm for all of the library's objects but the worker's."""
    objects = [LIBRARY.with_name(f"{source.stem}.o")
               for source in (ROOT / "tools/libepaper").rglob("*.c")
               if source.stem not in ("worker_main", "interpose")
               and source.parent.name != "generator"]
    symbols = subprocess.check_output(["nm", "-uA", *objects], text=True)
    assert len(objects) > 40 and " U malloc" in symbols
    return symbols


def test_library_never_exits():
    pattern = r".* U (?:v?errx?|_?exit|abort|__assert_fail)$"
    assert re.findall(pattern, list_undefined_symbols(), re.M) == []


def test_files_are_opened_only_through_open_descriptor():
    """Any other call could return descriptor 0, 1 or 2. The worker has all three open."""
    pattern = r"(\w+)\.o: +U _*(?:f?open|openat|opendir|creat|mko?stemp|pipe2?|dup)(?:64)?(?:_2)?$"
    assert {*re.findall(pattern, list_undefined_symbols(), re.M)} == {"file_util"}
