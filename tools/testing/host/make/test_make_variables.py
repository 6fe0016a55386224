# SPDX-License-Identifier: GPL-2.0-only
"""The standard variables and the dependency errors. Each test compiles one file at most."""

import shutil

import pytest

from build_tree import BuildTree
from paths import ROOT

OBJECT = "../../build/epaperctl/ink.o"
COMPILE_OBJECT = "-C", "tools/epaperctl", OBJECT


@pytest.fixture
def tree(tmp_path):
    return BuildTree(tmp_path)


@pytest.fixture
def kernel_directory(tmp_path):
    """A KDIR whose Makefile prints its target and variables."""
    directory = tmp_path / "kernel"
    directory.mkdir()
    (directory / "Makefile").write_text(
        "modules modules_install:\n\t@echo $@ $(M) $(ARCH) $(CROSS_COMPILE) $(INSTALL_MOD_PATH)\n"
        "\t@touch $(M)/modules.order\n")
    return directory


def get_only_error(output):
    errors = [line for line in output.splitlines()
              if not line.endswith(("Error 1", "Error 2", "' failed"))]
    assert len(errors) == 1, output
    return errors[0]


@pytest.mark.parametrize("arguments, removed_program, expected", [
    (["epaperctl"], "cc", ": cc."),
    (["epaperctl"], "pkg-config", "pkg-config (pkgconf)"),
    (["epaperctl", "PYTHON=python0"], None, "python0"),
    (["epaperctl", "CROSS_COMPILE=absent-"], None, "absent-gcc absent-pkg-config"),
    (["epaperctl", "PKG_CONFIG_LIBDIR=/absent"], None, "libdrm (libdrm-dev) lcms2 (liblcms2-dev)"),
    (["epaperctl", "CPPFLAGS=-nostdinc"], None, "gif_lib.h (libgif-dev)"),
    (["overlays"], "dtc", "dtc (device-tree-compiler)"),
    (["overlays"], "cpp", "cpp"),
    (["overlays", "PYTHON=python0"], None, "python0"),
    (["modules", "KDIR=/absent"], None, "kernel headers (KDIR=/absent)"),
    (["modules_install", "KERNEL_SRC=/absent"], None, "kernel headers (KDIR=/absent)"),
    (["install", "DESTDIR=root"], "dtc", "dtc (device-tree-compiler)"),
    (["install", "DESTDIR=root", "PYTHON=python0"], None, "python0"),
])
def test_missing_dependency_gives_one_error(tree, arguments, removed_program, expected):
    if removed_program:
        tree.replace_program(removed_program, None)
    error = get_only_error(tree.run_make(*arguments, check=False))
    assert expected in error and "'make install-deps" in error
    assert not (tree.source / "root").exists()


def test_arch_without_cross_compiler_fails(tree):
    tree.replace_program("cc", '[ "${*##* }" != -dumpmachine ] || echo x86_64-linux-gnu')
    assert "Set CROSS_COMPILE or CC" in tree.run_make("epaperctl", "ARCH=arm64", check=False)


@pytest.mark.parametrize("variable", ["KDIR", "KERNEL_SRC"])
def test_kbuild_receives_kernel_variables(tree, kernel_directory, variable):
    tree.replace_program("target-gcc", "")
    output = tree.run_make("modules", "modules_install", f"{variable}={kernel_directory}",
                           "ARCH=arm64", "CROSS_COMPILE=target-", "INSTALL_MOD_PATH=root")
    assert output.splitlines()[0].startswith(f"modules {tree.source} arm64 target-")
    assert output.splitlines()[1] == \
        f"modules_install {tree.source} arm64 target- {tree.source}/root"


def test_modules_install_stays_below_destdir(tree, kernel_directory):
    output = tree.run_make("modules", "modules_install", "DESTDIR=/staged",
                           KERNEL_SRC=str(kernel_directory))
    assert output.splitlines()[1] == f"modules_install {tree.source} /staged"


def test_modules_install_without_modules_fails(tree, kernel_directory):
    output = tree.run_make("modules_install", f"KDIR={kernel_directory}", check=False)
    assert "run 'make modules' first" in get_only_error(output)


@pytest.mark.parametrize("variable", ["CROSS_COMPILE=target-", "CC=target-gcc", "CFLAGS=-O0",
                                      "CPPFLAGS=-DNAME='\"a b\"'", "LDFLAGS=-s"])
def test_changed_variable_recompiles_once(tree, variable):
    tree.replace_program("target-gcc", 'exec gcc "$@"')
    tree.replace_program("target-pkg-config", 'exec pkg-config "$@"')
    outputs = [tree.run_make(*COMPILE_OBJECT, *variables).split()
               for variables in ([], [], [variable], [variable])]
    assert outputs == [["CC", "ink.c"], [], ["CC", "ink.c"], []]


def test_flags_reach_every_compiler_and_linker_command(tree):
    tree.replace_program("target-gcc", 'exec gcc "$@"')
    tree.replace_program("target-pkg-config", "echo -DFROM_PKG_CONFIG")
    output = tree.run_make("--dry-run", "epaperctl", CROSS_COMPILE="target-", CFLAGS="-DCFLAGS",
                           CPPFLAGS="-DCPPFLAGS", LDFLAGS="-Lldflags").replace("\\\n", "")
    commands = [line.split() for line in output.splitlines() if " -o " in line]
    # The generator of the tables runs on the build machine.
    generator, = (command for command in commands if command[0] == "cc")
    commands.remove(generator)
    assert "-DCFLAGS" not in generator
    assert {command[0] for command in commands} == {"target-gcc"}
    assert all("-DCFLAGS" in command and "-Werror" not in command for command in commands)
    assert all("-DCPPFLAGS" in command for command in commands if "-c" in command)
    links = [command for command in commands if not {"-c", "-r"} & {*command}]
    assert len(links) == 3 and all("-Lldflags" in link for link in links)
    # Only the worker does not link libdrm.
    assert all("-DFROM_PKG_CONFIG" in link for link in links
               if not any(word.endswith("/epaper-worker.new") for word in link))


def run_install_deps(tree, *arguments, foreign_architectures="", check=True):
    """Runs "make install-deps" with mocks of apt and dpkg, for an empty amd64 system."""
    shutil.copytree(ROOT / "tools/dev", tree.source / "tools/dev")
    tree.replace_program("id", "echo 0")
    tree.replace_program("apt-get", 'echo "apt-get $*"')
    tree.replace_program("dpkg-architecture", "echo arm64")
    tree.replace_program("dpkg", '[ "$1" = --print-architecture ] && echo amd64 || '
                         f"echo {foreign_architectures}")
    return tree.run_make("install-deps", *arguments, check=check, KERNEL="6.12.0-0-absent")


def test_install_deps_installs_tools_and_libraries(tree):
    output = run_install_deps(tree)
    command, = (line.split() for line in output.splitlines() if " install -y " in line)
    assert {"gcc", "pkgconf", "device-tree-compiler", "libdrm-dev", "libgif-dev"} <= {*command}
    assert "no headers for the running kernel, 6.12.0-0-absent" in output


def test_install_deps_installs_cross_packages(tree):
    output = run_install_deps(tree, "CROSS_COMPILE=aarch64-linux-gnu-",
                              foreign_architectures="arm64")
    assert {"crossbuild-essential-arm64", "pkgconf:arm64", "libdrm-dev:arm64"} <= {*output.split()}


def test_install_deps_does_not_add_architecture(tree):
    output = run_install_deps(tree, "CROSS_COMPILE=aarch64-linux-gnu-", check=False)
    assert "sudo dpkg --add-architecture arm64" in output and ":arm64" not in output
