# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Builds the shared library, a relocatable object of it for the command, and epaper-worker,
# in $(O). Set TOP and O first.

include $(TOP)/tools/toolchain.mk

CFLAGS ?= -O2 -g

VERSION := $(shell sed -n '1s/.*(\(.*\)).*/\1/p' $(TOP)/debian/changelog)
API := $(TOP)/tools/libepaper/api
list-directories = $(patsubst %/,%,$(wildcard $(addprefix $(TOP)/tools/libepaper/,$(1))))
WORKER_DIRECTORIES := $(call list-directories,base/ render/ render/*/)
DIRECTORIES := $(WORKER_DIRECTORIES) $(call list-directories,device/ device/*/ slideshow/)

include $(TOP)/tools/libepaper/dependencies.mk

# Only libdrm is linked. The others are loaded when an image needs them.
LIBS := $(shell $(PKG_CONFIG) --libs libdrm 2>/dev/null) -lm
DIALECT := -std=gnu2x -Wall -Wextra -Wmissing-prototypes -Wno-missing-field-initializers \
	-Wno-unused-parameter -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64
# With any other TLS model, glibc allocates thread-local variables lazily and aborts on failure.
# At -O2, GCC vectorises a loop over a row of pixels only with an explicit -ftree-vectorize.
FLAGS := $(DIALECT) -ftls-model=initial-exec -ftree-vectorize -fPIC -fvisibility=hidden \
	-DVERSION='"$(VERSION)"' -I$(O) \
	$(addprefix -I$(TOP)/tools/libepaper/,base device slideshow render) \
	$(DEPENDENCY_CFLAGS)
HEADERS := $(wildcard $(DIRECTORIES:=/*.h)) $(API)/epaper.h
objects = $(filter-out %/worker_main.o %/interpose.o,$(patsubst %.c,$(O)/%.o,$(notdir $(wildcard $(1:=/*.c)))))
LIBRARY_OBJECTS := $(call objects,$(API) $(DIRECTORIES)) $(O)/tables.o

# An ABI break requires a new number, here and in the directory libepaper1 of epaper-worker.
SONAME := libepaper.so.1

vpath %.c $(DIRECTORIES) $(API)

$(O)/$(SONAME): $(LIBRARY_OBJECTS) $(API)/epaper.map | $(O)/epaper-worker
	@echo "  LD      $(@F)"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME),-z,defs \
		-Wl,--version-script,$(API)/epaper.map -o $@.new $(filter %.o,$^) $(LIBS)
	@mv $@.new $@

$(O)/epaper-worker: $(O)/worker_main.o $(O)/interpose.o $(O)/tables.o \
		$(call objects,$(WORKER_DIRECTORIES))
	@echo "  LD      $(@F)"
	@$(CC) $(CFLAGS) $(LDFLAGS) -rdynamic -o $@.new $^ -lm
	@mv $@.new $@

# Only the symbols of epaper.h are global, as in the shared library.
$(O)/libepaper.o: $(LIBRARY_OBJECTS) | $(O)/epaper-worker
	@$(CC) $(CFLAGS) -r -nostdlib $(if $(filter -flto%,$(CFLAGS)),-flinker-output=nolto-rel) -o $@ $^
	@$$($(CC) -print-prog-name=objcopy) --localize-hidden $@

$(call objects,$(API)): $(wildcard $(API)/*.h)

# All objects depend on this file, which is rewritten when the compiler or a flag changes.
BUILD_FLAGS := $(strip $(CC) $(DIALECT) $(DEPENDENCY_CFLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(ARCH))
ifneq ($(BUILD_FLAGS),$(strip $(file <$(O)/build-flags)))
.PHONY: $(O)/build-flags
endif
$(O)/build-flags: | $(O)
	@:$(check-dependencies)
	@printf '%s\n' '$(subst ','\'',$(BUILD_FLAGS))' >$@

$(O)/%.o: %.c $(HEADERS) $(TOP)/debian/changelog $(O)/build-flags
	@echo "  CC      $(<F)"
	@$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

RENDER := $(TOP)/tools/libepaper/render
GENERATOR_SOURCES := $(wildcard $(RENDER)/quantize/generator/*.c) \
	$(addprefix $(RENDER)/,quantize/gamut.c quantize/nominal.c quantize/palette.c ink.c \
		ink_colours.c ../base/error.c ../base/string_util.c)

$(O)/generate-tables: $(GENERATOR_SOURCES) $(wildcard $(RENDER)/*.h $(RENDER)/quantize/*.h) | $(O)
	@echo "  HOSTCC  $(@F)"
	@$(CC_FOR_BUILD) $(DIALECT) -O2 -I$(RENDER) -I$(RENDER)/../base -o $@ $(GENERATOR_SOURCES) -lm

$(O)/tables.c: $(O)/generate-tables
	@$< >$@

$(O)/tables.o: $(O)/tables.c $(O)/build-flags
	@echo "  CC      $(<F)"
	@$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(O)/panels.o: $(O)/panel-table.h

$(O)/panel-table.h: $(TOP)/panels.tsv | $(O)/build-flags
	@$(PYTHON) $(TOP)/tools/install/panel_list.py $< >$@ \
		'{ "%(name)s", "%(driver)s", %(width)s, %(height)s, "%(inks)s", "%(modes)s", "%(description)s", %(inches)s, "%(quirks)s" },'

$(O)/compatible_util.o: $(O)/controller-table.h

$(O)/controller-table.h: $(TOP)/controllers.tsv | $(O)/build-flags
	@$(PYTHON) $(TOP)/tools/install/panel_list.py $< >$@ '{ "%(vendor)s,%(name)s", "%(driver)s" },'

$(O):
	@mkdir -p $@

.DELETE_ON_ERROR:
