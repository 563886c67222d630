/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A panel with no TCON, whose pull-down rails are on GPIOs.
 */
#ifndef EVENWEAR_SIM_GPIO_RAILS_H
#define EVENWEAR_SIM_GPIO_RAILS_H

extern const struct sim_chip_type sim_gpio_rails_chip;

#endif /* EVENWEAR_SIM_GPIO_RAILS_H */
