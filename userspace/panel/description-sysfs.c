// SPDX-License-Identifier: GPL-2.0-only
/* The glass of a running panel: what its driver says, or else the size of its output. */
#include <errno.h>
#include <string.h>

#include "panel/description.h"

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
	glass->channels = 3;
	return 0;
}

static int read_patches(const struct panel *panel, struct evenwear_panel *glass,
			struct evenwear_patch *patches)
{
	double greys[EVENWEAR_MAX_PATCHES / EVENWEAR_MAX_CHANNELS];
	unsigned int width = sysfs_read_or(panel->dir, "glass/patch_width", 0);
	int count;

	if (!glass->dummy_rows || !width)
		return 0;
	count = sysfs_read_list(panel->dir, "glass/patch_greys", greys, ARRAY_SIZE(greys));
	if (count < 0)
		return count;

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

int description_from_sysfs(struct description *description, const struct panel *panel)
{
	struct evenwear_panel *glass = &description->glass;
	char letters[EVENWEAR_MAX_CHANNELS + 1];
	int ret;

	description_init(description);
	memcpy(glass->id, panel->id, sizeof(glass->id));
	if (!panel->ours)
		return read_native_size(panel, glass);

	ret = sysfs_read(panel->dir, "glass/channels", letters, sizeof(letters));
	if (ret)
		return ret;
	glass->channels = strlen(letters);
	glass->width = sysfs_read_or(panel->dir, "glass/width", 0);
	glass->height = sysfs_read_or(panel->dir, "glass/height", 0);
	glass->dummy_rows = sysfs_read_or(panel->dir, "glass/dummy_rows", 0);
	glass->gamma = sysfs_read_or(panel->dir, "glass/gamma_milli", 0) / 1000.0;
	glass->half_life_guessed = sysfs_read_or(panel->dir, "glass/half_life_guessed", 0);
	sysfs_read_list(panel->dir, "glass/half_life_celsius", &glass->half_life_celsius, 1);
	ret = sysfs_read_list(panel->dir, "glass/half_life_hours", glass->half_life_hours,
			      EVENWEAR_MAX_CHANNELS);
	return ret < 0 ? ret : read_patches(panel, glass, description->patches);
}

unsigned int description_rotation(const struct panel *panel)
{
	return panel->ours ? sysfs_read_or(panel->dir, "glass/rotation", 0) % 360 : 0;
}
