// SPDX-License-Identifier: GPL-2.0-only
/*
 * The OLED controllers that a simulated board can have.
 */
#include "model.h"

const struct sim_chip_type *const sim_oled_chips[] = {
	&sim_ssd1322, &sim_ssd1351, &sim_dcs_spi, &sim_dcs_dsi, NULL,
};
