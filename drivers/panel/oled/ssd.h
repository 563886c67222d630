/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What Solomon Systech's SSD1351 and SSD1322 have in common.
 */
#ifndef EVENWEAR_SSD_H
#define EVENWEAR_SSD_H

#include <linux/bits.h>

#include "oled.h"

#define SSD_SET_COLUMNS		  0x15
#define SSD_WRITE_RAM		  0x5c
#define SSD_SET_ROWS		  0x75
#define SSD_REMAP		  0xa0
#define SSD_REMAP_COM_REVERSE	  BIT(4)
#define SSD_START_LINE		  0xa1
#define SSD_DISPLAY_OFFSET	  0xa2
#define SSD_NORMAL_DISPLAY	  0xa6
#define SSD_FUNCTION		  0xab
#define SSD_FUNCTION_INTERNAL_VDD BIT(0)
#define SSD_DISPLAY_OFF		  0xae
#define SSD_DISPLAY_ON		  0xaf
#define SSD_PHASE_LENGTHS	  0xb1
#define SSD_CLOCK		  0xb3
#define SSD_SEGMENT_LOW_VOLTAGE	  0xb4
#define SSD_GPIO		  0xb5
#define SSD_SECOND_PRECHARGE	  0xb6
#define SSD_GREY_TABLE		  0xb8
#define SSD_PRECHARGE_VOLTAGE	  0xbb
#define SSD_VCOMH		  0xbe
#define SSD_CONTRAST		  0xc1
#define SSD_MASTER_CONTRAST	  0xc7
#define SSD_MUX_RATIO		  0xca
#define SSD_LOCK		  0xfd
#define SSD_LOCK_OPEN		  0x12

#define SSD_RAM_HEIGHT 128
/* A guess, which the core reports as one. Modules' data sheets give up to ten times this. */
#define SSD_HALF_LIFE_HOURS 10000

#define SSD_RAILS            \
	{                    \
		"vci", "vcc" \
	}

/*
 * VDD takes 1 ms to follow VCI. Reset must then be low for 100 us, also before
 * VCC rises, and the first command comes 300 ms after VCI.
 */
#define SSD_DELAYS                                                   \
	{                                                            \
		.rail_us = 1100, .reset_us = 100, .ready_us = 300000 \
	}

struct ssd_command {
	u8 command;
	u8 count;
	u8 parameters[3];
};

int ssd_send(struct oled *oled, const struct ssd_command *commands, size_t count);
int ssd_set_linear_greys(struct oled *oled, u8 clocks_per_level);
int ssd_open_window(struct oled *oled, const struct drm_rect *window);
int ssd_start(struct oled *oled);
int ssd_stop(struct oled *oled);
int ssd_set_brightness(struct oled *oled, u32 level);
u32 ssd_current_ppm(const struct oled *oled, u32 level);

#endif /* EVENWEAR_SSD_H */
