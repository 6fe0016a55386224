# SPDX-License-Identifier: GPL-2.0-only
#
# Links the drivers' tables and validator, built against host_kernel.h, into epaper-panel.

TOP := ../..
O ?= $(TOP)/build/epaper-panel
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

include $(TOP)/tools/toolchain.mk

VERSION := $(shell sed -n '1s/.*(\(.*\)).*/\1/p' $(TOP)/debian/changelog)
DRIVER := $(TOP)/drivers/gpu/drm/epaper
BASE := $(TOP)/tools/libepaper/base
# Programs may share $(O).
BUILD := $(O)/panel-objects

DRIVER_SOURCES := $(filter-out %.mod.c, \
	$(wildcard $(addprefix $(DRIVER)/,controllers/*.c controllers/*/*.c frame/*.c)))
DRIVER_HEADERS := $(wildcard $(addprefix $(DRIVER)/,*.h bus/*.h controllers/*.h controllers/*/*.h \
	frame/*.h))
# Each kernel header that those files include is generated as a wrapper of host_kernel.h.
KERNEL_HEADERS := $(addprefix $(BUILD)/include/,$(sort $(shell \
	sed -nE 's/^.include <((linux|drm)\/.*)>/\1/p' $(DRIVER_SOURCES) $(DRIVER_HEADERS))))

objects = $(patsubst %.c,$(BUILD)/%.o,$(notdir $(1)))
DRIVER_OBJECTS := $(call objects,$(DRIVER_SOURCES))
TOOL_OBJECTS := $(call objects,$(filter-out main.c,$(wildcard *.c)))
LIBC_OBJECTS := $(call objects,main.c $(filter-out %/compatible_util.c,$(wildcard $(BASE)/*.c)))
vpath %.c $(sort $(dir $(DRIVER_SOURCES))) $(BASE)

DIALECT := -std=gnu2x -Wall -Wextra -Wmissing-prototypes -Wno-missing-field-initializers \
	-Wno-unused-parameter -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64
KERNEL_FLAGS := -I. -I$(BUILD)/include -I$(DRIVER)

$(O)/epaper-panel: $(DRIVER_OBJECTS) $(TOOL_OBJECTS) $(LIBC_OBJECTS)
	@echo "  LD      $(@F)"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@.$$$$ $^ -lm && mv $@.$$$$ $@

install: $(O)/epaper-panel
	install -D -t $(DESTDIR)$(PREFIX)/bin $<
	mkdir -p $(DESTDIR)$(PREFIX)/share/man/man1
	sed 's/@VERSION@/$(VERSION)/' epaper-panel.1 >$(DESTDIR)$(PREFIX)/share/man/man1/epaper-panel.1

# The standard that kbuild sets
$(DRIVER_OBJECTS): FLAGS := -std=gnu11 -Wall -include no-bus.h $(KERNEL_FLAGS)
$(TOOL_OBJECTS): FLAGS := $(DIALECT) -Wno-sign-compare $(KERNEL_FLAGS)
$(LIBC_OBJECTS): FLAGS := $(DIALECT) -I$(BASE) -I$(BUILD)

$(DRIVER_OBJECTS) $(TOOL_OBJECTS): $(DRIVER_HEADERS) | $(KERNEL_HEADERS)
$(DRIVER_OBJECTS): $(BUILD)/include/no-bus.h
$(LIBC_OBJECTS): $(wildcard $(BASE)/*.h)
$(BUILD)/main.o: $(BUILD)/alias-table.h

$(BUILD)/%.o: %.c $(wildcard *.h) $(BUILD)/build-flags
	@echo "  CC      $(<F)"
	@$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(KERNEL_HEADERS):
	@mkdir -p $(@D)
	@printf '#include "host_kernel.h"\n#define EXPORT_SYMBOL_GPL(symbol)\n' >$@

# The tool never drives a panel. As weak symbols, the functions for that need no definition.
$(BUILD)/include/no-bus.h: $(DRIVER)/bus/epaper_bus.h
	@mkdir -p $(@D)
	@{ sed -nE 's/^[a-z].*(epaper_bus_[a-z_]+)\(.*/\1/p' $<; echo crc_itu_t; } | \
		sed 's/^/#pragma weak /' >$@

$(BUILD)/alias-table.h: $(TOP)/panels.tsv $(BUILD)/build-flags
	@$(PYTHON) -B $(TOP)/tools/install/panel_list.py $< '{ "%(name)s", "%(like)s" },' >$@

# All objects depend on this file, which is rewritten when the compiler or a flag changes.
BUILD_FLAGS := $(strip $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS))
ifneq ($(BUILD_FLAGS),$(strip $(file <$(BUILD)/build-flags)))
.PHONY: $(BUILD)/build-flags
endif
$(BUILD)/build-flags:
	@:$(call report-missing,$(call check-program,$(CC)) $(call check-program,$(PYTHON)))
	@mkdir -p $(@D)
	@printf '%s\n' '$(subst ','\'',$(BUILD_FLAGS))' >$@

.PHONY: install
.DELETE_ON_ERROR:
