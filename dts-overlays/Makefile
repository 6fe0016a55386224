# SPDX-License-Identifier: GPL-2.0-only

include ../tools/toolchain.mk

LIST	:= ../panels.tsv
ROWS	:= $(shell $(PYTHON) ../tools/install/panel_list.py $(LIST) \
	'%(name)s:%(vendor)s:%(driver)s:%(busy)s:%(selects)s:%(like)s:%(max_vcom)s' \
	$(if $(call check-program,$(PYTHON)),2>/dev/null))
PANELS	:= $(foreach row,$(ROWS),$(firstword $(subst :, ,$(row))))
DTBOS	:= $(PANELS:%=epaper-%.dtbo)
# generic-BUSY-SELECTS.dtbo is for described panels; epaper-setup sets its compatible.
GENERIC	:= $(foreach busy,high low,generic-$(busy)-1.dtbo generic-$(busy)-2.dtbo)
DTC	?= dtc
# An overlay does not depend on the architecture, so use the host's preprocessor.
ifeq ($(origin CPP),default)
CPP	:= cpp
endif

# $(call column,N) is the Nth of the columns above, for the panel that is being built.
column = $(word $(1),$(subst :, ,$(filter $*:%,$(ROWS))))
defines = -DCOMPATIBLE=\"$(call column,2),$*\" -DDRIVER_$(call column,3) -DBUSY_$(call column,4) \
	$(if $(filter 2,$(call column,5)),-DTWO_SELECTS) \
	$(if $(filter 0,$(call column,7)),,-DVCOM) \
	$(if $(filter adafruit,$(call column,2)),-DADAFRUIT) \
	$(if $(filter -,$(call column,6)),,-DLIKE=\"$(call column,2),$(call column,6)\")
board = $(if $(filter inky-% bonnet-% thinkink-%,$(1)),-DINKY \
	$(if $(findstring -impression-,$(1)),-DIMPRESSION) \
	$(if $(findstring -spectra,$(1)),-DSPECTRA) $(if $(findstring -13in3,$(1)),-DLARGE))
touch = $(if $(filter epd2in13-v2 epd2in13-v3 epd2in13-v4 epd2in9-v2,$(1)), \
	-DTOUCH -DTOUCH_$(subst -,_,$(1)))

all: check-tools $(DTBOS) $(GENERIC)

check-tools:
	@:$(call report-missing,$(call check-program,$(PYTHON)) $(call check-program,$(CPP)) \
		$(call check-program,$(DTC),$(DTC) (device-tree-compiler)))

# $(call compile,DEFINES)
# No -@: the labels are private, and a base tree would keep them after an unload.
compile = echo '  DTC     $@' && $(CPP) -nostdinc -undef -P -x assembler-with-cpp $(1) $< | \
	$(DTC) -Wno-unit_address_vs_reg -Wno-unique_unit_address -I dts -O dtb -o $@.$$$$ - && \
	mv $@.$$$$ $@

$(DTBOS): epaper-%.dtbo: epaper.dtso touch.dtsi $(LIST) Makefile | check-tools
	@$(call compile,$(defines) $(call board,$*) $(call touch,$*))

$(GENERIC): generic-%.dtbo: epaper.dtso Makefile | check-tools
	@$(call compile,-DCOMPATIBLE=\"\" -DGENERIC -DVCOM -DBUSY_$(firstword $(subst -, ,$*)) \
		$(if $(filter %-2,$*),-DTWO_SELECTS))

clean:
	rm -f *.dtbo

.PHONY: all check-tools clean
