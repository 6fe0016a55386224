#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Install the staged udev rules, and run the tests beside this file.
set -e

cp -R staged/usr/local /usr/
mkdir -p /usr/local/bin
ln -sf /usr/bin/epaperctl /usr/bin/epaper-panel /usr/local/bin/
mkdir -p /dev/pts
mount -t devpts devpts /dev/pts
udevadm control --reload
udevadm trigger --action=add --subsystem-match=spi --subsystem-match=drm --subsystem-match=graphics \
	--subsystem-match=input
udevadm settle
export PYTEST_DISABLE_PLUGIN_AUTOLOAD=1
exec python3 -m pytest -v --tb=short -p no:cacheprovider --junit-xml=/run/epaper-live/junit.xml \
	guest "$@"
