// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "panel/panel.h"

/* What an output that does not describe its glass is taken to have. */
#define USUAL_GAMMA   2.2
#define USUAL_CELSIUS 25

#define PPM 1e6

static unsigned int read_or(const char *dir, const char *name, unsigned int fallback)
{
	uint64_t value;

	return sysfs_read_u64(dir, name, &value) || value > UINT_MAX ? fallback : value;
}

bool panel_is_called(const struct panel *panel, const char *word)
{
	return !word || !strcmp(word, panel->name) || !strcmp(word, panel->id) ||
	       (*word && !strcmp(word, panel->connector));
}

/* The first mode listed is the preferred one, which has the glass's own size. */
static int read_native_size(const struct panel *panel, struct evenwear_panel *glass)
{
	char mode[SYSFS_NAME_MAX];
	char *end;
	int ret = sysfs_read(panel->dir, "modes", mode, sizeof(mode));

	if (ret)
		return ret;
	glass->width = strtoul(mode, &end, 10);
	if (*end != 'x')
		return -ENODATA;
	glass->height = strtoul(end + 1, NULL, 10);
	return 0;
}

static int read_patches(const struct panel *panel, struct evenwear_panel *glass,
			struct evenwear_patch *patches)
{
	double greys[EVENWEAR_MAX_PATCHES / EVENWEAR_MAX_CHANNELS];
	unsigned int width = read_or(panel->dir, "glass/patch_width", 0);
	int count;

	if (!glass->dummy_rows || !width)
		return 0;
	count = sysfs_read_list(panel->dir, "glass/patch_greys", greys,
				sizeof(greys) / sizeof(*greys));
	if (count < 0)
		return count;

	glass->patches = patches;
	glass->n_patches = glass->channels * count;
	for (unsigned int i = 0; i < glass->n_patches; i++)
		patches[i] = (struct evenwear_patch){
			.channel = i / count,
			.x = i * width,
			.y = glass->height,
			.width = width,
			.height = glass->dummy_rows,
			.grey = (unsigned int)greys[i % count],
		};
	return 0;
}

int panel_read_glass(const struct panel *panel, struct evenwear_panel *glass,
		     struct evenwear_patch patches[EVENWEAR_MAX_PATCHES])
{
	char letters[EVENWEAR_MAX_CHANNELS + 1];
	int ret;

	*glass = (struct evenwear_panel){
		.channels = 3,
		.gamma = USUAL_GAMMA,
		.half_life_celsius = USUAL_CELSIUS,
	};
	memcpy(glass->id, panel->id, sizeof(glass->id));
	if (!panel->ours)
		return read_native_size(panel, glass);

	ret = sysfs_read(panel->dir, "glass/channels", letters, sizeof(letters));
	if (ret)
		return ret;
	glass->channels = strlen(letters);
	glass->width = read_or(panel->dir, "glass/width", 0);
	glass->height = read_or(panel->dir, "glass/height", 0);
	glass->dummy_rows = read_or(panel->dir, "glass/dummy_rows", 0);
	glass->gamma = read_or(panel->dir, "glass/gamma_milli", 0) / 1000.0;
	glass->half_life_guessed = read_or(panel->dir, "glass/half_life_guessed", 0);
	sysfs_read_list(panel->dir, "glass/half_life_celsius", &glass->half_life_celsius, 1);
	ret = sysfs_read_list(panel->dir, "glass/half_life_hours", glass->half_life_hours,
			      EVENWEAR_MAX_CHANNELS);
	return ret < 0 ? ret : read_patches(panel, glass, patches);
}

unsigned int panel_rotation(const struct panel *panel)
{
	return panel->ours ? read_or(panel->dir, "glass/rotation", 0) % 360 : 0;
}

static int read_other(const struct panel *panel, struct panel_reading *reading)
{
	char dpms[16], enabled[16];
	int ret = sysfs_read(panel->dir, "dpms", dpms, sizeof(dpms));

	if (!ret)
		ret = sysfs_read(panel->dir, "enabled", enabled, sizeof(enabled));
	if (ret)
		return ret;
	reading->lit = !strcmp(dpms, "On") && !strcmp(enabled, "enabled");
	snprintf(reading->state, sizeof(reading->state), reading->lit ? "on" : "off");
	return 0;
}

int panel_read(const struct panel *panel, struct panel_reading *reading)
{
	double shift[2] = {};
	int ret;

	*reading = (struct panel_reading){ .duty = 1, .current = 1 };
	if (!panel->ours)
		return read_other(panel, reading);

	ret = sysfs_read_u64(panel->dir, "lit_time_ms", &reading->lit_time_ms);
	if (!ret)
		ret = sysfs_read(panel->dir, "state", reading->state, sizeof(reading->state));
	if (ret)
		return ret;
	reading->lit = !strcmp(reading->state, "on") || !strcmp(reading->state, "low-power");
	reading->duty = read_or(panel->dir, "emission/duty_ppm", PPM) / PPM;
	reading->current = read_or(panel->dir, "emission/current_ppm", PPM) / PPM;
	sysfs_read_list(panel->dir, "pixel_shift", shift, 2);
	reading->shift[0] = (int)shift[0];
	reading->shift[1] = (int)shift[1];
	return 0;
}

int panel_find_backlight(const struct panel *panel, char dir[PATH_MAX])
{
	struct sysfs_listing listing;
	char parent[PATH_MAX];
	int ret = path_join(parent, panel->dir, "device/backlight");

	if (ret)
		return ret;
	sysfs_list(parent, "*", &listing);
	ret = panel->ours && listing.count ? path_join(dir, parent, listing.entries[0]->d_name) :
					     -ENODEV;
	sysfs_list_free(&listing);
	return ret;
}
