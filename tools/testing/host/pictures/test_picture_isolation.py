# SPDX-License-Identifier: GPL-2.0-only
"""The renderer never terminates, blocks or interferes with the calling program."""

import os
import select
import signal
import subprocess

import pytest

from stress_client import ALL_FORMATS, fail_allocations, run_stress_client, start_slow_command
from previews import BAD_PICTURE, build_epaperctl

# A worker makes up to 30,000 allocations. picture_memory_slow.py uses smaller steps.
STEPS = {"png-profile": 97, "tiff-tiled": 17, "tiff-fax": 17, "heic": 53, "avif": 53, "svg": 307,
         "pdf": 701, "text": 2503}


@pytest.mark.parametrize("name", ALL_FORMATS)
def test_survives_allocation_failure(tmp_path, name):
    failed_processes = fail_allocations(tmp_path, name, STEPS.get(name, 5))
    assert "caller" in failed_processes
    assert "worker" in failed_processes or name not in STEPS


@pytest.mark.parametrize("names", [["png", "gif", "ppm"], ["blur", "text", "png-profile", "heic"]])
def test_child_renders_after_fork_during_rendering(tmp_path, names):
    run_stress_client(tmp_path, "forks", names)


@pytest.mark.parametrize("name", ["png", "text"])
def test_child_renders_after_fork_during_dlopen(tmp_path, name):
    run_stress_client(tmp_path, "first", [name])


@pytest.mark.parametrize("name", ["png-alpha", "png-profile", "gif", "bmp", "ppm", "jpeg", "text",
                                  "truncated"])
def test_repeated_rendering_leaks_nothing(tmp_path, name):
    assert int(run_stress_client(tmp_path, "leaks", [name])) == (name == "truncated") * BAD_PICTURE


def test_tolerates_signal_handlers_and_closed_streams(tmp_path):
    run_stress_client(tmp_path, "signals", ["blur"])


@pytest.fixture
def slow_command(tmp_path):
    with start_slow_command(tmp_path) as command_and_worker:
        yield command_and_worker


def test_worker_crash_reports_bad_picture(tmp_path, slow_command):
    command, worker = slow_command
    # Unlike Path.resolve(), readlink skips a descriptor that the worker has just closed.
    targets = subprocess.run(["readlink", *(worker / "fd").iterdir()], stdout=subprocess.PIPE,
                             text=True).stdout.splitlines()
    assert targets and os.devnull not in targets
    os.kill(int(worker.name), signal.SIGKILL)
    message = command.communicate()[1].decode()
    assert f"slow.svg: {build_epaperctl().resolve().with_name('epaper-worker')} crashed" in message
    assert command.returncode == BAD_PICTURE and not (tmp_path / "out.png").exists()


def test_worker_exits_with_parent(slow_command):
    command, worker = slow_command
    pidfd = os.pidfd_open(int(worker.name))
    command.kill()
    assert select.select([pidfd], [], [], 20)[0]
    os.close(pidfd)
