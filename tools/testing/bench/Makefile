# SPDX-License-Identifier: GPL-2.0-only

TOP	:= ../../..
O	?= $(TOP)/build/bench
DRIVER	:= $(TOP)/drivers/gpu/drm/epaper
TESTS	:= $(TOP)/tools/testing/selftests/epaper
LIVE	:= $(TOP)/tools/emulator/live
PKG_CONFIG ?= pkg-config

# The kernel's compiler flags that affect code generation
KERNEL_CFLAGS := -std=gnu11 -O2 -mgeneral-regs-only -fno-strict-aliasing -fno-strict-overflow \
	-fno-delete-null-pointer-checks -fconserve-stack -fstack-protector-strong -fno-PIE -no-pie

$(O)/guest $(O)/commit_formats: $(O)/%: %.c $(wildcard $(TESTS)/lib/*.[ch]) $(LIVE)/client.c
	$(CC) -std=gnu2x -O2 -Wall -Werror -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -pthread \
		-I$(TESTS)/lib -I$(LIVE) -o $@ $(filter %.c,$^) \
		$(shell $(PKG_CONFIG) --cflags --libs libdrm)

$(O)/convert: convert.c $(O)/kernel_mono.h $(wildcard $(DRIVER)/frame/*.[ch])
	$(MAKE) -C $(TOP)/tools/testing/host/driver O=$(abspath $(O)) headers
	$(CC) $(KERNEL_CFLAGS) -Wall -Werror -I$(O) -I$(TOP)/tools/epaper-panel \
		-I$(DRIVER) -o $@ $(filter %.c,$^)

$(O)/show_from_memory: show_from_memory.c $(TOP)/build/epaperctl/libepaper.so.1
	$(CC) -std=gnu2x -O2 -Wall -Werror -I$(TOP)/tools/libepaper/api -o $@ $^

$(O)/kernel_mono.h:
	mkdir -p $(O)
	source=$$($(TOP)/tools/vm/source drivers/gpu/drm/drm_format_helper.c) && \
	sed -nE '/^static void drm_fb_(xrgb8888_to_gray8|gray8_to_mono)_line/,/^}/p' $$source >$@
