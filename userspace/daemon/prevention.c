// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "daemon/log.h"
#include "daemon/prevention.h"
#include "util/clock.h"
#include "util/roots.h"

void prevention_orbit(unsigned int radius, uint64_t step, int shift[2])
{
	/* Snake through the square row by row, then back the same way. */
	unsigned int side = 2 * radius + 1, places = side * side;
	unsigned int place = (step + places / 2) % (UINT64_C(2) * places);
	unsigned int row, column;

	if (place >= places)
		place = 2 * places - 1 - place;
	row = place / side;
	column = row % 2 ? side - 1 - place % side : place % side;
	shift[0] = (int)column - (int)radius;
	shift[1] = (int)row - (int)radius;
}

static bool succeeded(struct prevention *prevention, const char *action, int ret)
{
	if (ret && !prevention->warned && sysfs_has(prevention->panel->dir, "state")) {
		log_warning("%s: cannot %s: %s", prevention->panel->name, action, strerror(-ret));
		prevention->warned = true;
	}
	return !ret;
}

static const char *marker_name(const struct prevention *prevention, char name[NAME_MAX])
{
	snprintf(name, NAME_MAX, "%s.held", prevention->panel->name);
	return name;
}

/* Written before each change, so that no kill leaves a panel dark for good. */
static void write_marker(const struct prevention *prevention)
{
	char name[NAME_MAX], path[PATH_MAX];
	FILE *file;

	if (path_join(path, roots()->run, marker_name(prevention, name)))
		return;
	if (!prevention->dimmed && !prevention->blanked) {
		unlink(path);
		return;
	}
	file = fopen(path, "we");
	if (!file)
		return;
	fprintf(file, "%d %d %" PRIu64 " %" PRIu64 "\n", prevention->blanked, prevention->dimmed,
		prevention->brightness, prevention->dimmed_brightness);
	fclose(file);
}

static void dim(struct prevention *prevention)
{
	uint64_t dimmed;
	char dir[PATH_MAX];
	int ret = panel_find_backlight(prevention->panel->dir, dir);

	if (!ret)
		ret = sysfs_read_u64(dir, "brightness", &prevention->brightness);
	if (!succeeded(prevention, "find its brightness", ret))
		return;

	dimmed = (prevention->brightness * prevention->config->dim_to_percent + 99) / 100;
	prevention->dimmed_brightness = dimmed;
	prevention->dimmed = true;
	write_marker(prevention);
	succeeded(prevention, "dim", sysfs_write(dir, "brightness", "%" PRIu64, dimmed));
}

/* A switch of our own, so that a panel which the user has turned off stays off. */
static int set_blank(const struct prevention *prevention, bool blank)
{
	const char *dir = prevention->panel->dir;

	/* After an update, the older driver runs until the next boot. */
	if (!sysfs_has(dir, "blank"))
		return sysfs_write(dir, "state", "%s", blank ? "off" : "on");
	return sysfs_write(dir, "blank", "%d", blank);
}

static void blank(struct prevention *prevention)
{
	prevention->blanked = true;
	write_marker(prevention);
	succeeded(prevention, "blank", set_blank(prevention, true));
}

static void wake(struct prevention *prevention)
{
	char dir[PATH_MAX];
	uint64_t now;

	if (!prevention->dimmed && !prevention->blanked)
		return;
	/* A brightness that someone has set since then stands. */
	if (prevention->dimmed && !panel_find_backlight(prevention->panel->dir, dir) &&
	    !sysfs_read_u64(dir, "brightness", &now) && now == prevention->dimmed_brightness)
		succeeded(prevention, "undo the dimming",
			  sysfs_write(dir, "brightness", "%" PRIu64, prevention->brightness));
	if (prevention->blanked)
		succeeded(prevention, "light it again", set_blank(prevention, false));
	prevention->dimmed = false;
	prevention->blanked = false;
	write_marker(prevention);
}

static void move_picture(struct prevention *prevention, const int shift[2])
{
	prevention->shifted = succeeded(prevention, "shift the picture",
					sysfs_write(prevention->panel->dir, "pixel_shift", "%d %d",
						    shift[0], shift[1]));
}

void prevention_start(struct prevention *prevention, const struct panel *panel,
		      const struct config *config)
{
	char name[NAME_MAX];
	double held[4];

	*prevention = (struct prevention){ .panel = panel, .config = config };
	if (sysfs_read_list(roots()->run, marker_name(prevention, name), held, 4) != 4)
		return;
	prevention->blanked = held[0];
	prevention->dimmed = held[1];
	prevention->brightness = (uint64_t)held[2];
	prevention->dimmed_brightness = (uint64_t)held[3];
	wake(prevention);
}

void prevention_stop(struct prevention *prevention)
{
	static const int centre[2];

	wake(prevention);
	if (prevention->shifted)
		move_picture(prevention, centre);
}

static bool is_due(const struct prevention *prevention, double minutes)
{
	return minutes > 0 && (double)prevention->still_ms >= minutes * MINUTE_MS;
}

void prevention_update(struct prevention *prevention, const struct panel_reading *reading,
		       bool changed, uint64_t lit_ms, uint64_t counted_ms)
{
	const struct config *config = prevention->config;
	int shift[2];

	if (!prevention->panel->ours)
		return;

	/* Whoever lights a panel that we blanked wants to see it. */
	if (changed || (prevention->blanked && reading->lit)) {
		prevention->still_ms = 0;
		wake(prevention);
	} else {
		prevention->still_ms += lit_ms;
	}
	if (!reading->lit)
		return;

	if (!prevention->dimmed && is_due(prevention, config->dim_after_minutes))
		dim(prevention);
	if (!prevention->blanked && is_due(prevention, config->blank_after_minutes))
		blank(prevention);

	if (!config->shift_pixels || !sysfs_has(prevention->panel->dir, "pixel_shift"))
		return;
	prevention_orbit(config->shift_pixels,
			 counted_ms / (uint64_t)(config->shift_minutes * MINUTE_MS), shift);
	if (memcmp(shift, reading->shift, sizeof(shift)) != 0)
		move_picture(prevention, shift);
}
