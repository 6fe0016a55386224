// SPDX-License-Identifier: GPL-2.0-only
/*
 * A missing or invalid property fails the probe, with a message that names the property.
 */

#include "lib/harness.h"

FIXTURE(invalid) {
	struct panel panel;
};

FIXTURE_VARIANT(invalid) {
	const char *spec, *property;
};

#define INVALID(label, spec, property) FIXTURE_VARIANT_ADD(invalid, label) { PANEL(spec), property }

INVALID(no_reset, "epd2in13-v4,drop:reset-gpios", "reset-gpios");
INVALID(busy_phandle, "epd2in13-v4,set:busy-gpios=9999", "busy-gpios");
INVALID(unsupported_gray_fix, "epd4in2,gray_fix", "floating-end-voltage");
INVALID(reset_phandle, "epd2in13-v4,set:reset-gpios=9999", "reset-gpios");
INVALID(dc_phandle, "epd2in13-v4,set:dc-gpios=9999", "dc-gpios");
INVALID(shared_gpio, "epd2in13-v4,dc=17", "-gpios");
INVALID(missing_chip_select, "epd10in85,set:reg=0", "two chip selects");
INVALID(dual_cs_without_dc, "epd10in85,no_dc", "dc-gpios");
INVALID(reset_too_long, "epd2in13-v4,set:reset-assert-ms=1001", "reset-assert-ms");
INVALID(spi_mode, "epd2in13-v4,set:spi-cpha=1", "spi-cpha");
INVALID(spi_3wire_without_dc, "epd2in13-v4,no_dc,spi-3wire", "spi-3wire");
INVALID(rotation_45, "epd2in13-v4,rotate=45", "rotation");
INVALID(rotation_360, "epd2in13-v4,rotate=360", "rotation");
INVALID(unknown_border, "epd2in13-v4,border=pink", "border-ink");
INVALID(unsupported_border, "epd2in13-v4,border=red", "border-ink");
INVALID(vcom_too_low, "er-epd075-1r,vcom=50", "vcom-millivolt");
INVALID(vcom_too_high, "er-epd075-1r,vcom=4050", "vcom-millivolt");
INVALID(vcom_above_controller_max, "er-epd027-2r,vcom=3050", "vcom-millivolt");
INVALID(vcom_between_steps, "er-epd075-1r,vcom=1520", "vcom-millivolt");
INVALID(solomon_vcom_too_low, "waa0290a2ada8nxx000,vcom=150", "vcom-millivolt");
INVALID(cable_vcom_too_low, "it8951-6in0,vcom=-0.1", "vcom-label");
INVALID(cable_vcom_too_high, "it8951-6in0,vcom=-5.01", "vcom-label");
INVALID(cable_vcom_without_point, "it8951-6in0,vcom=15", "vcom-label");
INVALID(cable_vcom_double_sign, "it8951-6in0,vcom=--1.5", "vcom-label");
INVALID(no_ready_line, "it8951-6in0,drop:busy-gpios", "busy-gpios");
INVALID(zero_frame_rate, "er-epd075-1r,frame_rate=0", "frame-rate-hz");
INVALID(unknown_frame_rate, "er-epd075-1r,frame_rate=51", "frame-rate-hz");

FIXTURE_SETUP(invalid)
{
	panel_find(&self->panel, variant->spec);
	self->panel.expects_errors = true;
}

FIXTURE_TEARDOWN(invalid)
{
	panel_close(&self->panel);
}

TEST_F_TIMEOUT(invalid, probe_error_names_property, PANEL_TEST_TIMEOUT_S)
{
	struct panel *panel = &self->panel;

	EXPECT_NE(0, panel_try_bind(panel));
	EXPECT_GE(count_log_lines(panel, variant->property), 1)
		TH_LOG("kernel log:\n%s", read_kernel_log(panel));
	EXPECT_EQ(0, get_emulator_stat(panel, "messages"));
}

TEST_HARNESS_MAIN
