# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The programs that a build runs, and the checks for missing dependencies.

ifeq ($(origin CC),default)
CC := $(if $(CROSS_COMPILE),$(CROSS_COMPILE)gcc,cc)
endif
# Compiles the programs that run during the build.
CC_FOR_BUILD ?= $(if $(CROSS_COMPILE)$(shell command -v cc),cc,$(CC))
# The host's pkg-config serves a cross build only if it has the target's search path.
PKG_CONFIG ?= $(if $(PKG_CONFIG_LIBDIR),,$(CROSS_COMPILE))pkg-config
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

# $(call check-command,COMMAND,NAME) is NAME if COMMAND fails, and otherwise empty.
check-command = $(shell $(1) >/dev/null 2>&1 || echo '$(2)')
check-program = $(call check-command,$(1) --version,$(or $(2),$(firstword $(1))))

# $(call report-missing,NAMES) stops make with one error, unless NAMES is empty.
report-missing = $(if $(strip $(1)),$(error Missing build dependencies: $(strip $(1)). \
	On Debian or Raspberry Pi OS, run 'make install-deps$(CROSS_COMPILE:%= CROSS_COMPILE=%)'))
