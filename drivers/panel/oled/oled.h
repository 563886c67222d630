/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An OLED with its own RAM, for which this driver is also the DRM device.
 *
 * kms.c copies the framebuffer into the picture. frame.c renders that and sends
 * what changed through bus.c. oled.c ties a chip to the core. Each chip has a
 * file, and each bus a module, for which see bus.h.
 */
#ifndef EVENWEAR_OLED_H
#define EVENWEAR_OLED_H

#include <linux/mutex.h>

#include "bus.h"
#include "dcs.h"
#include "render.h"

struct drm_device;
struct drm_file;
struct drm_gem_object;
struct drm_mode_create_dumb;
struct oled;

/**
 * struct oled_ram - a controller's RAM, in pixels
 * @width: columns that it can address
 * @height: rows
 * @align_x: a window starts and ends on multiples of this many columns
 * @align_y: and rows
 */
struct oled_ram {
	u32 width;
	u32 height;
	u32 align_x;
	u32 align_y;
};

/**
 * struct oled_chip - a kind of controller
 * @controller: what the core needs to know, less what the probe fills in
 * @ram: its RAM, unless @init finds otherwise
 * @centred: the glass is usually wired to the middle columns
 * @last_rows: and to the last rows
 * @format: its pixels, unless @init chooses
 * @gamma_milli: its light goes as the level to this power; 0 if that is the
 *	glass's own gamma
 * @full_contrast: on an SSD chip, that of each channel at full brightness
 * @init: optional; reads the chip's own properties at probe
 * @configure: as in &struct evenwear_ops
 * @open_window: data that follow fill this part of the RAM, row by row
 * @start: lights the panel
 * @stop: as in &struct evenwear_ops
 * @set_brightness: likewise
 * @current_ppm: the scale on the pixels' current that @set_brightness sets
 */
struct oled_chip {
	struct evenwear_controller controller;
	struct oled_ram ram;
	bool centred;
	bool last_rows;
	enum render_format format;
	u32 gamma_milli;
	u8 full_contrast[3];
	int (*init)(struct oled *oled);
	int (*configure)(struct oled *oled);
	int (*open_window)(struct oled *oled, const struct drm_rect *window);
	int (*start)(struct oled *oled);
	int (*stop)(struct oled *oled);
	int (*set_brightness)(struct oled *oled, u32 level);
	u32 (*current_ppm)(const struct oled *oled, u32 level);
};

/**
 * struct oled - one panel
 * @ew: the core's side
 * @chip: its controller
 * @controller: what the core is told of that chip on this bus
 * @bus: the way there
 * @dcs: for DCS chips
 * @ram: its RAM
 * @mirrored: the glass starts at an SSD1322's last segment
 * @column_offset: where in the RAM the glass starts
 * @row_offset: likewise
 * @fbdev_format: the fourcc of the fbdev
 * @picture_lock: for @picture and @changed; taken inside the panel's lock
 * @picture: XRGB8888, already rotated to lie as the glass does
 * @changed: the part of @picture that has not been rendered
 * @render: how to render it
 * @wanted: what the glass's part of the RAM should hold
 * @sent: what it holds, unless @stale
 * @stale: what it holds is unknown
 * @failing: the last update failed, and the log says so
 *
 * The panel's lock covers all else that changes.
 */
struct oled {
	struct evenwear *ew;
	const struct oled_chip *chip;
	struct evenwear_controller controller;
	struct oled_bus bus;
	struct evenwear_dcs dcs;
	struct oled_ram ram;
	bool mirrored;
	u32 column_offset;
	u32 row_offset;
	u32 fbdev_format;
	struct mutex picture_lock; /* see above */
	u32 *picture;
	struct drm_rect changed;
	struct render render;
	u8 *wanted;
	u8 *sent;
	bool stale;
	bool failing;
};

/* buffer.c */
struct drm_gem_object *oled_buffer_alloc(struct drm_device *drm, size_t size);
int oled_buffer_create_dumb(struct drm_file *file, struct drm_device *drm,
			    struct drm_mode_create_dumb *args);

/* bus.c. Data are queued, and go out in full transfers or at oled_bus_flush(). */
int oled_bus_init(struct oled_bus *bus, struct device *dev, const struct oled_bus_ops *ops,
		  size_t pixel_bytes);
int oled_bus_command(struct oled_bus *bus, u8 command, const u8 *parameters, size_t count);
int oled_bus_data(struct oled_bus *bus, const u8 *data, size_t count);
int oled_bus_flush(struct oled_bus *bus);

/* fbdev.c */
int oled_fbdev_init(struct oled *oled);
void oled_fbdev_register(struct oled *oled, struct drm_device *drm);

/* frame.c */
int oled_frame_init(struct oled *oled);
/* These two need the panel's lock. */
int oled_frame_redraw(struct oled *oled);
int oled_frame_clear_ram(struct oled *oled);
/* Needs the picture's lock. Takes one row of the unrotated framebuffer. */
void oled_frame_put_row(struct oled *oled, int x, int y, const u32 *pixels, int count);
/* These two need neither. */
void oled_frame_put_black(struct oled *oled);
void oled_frame_update(struct oled *oled);

/* kms.c */
int oled_kms_register(struct oled *oled);

#endif /* EVENWEAR_OLED_H */
