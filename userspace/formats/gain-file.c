// SPDX-License-Identifier: GPL-2.0-only

#include "formats/gain-file.h"

int ew_gain_from_model(struct evenwear_model *model, struct ew_picture *gain,
		       struct ew_error *error)
{
	const struct evenwear_panel *panel = evenwear_model_panel(model);

	if (ew_picture_init(gain, panel->width, panel->height, panel->channels, UINT16_MAX, error))
		return ew_failed(error);
	for (unsigned int y = 0; y < panel->height; y++) {
		uint16_t *row = (uint16_t *)gain->samples + (size_t)y * gain->width * gain->depth;
		int ret = evenwear_model_read_ideal_gain(model, y, row);

		if (ret) {
			ew_picture_release(gain);
			return ew_fail_errno(error, ret, "cannot work out the gain");
		}
	}
	return 0;
}

int ew_gain_read(const char *path, struct ew_picture *gain, struct ew_error *error)
{
	if (ew_picture_read(path, gain, error))
		return ew_failed(error);
	if (gain->maxval == UINT16_MAX && gain->depth != 2)
		return 0;
	ew_picture_release(gain);
	return ew_fail(
		error,
		"%s: it is no gain map, which has 16 bits and 1, 3 or 4 channels; give a gain.pam",
		path);
}
