/* SPDX-License-Identifier: GPL-2.0-only */
/* Shows the model what the glass shows, and tells how much of that has changed. */
#ifndef EVENWEARD_VIEWER_H
#define EVENWEARD_VIEWER_H

#include "device/capture.h"
#include "device/panel.h"

/* Each way. A grid of pixels stands for the picture, of which we keep no copy. */
#define VIEWER_GRID 128

struct viewer {
	struct capture *capture;
	char connector[SYSFS_NAME_MAX];
	struct compose_frame frame;
	struct evenwear_model *model;
	uint32_t step[AXES];
	uint32_t grid[VIEWER_GRID][VIEWER_GRID];
	unsigned int rows_changed, grid_changed;

	/* Of the last look. */
	bool changed;
	double changed_percent; /* of the pixels; an estimate on a large panel */
	bool moved; /* the pixel shift changed, which is not a change of the picture */
	char problem[256]; /* empty if all could be read */
};

/* If there is no picture to see, @model keeps the last one. */
void viewer_look(struct viewer *viewer, const struct panel *panel,
		 const struct panel_reading *reading, struct evenwear_model *model);
void viewer_close(struct viewer *viewer);

#endif /* EVENWEARD_VIEWER_H */
