// SPDX-License-Identifier: GPL-2.0-only
#include "viewer.h"

#include <errno.h>
#include <string.h>

#include "log.h"

static void take_row(void *data, uint32_t y, const uint32_t *pixels)
{
	struct viewer *viewer = data;
	uint32_t width = viewer->frame.size[AXIS_X];
	uint32_t *kept = viewer->grid[y / viewer->step[AXIS_Y]];

	if (evenwear_model_show(viewer->model, EVENWEAR_XRGB8888, pixels, width * sizeof(*pixels),
				y, 1) <= 0)
		return;
	viewer->rows_changed++;
	if (y % viewer->step[AXIS_Y])
		return;
	for (uint32_t x = 0; x < width; x += viewer->step[AXIS_X], kept++) {
		viewer->grid_changed += *kept != pixels[x];
		*kept = pixels[x];
	}
}

static int connect_to(struct viewer *viewer, const struct panel *panel)
{
	const struct evenwear_panel *glass = evenwear_model_panel(viewer->model);

	if (viewer->capture && !strcmp(viewer->connector, panel->connector))
		return 0;
	viewer_close(viewer);
	if (!panel->connector[0])
		return -ENETDOWN;

	memcpy(viewer->connector, panel->connector, sizeof(viewer->connector));
	viewer->frame = (struct compose_frame){
		.size = { glass->width, glass->height },
		.degrees = panel_rotation(panel),
		.take_row = take_row,
		.data = viewer,
	};
	for (int axis = 0; axis < AXES; axis++)
		viewer->step[axis] = (viewer->frame.size[axis] + VIEWER_GRID - 1) / VIEWER_GRID;
	return capture_open(panel->connector, &viewer->capture);
}

static double grid_points(const struct viewer *viewer)
{
	unsigned int points = 1;

	for (int axis = 0; axis < AXES; axis++)
		points *= (viewer->frame.size[axis] - 1) / viewer->step[axis] + 1;
	return points;
}

static void note_problem(struct viewer *viewer, const struct panel *panel, int ret)
{
	char problem[sizeof(viewer->problem)] = "";

	/* These come with a flip, a mode set or an unbind, and pass by themselves. */
	if (ret == -EAGAIN || ret == -ENETDOWN || ret == -ENODEV)
		return;
	if (ret)
		snprintf(problem, sizeof(problem), "cannot see the picture on %s: %s",
			 panel->connector, strerror(-ret));
	else
		snprintf(problem, sizeof(problem), "%s", capture_problem(viewer->capture));

	if (problem[0] && strcmp(problem, viewer->problem) != 0)
		log_warning("%s: %s", panel->name, problem);
	memcpy(viewer->problem, problem, sizeof(problem));
}

void viewer_look(struct viewer *viewer, const struct panel *panel,
		 const struct panel_reading *reading, struct evenwear_model *model)
{
	int ret;

	viewer->model = model;
	viewer->changed = false;
	viewer->moved = false;
	viewer->rows_changed = 0;
	viewer->grid_changed = 0;
	viewer->changed_percent = 0;

	ret = connect_to(viewer, panel);
	if (!ret) {
		ret = capture_frame(viewer->capture, &viewer->frame);
		viewer->changed = viewer->rows_changed;
		viewer->changed_percent = 100 * viewer->grid_changed / grid_points(viewer);
		viewer->moved = memcmp(viewer->frame.shift, reading->shift, sizeof(reading->shift));
	}
	/* A new shift changes every edge, so change was judged under the old one. */
	if (!ret && viewer->moved) {
		memcpy(viewer->frame.shift, reading->shift, sizeof(reading->shift));
		ret = capture_frame(viewer->capture, &viewer->frame);
	}
	note_problem(viewer, panel, ret);
}

void viewer_close(struct viewer *viewer)
{
	capture_close(viewer->capture);
	viewer->capture = NULL;
}
