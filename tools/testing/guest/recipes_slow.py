# SPDX-License-Identifier: GPL-2.0-only
"""The manual's recipes that need a real panel, run verbatim."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageChops

from panel_helpers import (VIDEO_USER, UNPRIVILEGED_USER, Panel, create_image_file, run_command,
                           wait_until)
from recipes import read_recipes
from systemd import boot_systemd

RECIPES = read_recipes(Path("recipes.md"))
SIZE = 250, 122


@pytest.fixture(scope="module", autouse=True)
def sudo():
    Path("/usr/bin/sudo").write_text('#!/bin/sh\nexec "$@"\n')
    Path("/usr/bin/sudo").chmod(0o755)


@pytest.fixture
def panel():
    panel = Panel("epd2in13-v4")
    panel.run_epaperctl("clear", "--mode", "full")
    yield panel
    shutil.rmtree("/etc/systemd/system", ignore_errors=True)


def get_upright_image(panel):
    return panel.get_emulated_image().rotate(90, expand=True)


def make_text_predicate(panel, text):
    run_command("epaperctl", "text", "-d", "virtual:epd2in13-v4,rotate=90:/tmp/text.png", text)
    expected = Image.open("/tmp/text.png").convert("RGB").tobytes()
    return lambda: get_upright_image(panel).tobytes() == expected


def wait_until_running(system):
    system.wait_for(Path("/run/systemd/private").exists)
    system.run("systemctl is-system-running --wait || true")


def test_cron_recipe_draws_status_line(panel):
    Path("/var/spool/cron/crontabs").mkdir(parents=True)
    run_command("sh", "-ec", "set +e\n" + RECIPES["A status line from cron"])
    run_command("date", "-s", "2030-01-01 11:59:55")
    with subprocess.Popen(["crond", "-f"], env=dict(PATH="/usr/bin:/bin")) as cron:
        try:
            wait_until(lambda: not panel.is_white())
        finally:
            cron.kill()
    _, _, right, bottom = ImageChops.invert(get_upright_image(panel)).getbbox()
    assert right <= 120 and bottom <= 24


def test_timer_recipe_shows_ip_address(panel, tmp_path):
    run_command("sh", "-ec", "modprobe dummy; ip link add lan type dummy; ip link set lan up;"
                "ip address add 192.0.2.7/24 dev lan")
    with boot_systemd(tmp_path, "multi-user.target") as system:
        wait_until_running(system)
        system.run(RECIPES["A status line from a systemd timer"])
        wait_until(lambda: not panel.is_white())
        wait_until(make_text_predicate(panel, run_command("hostname", "-I")))
    assert "192.0.2.7" in run_command("hostname", "-I")


def test_photo_frame_recipe_keeps_files_private(panel, tmp_path):
    """Starts from the world-readable configuration that the manual of release 0.3.0 describes."""
    run_command("useradd", "--user-group", "owner")
    owner = dict(user="owner", group="owner", extra_groups=[])
    images = [create_image_file(SIZE)[1] for _ in range(4)]
    os.mkdir("photos")
    for index in 0, 2:
        images[index].save(f"photos/{index}.png")

    def wait_for_image(index):
        wait_until(lambda: get_upright_image(panel).tobytes() == images[index].tobytes())

    with boot_systemd(tmp_path, "multi-user.target") as system:
        wait_until_running(system)
        assert system.run("systemctl is-enabled epaper-slideshow", status=1) == "disabled\n"
        system.run("""mkdir -p /srv/epaper /etc/systemd/system/epaper-slideshow.service.d
            cp photos/* /srv/epaper
            chmod -R a+rX /srv/epaper
            printf '[Service]\\nEnvironment=OPTIONS=--every=900\\n' \\
                >/etc/systemd/system/epaper-slideshow.service.d/override.conf
            systemctl enable --now epaper-slideshow""")
        wait_for_image(0)
        run_command("cat", "/srv/epaper/0.png", errors="replace", **UNPRIVILEGED_USER)

        # The stored position survives, so the restart continues with this private file.
        images[1].save("photos/1.png")
        os.chmod("photos/1.png", 0o600)
        system.run("USER=owner\n" + RECIPES["A photo frame"])
        wait_for_image(1)
        assert system.run("systemctl is-enabled epaper-slideshow") == "enabled\n"

        images[3].save("/tmp/later.png")
        run_command("sh", "-ec",
                    "umask 027; mkdir /srv/epaper/1x; cp /tmp/later.png /srv/epaper/1x;"
                    "umask 022; cp /tmp/later.png /srv/epaper", **owner)
        system.run("""sed -i 's/OPTIONS=.*/OPTIONS=--buttons/' \\
                /etc/systemd/system/epaper-slideshow.service.d/override.conf
            systemctl daemon-reload
            systemctl restart epaper-slideshow""")
        wait_for_image(3)

        # The service's dynamic user reads the keys, and another user's steps.
        panel.press_key(5)
        wait_for_image(1)
        panel.run_epaperctl("slideshow", "--previous", **VIDEO_USER)
        wait_for_image(0)

    for name in "0.png", "1.png", "later.png", "1x/later.png":
        run_command("cat", f"/srv/epaper/{name}", errors="replace", **owner)
        for user in UNPRIVILEGED_USER, VIDEO_USER:
            output = run_command("cat", f"/srv/epaper/{name}", status=1, **user)
            assert "Permission denied" in output


def test_battery_recipe_refreshes_only_on_change(panel, tmp_path):
    Path("/srv/epaper").mkdir(parents=True, exist_ok=True)
    with boot_systemd(tmp_path, "multi-user.target") as system:
        wait_until_running(system)
        system.run(RECIPES["A frame on a battery"])

    first, second = create_image_file(SIZE)[1], create_image_file(SIZE)[1]
    for image, refresh_count in (first, 1), (first, 0), (second, 1):
        image.save("/srv/epaper/today.png")
        panel.rebind()
        with boot_systemd(tmp_path, "multi-user.target") as system:
            system.unshare.wait(300)
        assert get_upright_image(panel).tobytes() == image.tobytes()
        assert panel.get_counter("refreshes_full") == refresh_count


def test_night_recipe_updates_only_by_day(panel, tmp_path):
    shutil.rmtree("/srv/epaper", ignore_errors=True)
    Path("/srv/epaper").mkdir(parents=True)
    images = [create_image_file(SIZE)[1] for _ in range(3)]
    for index, image in enumerate(images):
        image.save(f"/srv/epaper/{index}.png")

    def wait_for_run(index, next_time):
        wait_until(lambda: get_upright_image(panel).tobytes() == images[index].tobytes())
        wait_until(lambda: next_time in system.run(
            "systemctl show --property=NextElapseUSecRealtime epaper-day.timer"))

    with boot_systemd(tmp_path, "multi-user.target") as system:
        wait_until_running(system)
        run_command("date", "-s", "2030-01-01 21:31:00")
        system.run(RECIPES["No updates at night"])
        run_command("date", "-s", "2030-01-01 21:44:58")
        wait_for_run(0, "2030-01-02 07:00:00")
        run_command("date", "-s", "2030-01-02 06:59:58")
        wait_for_run(1, "2030-01-02 07:15:00")


@contextlib.contextmanager
def run_process_group(*command, **options):
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@contextlib.contextmanager
def run_server(port, *command):
    def is_listening():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    run_command("ip", "link", "set", "lo", "up")
    with run_process_group(*command):
        wait_until(is_listening)
        yield


def test_ssh_recipe_sends_image_and_literal_text(panel):
    caption = "$HOME; it's *"
    create_image_file(SIZE)[1].save("photo.jpg")
    expected_device = "virtual:epd2in13-v4,rotate=90:/tmp/ssh.png"
    run_command("epaperctl", "show", "-d", expected_device, "photo.jpg")
    run_command("epaperctl", "text", "-d", expected_device, "--at", "0,0,120,24", caption)
    run_command("sh", "-ec", """
        useradd --system sshd
        useradd --create-home --groups video --password '*' pi
        mkdir -p /run/sshd /root/.ssh /home/pi/.ssh
        ssh-keygen -t ed25519 -N '' -f /root/host_key
        ssh-keygen -t ed25519 -N '' -f /root/.ssh/id_ed25519
        cp /root/.ssh/id_ed25519.pub /home/pi/.ssh/authorized_keys
        echo "127.0.0.1 $(cat /root/host_key.pub)" >/root/.ssh/known_hosts""")
    with run_server(22, "/usr/sbin/sshd", "-D", "-e", "-f", os.devnull, "-h", "/root/host_key",
                    "-o", "ListenAddress=127.0.0.1"):
        run_command("sh", "-ec", RECIPES["Pushing over ssh"],
                    env=dict(os.environ, PI="pi@127.0.0.1", CAPTION=caption))
    assert get_upright_image(panel).tobytes() == Image.open("/tmp/ssh.png").convert("RGB").tobytes()


def test_mqtt_recipe_shows_text_and_images(panel):
    def publish(*arguments):
        run_command("mosquitto_pub", "-h", "127.0.0.1", *arguments)

    path, image = create_image_file(SIZE)
    Path("/tmp/mosquitto.conf").write_text("listener 1883 127.0.0.1\nallow_anonymous true\n")
    with (run_server(1883, "mosquitto", "-c", "/tmp/mosquitto.conf"),
          run_process_group("sh", "-c", RECIPES["MQTT"], env=dict(os.environ, BROKER="127.0.0.1"))):
        # A retained message arrives even if the subscription is not complete yet.
        publish("-t", "epaper/image", "-f", path, "--retain")
        wait_until(lambda: get_upright_image(panel).tobytes() == image.tobytes())
        publish("-t", "epaper/image", "-m", "not an image")
        text = "21 °C $HOME\n--at \\n"
        publish("-t", "epaper/text", "-m", text)
        wait_until(make_text_predicate(panel, text))


def test_container_recipe_draws_text(panel, tmp_path):
    """The image has what a Dockerfile would install. The guest has no cgroups and no network."""
    binaries = ["/usr/bin/epaperctl", "/usr/libexec/epaper/epaper-worker",
                "/usr/lib/aarch64-linux-gnu/libpangocairo-1.0.so.0"]
    listing = "".join(run_command("/lib/ld-linux-aarch64.so.1", "--list", path)
                      for path in binaries)
    run_command("tar", "-chf", tmp_path / "image.tar", "/etc/fonts", "/usr/share/fonts",
                *{*binaries, *re.findall(r"/\S+", listing)})
    Path("/etc/containers/containers.conf").write_text(
        '[containers]\nnetns="host"\ncgroups="disabled"\ndefault_sysctls=[]\n'
        'log_driver="k8s-file"\n'
        '[engine]\ncgroup_manager="cgroupfs"\nevents_logger="none"\nruntime="crun"\n')
    Path("/etc/containers/storage.conf").write_text(
        '[storage]\ndriver="vfs"\nrunroot="/run/containers"\ngraphroot="/var/lib/containers"\n')
    if not os.path.ismount("/sys/fs/cgroup"):
        run_command("mount", "-t", "cgroup2", "none", "/sys/fs/cgroup")
    run_command("podman", "import", tmp_path / "image.tar", "my-image")

    run_command("sh", "-ec", RECIPES["A container"])
    assert make_text_predicate(panel, "Hello from a container")()


def test_modetest_recipe_draws_pattern(panel):
    with subprocess.Popen(["sh", "-ec", RECIPES["modetest"]], stdin=subprocess.PIPE) as program:
        wait_until(lambda: program.poll() is not None or not panel.is_white())
        program.communicate(b"\n")
    panel.set("dither", "none")
    assert program.returncode == 0 and not panel.is_white()


def test_qt_recipe_draws_window(panel):
    Path("my-qt-program").write_text("""#!/usr/bin/python3
from PyQt5.QtWidgets import QApplication, QLabel
application, label = QApplication([]), QLabel("Qt")
label.setStyleSheet("background: white; color: black; border: 10px solid black")
label.showFullScreen()
application.exec()
""")
    Path("my-qt-program").chmod(0o755)

    def has_border():
        image = get_upright_image(panel).convert("L")
        points = (9, 9), (10, 10), (239, 111), (240, 112)
        return [image.getpixel(point) for point in points] == [0, 255, 255, 0]

    with subprocess.Popen(["sh", "-c", f"exec env {RECIPES['Qt']}"]) as program:
        try:
            wait_until(lambda: program.poll() is not None or has_border())
            assert has_border()
        finally:
            program.kill()
