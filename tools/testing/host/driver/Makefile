# SPDX-License-Identifier: GPL-2.0-only
# Builds the driver's portable files for the host, under ASan and UBSan.

ROOT	:= ../../../..
SRC	:= $(ROOT)/drivers/gpu/drm/epaper
TOOL	:= $(ROOT)/tools/epaper-panel
O	?= $(ROOT)/build/host-driver

HEADERS	:= $(addprefix $(O)/linux/,$(addsuffix .h,bitops crc-itu-t device err export kernel \
	math64 mod_devicetable module property spi/spi string swab time64 types)) \
	$(O)/drm/drm_rect.h
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
# The standard that kbuild sets for these files
CFLAGS	:= -std=gnu11 -O1 -g -Wall -Werror $(SANITIZERS)
CPPFLAGS := -D_GNU_SOURCE -I$(O) -I. -I$(TOOL) -I$(SRC) -I$(ROOT)/tools/emulator

include $(ROOT)/tools/emulator/library.mk

FRAME	:= $(wildcard $(SRC)/frame/*.c)
POLICY	:= $(SRC)/refresh/epaper_policy.c $(SRC)/refresh/epaper_ghosting.c

PROGRAMS := $(addprefix $(O)/,drive $(basename $(wildcard *_properties.c)))

all: $(PROGRAMS)
headers: $(HEADERS)

$(O)/drive: drive.c $(POLICY) $(O)/controllers.o
$(O)/description_properties: description_properties.c $(O)/controllers.o \
	$(filter-out %/main.c,$(wildcard $(TOOL)/*.c))
$(O)/it8951_properties: it8951_properties.c model_bus.c $(FRAME) \
	$(SRC)/controllers/it8951/it8951.c $(SRC)/controllers/it8951/spi16.c \
	$(SRC)/controllers/common/epaper_controller.c $(O)/emulator.o
$(O)/convert_properties: convert_properties.c $(FRAME)
$(O)/damage_properties: damage_properties.c $(FRAME)
$(O)/format_properties: format_properties.c $(FRAME)
$(O)/policy_properties: policy_properties.c $(POLICY)
$(O)/burst_properties: burst_properties.c $(POLICY)

# Each implements one bus protocol; the other protocol's functions are never called.
$(O)/drive $(O)/description_properties $(O)/it8951_properties: \
	LDFLAGS := -no-pie -Wl,--unresolved-symbols=ignore-in-object-files

$(PROGRAMS) $(O)/controllers.o: $(HEADERS) \
	$(wildcard *.h $(TOOL)/*.h $(SRC)/*.h $(SRC)/*/*.h $(SRC)/*/*/*.h)

$(PROGRAMS):
	$(CC) $(CPPFLAGS) $(CFLAGS) -o $@.$$$$ $(filter %.c %.o,$^) $(LDFLAGS) && mv $@.$$$$ $@

$(O)/controllers.o: trace_bus.c $(FRAME) \
		$(filter-out %.mod.c,$(wildcard $(SRC)/controllers/*.c $(SRC)/controllers/*/*.c))
	$(CC) $(CPPFLAGS) $(CFLAGS) -r -o $@.$$$$ $(filter %.c,$^) && mv $@.$$$$ $@

$(O)/emulator.o: $(EMULATOR_SOURCES) $(EMULATOR_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(EMULATOR_CFLAGS) -O2 -r -o $@ $(EMULATOR_SOURCES)

$(HEADERS):
	@mkdir -p $(@D)
	@printf '#include "host_kernel.h"\n#define EXPORT_SYMBOL_GPL(symbol)\n' >$@

.PHONY: all headers
