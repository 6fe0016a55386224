# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The library's build dependencies, each with its package from tools/install/libraries.list.

PKG_CONFIG_MODULES := libdrm:libdrm-dev lcms2:liblcms2-dev libjpeg:libjpeg-dev libpng:libpng-dev \
	libtiff-4:libtiff-dev
PLAIN_HEADERS := stdio.h:libc6-dev gif_lib.h:libgif-dev webp/demux.h:libwebp-dev

get-name = $(firstword $(subst :, ,$(1)))
format-entry = $(call get-name,$(1)) ($(lastword $(subst :, ,$(1))))

DEPENDENCY_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags \
	$(foreach entry,$(PKG_CONFIG_MODULES),$(call get-name,$(entry))) 2>/dev/null))

# libheif depends on video codecs, whose licences may exclude them from a system image.
ifeq ($(NO_LIBHEIF),1)
DEPENDENCY_CFLAGS += -DNO_LIBHEIF
else
PLAIN_HEADERS += libheif/heif.h:libheif-dev
endif

PREPROCESS = $(CC) $(CPPFLAGS) $(CFLAGS) -E -x c /dev/null

missing-modules = $(foreach entry,$(PKG_CONFIG_MODULES), \
	$(call check-command,$(PKG_CONFIG) --exists $(call get-name,$(entry)),$(call format-entry,$(entry))))

# If the compiler rejects the flags, report no header, so that its own error is shown.
missing-headers = $(if $(call check-command,$(PREPROCESS),failed),,$(foreach entry,$(PLAIN_HEADERS), \
	$(call check-command,$(PREPROCESS) -include $(call get-name,$(entry)),$(call format-entry,$(entry)))))

# ARCH does not select the compiler. A 64-bit Arm kernel may run 32-bit programs.
check-architecture = $(if $(filter arm arm64,$(ARCH)), \
	$(if $(filter arm% aarch64%,$(shell $(CC) $(CFLAGS) -dumpmachine)),, \
	$(error ARCH=$(ARCH), but $(CC) does not compile for Arm. Set CROSS_COMPILE or CC)))

check-dependencies = $(call report-missing, \
	$(call check-program,$(PYTHON)) \
	$(if $(CROSS_COMPILE),$(call check-program,$(CC_FOR_BUILD))) \
	$(or $(call check-program,$(CC)),$(missing-headers)) \
	$(or $(call check-program,$(PKG_CONFIG),$(PKG_CONFIG) (pkgconf)),$(missing-modules))) \
	$(check-architecture)
