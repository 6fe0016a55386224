# SPDX-License-Identifier: GPL-2.0-only
#
# The install rules for each part. The script "install", debian/rules and packagers use them.

TOP := ../..
include $(TOP)/tools/toolchain.mk

PREFIX ?= /usr/local
SYSTEM ?= $(PREFIX)/lib
O ?= $(TOP)/build/epaperctl
PANEL_O := $(dir $(O))epaper-panel

VERSION := $(shell sed -n '1s/.*(\(.*\)).*/\1/p' $(TOP)/debian/changelog)
list-panels = $(shell $(PYTHON) panel_list.py $(TOP)/panels.tsv '$(1)')
DRIVERS := $(sort $(call list-panels,%(driver)s))
COMPATIBLES := $(shell $(PYTHON) panel_list.py $(TOP)/controllers.tsv '%(vendor)s,%(name)s')
OVERLAYS = $(call list-panels,$(TOP)/dts-overlays/epaper-%(name)s.dtbo)

SETUP_MODULES := board bootconfig choose configfile descriptions explain fdt files inky_eeprom \
	other_overlays overlay overlay_source panel_list partition pin_conflicts system vcom

SHARE := $(DESTDIR)$(PREFIX)/share
SOURCE := $(DESTDIR)/usr/src/epaper-$(VERSION)
UNITS := $(DESTDIR)$(SYSTEM)/systemd/system
HOOKS := $(DESTDIR)/usr/share/initramfs-tools/hooks
DATA := install -D -m 644

# $(call install-template,TEMPLATE,DIRECTORY)
install-template = mkdir -p $(2) && \
	sed -e 's|@BINDIR@|$(PREFIX)/bin|' -e 's|@VERSION@|$(VERSION)|' \
	-e 's|@SBINDIR@|$(PREFIX)/sbin|' -e 's|@DRIVERS@|$(DRIVERS)|' \
	-e 's/@COMPATIBLES@/$(subst $() ,|,$(COMPATIBLES))/' $(1) >$(2)/$(notdir $(1))

build: panel-tool
	$(MAKE) -C $(TOP)/tools/epaperctl O=$(O)

overlays:
	$(MAKE) -C $(TOP)/dts-overlays

# Concurrent installations may share $(PANEL_O). With -j, the order keeps the compiler's
# output from burying the error for a missing dtc.
panel-tool: overlays
	mkdir -p $(PANEL_O)
	flock $(PANEL_O).lock $(MAKE) -C $(TOP)/tools/epaper-panel O=$(PANEL_O)

tools: command rules setup

command: build
	install -D -t $(DESTDIR)$(PREFIX)/bin $(O)/epaperctl
	install -D -t $(DESTDIR)$(PREFIX)/libexec/epaper $(O)/epaper-worker
# Cron's PATH is /usr/bin:/bin.
ifeq ($(PREFIX),/usr/local)
	mkdir -p $(DESTDIR)/usr/bin
	ln -sf ../local/bin/epaperctl $(DESTDIR)/usr/bin/
endif
	$(DATA) $(O)/completion.bash $(SHARE)/bash-completion/completions/epaperctl
	$(call install-template,$(O)/epaperctl.1,$(SHARE)/man/man1)

library: build
	$(MAKE) -C $(TOP)/tools/libepaper O=$(O) install

python:
	$(MAKE) -C $(TOP)/tools/python O=$(O)/python install

setup: panel-tool
	install -D -t $(SHARE)/epaper epaper-setup
	mkdir -p $(DESTDIR)$(PREFIX)/sbin
	ln -sf ../share/epaper/epaper-setup $(DESTDIR)$(PREFIX)/sbin/
	$(DATA) -t $(SHARE)/epaper $(SETUP_MODULES:=.py) $(TOP)/panels.tsv
	$(MAKE) -C $(TOP)/tools/epaperctl PREFIX=$(PREFIX) install-search
	$(MAKE) -C $(TOP)/tools/epaper-panel O=$(PANEL_O) PREFIX=$(PREFIX) install
	$(DATA) -t $(SHARE)/epaper/overlays $(OVERLAYS) $(TOP)/dts-overlays/README
	$(DATA) -t $(SHARE)/epaper/templates $(TOP)/dts-overlays/generic-*.dtbo
	$(call install-template,epaper-setup.8,$(SHARE)/man/man8)

rules:
	$(call install-template,72-epaper.rules,$(DESTDIR)$(SYSTEM)/udev/rules.d)
	$(foreach unit,$(wildcard *.service),$(call install-template,$(unit),$(UNITS)) &&) true
	mkdir -p $(UNITS)/sysinit.target.wants
	ln -sf ../epaper-park.service $(UNITS)/sysinit.target.wants/

initramfs:
	$(call install-template,initramfs-hook,$(HOOKS))
	mv $(HOOKS)/initramfs-hook $(HOOKS)/epaper
	chmod 755 $(HOOKS)/epaper
	$(DATA) -t $(DESTDIR)/usr/lib/dracut/dracut.conf.d 50-epaper.conf

dkms: initramfs
	$(call install-template,$(TOP)/dkms.conf,$(SOURCE))
	cd $(TOP) && find Kbuild drivers -regextype egrep -regex '.*(\.[ch]|\.mk|Kbuild|Makefile)' \
		! -name '*.mod.c' -exec $(DATA) {} $(SOURCE)/{} \;

.PHONY: build overlays panel-tool tools command library python setup rules initramfs dkms
