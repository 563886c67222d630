// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "formats/csv.h"
#include "formats/half-life.h"
#include "trace/trace.h"
#include "util/output.h"
#include "util/value.h"

#define USUAL_GAMMA   2.2
#define USUAL_CELSIUS 25
#define MAX_HOURS     1e9

enum key {
	VERSION,
	ID,
	WIDTH,
	HEIGHT,
	DUMMY_ROWS,
	CHANNELS,
	GAMMA,
	VOLED_LSB_MV,
	HALF_LIFE_HOURS,
	HALF_LIFE_GUESSED,
	HALF_LIFE_CELSIUS,
};

static const struct ew_ini_key keys[] = {
	[VERSION] = { "panel", "version" },
	[ID] = { "panel", "id" },
	[WIDTH] = { "panel", "width" },
	[HEIGHT] = { "panel", "height" },
	[DUMMY_ROWS] = { "panel", "dummy_rows" },
	[CHANNELS] = { "panel", "channels" },
	[GAMMA] = { "panel", "gamma" },
	[VOLED_LSB_MV] = { "panel", "voled_lsb_mv" },
	[HALF_LIFE_HOURS] = { "panel", "half_life_hours" },
	[HALF_LIFE_GUESSED] = { "panel", "half_life_guessed" },
	[HALF_LIFE_CELSIUS] = { "panel", "half_life_celsius" },
};

struct description {
	struct evenwear_panel *panel;
	int half_lives;
};

/* Both the size and the half-lives are checked on the line that completes them. */
static int check_so_far(const struct description *description, struct ew_error *error)
{
	const struct evenwear_panel *panel = description->panel;

	if (panel->width * panel->height > EVENWEAR_MAX_PIXELS)
		return ew_fail(error, "%ux%u is over the limit of 7680x4320", panel->width,
			       panel->height);
	if (panel->channels && description->half_lives > 1 &&
	    description->half_lives != (int)panel->channels)
		return ew_fail(
			error,
			"there are %d half-lives for the channels '%s'; give one for each, or one for all",
			description->half_lives, ew_channel_letters(panel->channels));
	return 0;
}

static int parse_key(struct description *description, size_t key, const char *value,
		     struct ew_error *error)
{
	struct evenwear_panel *panel = description->panel;
	unsigned int version;
	bool guessed;

	switch (key) {
	case VERSION:
		if (ew_parse_uint(value, 1, UINT_MAX, &version, error))
			return -1;
		if (version > EW_TRACE_VERSION)
			return ew_fail(error,
				       "the trace is of version %u; it needs a newer evenwear",
				       version);
		return 0;
	case ID:
		snprintf(panel->id, sizeof(panel->id), "%s", value);
		return 0;
	case WIDTH:
		return ew_parse_uint(value, 1, EVENWEAR_MAX_SIDE, &panel->width, error);
	case HEIGHT:
		return ew_parse_uint(value, 1, EVENWEAR_MAX_SIDE, &panel->height, error);
	case DUMMY_ROWS:
		return ew_parse_uint(value, 0, EVENWEAR_MAX_DUMMY_ROWS, &panel->dummy_rows, error);
	case CHANNELS:
		return ew_parse_channels(value, &panel->channels, error);
	case GAMMA:
		return ew_parse_number(value, 1, 4, &panel->gamma, error);
	case VOLED_LSB_MV:
		return ew_parse_number(value, 0, 1000, &panel->voled_lsb_mv, error);
	case HALF_LIFE_HOURS:
		description->half_lives = ew_parse_half_lives(value, 0, 1e12,
							      panel->half_life_hours, error);
		return description->half_lives < 0 ? -1 : 0;
	case HALF_LIFE_GUESSED:
		if (ew_parse_bool(value, &guessed, error))
			return -1;
		panel->half_life_guessed = guessed;
		return 0;
	default:
		return ew_parse_number(value, -100, 200, &panel->half_life_celsius, error);
	}
}

static int take_key(void *description, size_t key, const char *value, struct ew_error *error)
{
	return parse_key(description, key, value, error) ?: check_so_far(description, error);
}

/* Takes the name in any letter case, as the file systems that many traces come from do. */
static int find_file(char *path, const char *folder, const char *name, struct ew_error *error)
{
	const struct dirent *entry;
	char *slash;
	DIR *dir;

	if (ew_join_path(path, folder, name, error))
		return -1;
	slash = strrchr(path, '/');
	if (!slash || !access(path, F_OK))
		return 0;
	*slash = 0;
	dir = opendir(path);
	*slash = '/';
	if (!dir)
		return 0;
	for (entry = readdir(dir); entry; entry = readdir(dir))
		if (!strcasecmp(entry->d_name, slash + 1))
			memcpy(slash + 1, entry->d_name, strlen(entry->d_name));
	closedir(dir);
	return 0;
}

static int read_description(struct ew_trace *trace, struct ew_error *error)
{
	struct description description = { .panel = &trace->panel };
	struct evenwear_panel *panel = &trace->panel;
	char path[PATH_MAX];
	const char *problem;

	panel->gamma = USUAL_GAMMA;
	panel->half_life_celsius = USUAL_CELSIUS;
	panel->patches = trace->patches;
	if (find_file(path, trace->folder, "panel.conf", error))
		return -1;
	if (access(path, F_OK))
		return ew_fail(error,
			       "%s: %s; a trace is a folder with panel.conf and events.csv in it",
			       path, strerror(errno));
	if (ew_ini_read_tuned(path, keys, ARRAY_SIZE(keys), take_key, &description, &trace->tuning,
			      error))
		return -1;

	if (!panel->width || !panel->height || !panel->channels) {
		enum key missing = panel->height ? CHANNELS : HEIGHT;

		return ew_fail(error, "%s: %s is missing; set it under [panel]", path,
			       keys[panel->width ? missing : WIDTH].name);
	}
	for (unsigned int c = 1; description.half_lives == 1 && c < panel->channels; c++)
		panel->half_life_hours[c] = panel->half_life_hours[0];
	problem = evenwear_panel_check(panel);
	return problem ? ew_fail(error, "%s: %s", path, problem) : 0;
}

/* A spreadsheet may turn the name 3 into 3.0. */
static int find_patch(const struct ew_trace *trace, const char *name)
{
	double number, other;
	struct ew_error ignored;
	bool numeric = !ew_parse_number(name, 0, INFINITY, &number, &ignored);

	for (unsigned int i = 0; i < trace->panel.n_patches; i++)
		if (!strcasecmp(trace->patch_names[i], name))
			return (int)i;
	for (unsigned int i = 0; numeric && i < trace->panel.n_patches; i++)
		if (!ew_parse_number(trace->patch_names[i], 0, INFINITY, &other, &ignored) &&
		    other == number)
			return (int)i;
	return -1;
}

enum patch_column {
	PATCH_NAME,
	PATCH_CHANNEL,
	PATCH_X,
	PATCH_Y,
	PATCH_WIDTH,
	PATCH_HEIGHT,
	PATCH_GREY
};

static const struct ew_csv_format patches_format = {
	.columns = { "patch", "channel", "x", "y", "width", "height", "grey" },
	.required = 7,
};

static int take_patch(void *context, const struct ew_csv *row, struct ew_error *error)
{
	const char *name = ew_csv_text(row, PATCH_NAME), *problem;
	struct ew_trace *trace = context;
	struct evenwear_panel *panel = &trace->panel;
	struct evenwear_patch patch;
	int channel;

	if (panel->n_patches == EVENWEAR_MAX_PATCHES)
		return ew_fail(error, "the file is over the limit of %d patches",
			       EVENWEAR_MAX_PATCHES);
	if (!*name || strlen(name) >= EW_PATCH_NAME_SIZE || find_patch(trace, name) >= 0)
		return ew_fail(error, "patch '%.64s' needs a number or short name of its own",
			       name);
	channel = ew_parse_channel(ew_csv_text(row, PATCH_CHANNEL), panel->channels, error);
	if (channel < 0)
		return ew_csv_blame(row, PATCH_CHANNEL, error);
	patch.channel = channel;
	if (ew_csv_uint(row, PATCH_X, 0, UINT16_MAX, &patch.x, error) ||
	    ew_csv_uint(row, PATCH_Y, 0, UINT16_MAX, &patch.y, error) ||
	    ew_csv_uint(row, PATCH_WIDTH, 1, UINT16_MAX, &patch.width, error) ||
	    ew_csv_uint(row, PATCH_HEIGHT, 1, UINT16_MAX, &patch.height, error) ||
	    ew_csv_uint(row, PATCH_GREY, 0, 255, &patch.grey, error))
		return -1;

	snprintf(trace->patch_names[panel->n_patches], EW_PATCH_NAME_SIZE, "%s", name);
	trace->patches[panel->n_patches++] = patch;
	problem = evenwear_panel_check(panel);
	if (problem)
		return ew_fail(error, "%s; panel.conf gives %ux%u and %u dummy rows", problem,
			       panel->width, panel->height, panel->dummy_rows);
	return 0;
}

static int read_patches(struct ew_trace *trace, struct ew_error *error)
{
	char path[PATH_MAX];

	if (find_file(path, trace->folder, "patches.csv", error))
		return -1;
	if (access(path, F_OK) && errno == ENOENT)
		return 0;
	return ew_csv_read(path, &patches_format, take_patch, trace, error);
}

enum event_column {
	HOURS,
	EVENT,
	FILE_NAME,
	CELSIUS,
	DUTY,
	CURRENT
};

static const struct ew_csv_format events_format = {
	.columns = { "hours", "event", "file", "celsius", "duty", "current" },
	.required = 4,
};

/* Leaves @value as it is if the cell is empty. */
static int optional_number(const struct ew_csv *row, unsigned int column, double min, double max,
			   double *value, struct ew_error *error)
{
	return *ew_csv_text(row, column) ? ew_csv_number(row, column, min, max, value, error) : 0;
}

static int check_needs(const struct ew_trace *trace, enum ew_event_kind kind,
		       struct ew_error *error)
{
	bool unlit = false;

	for (unsigned int i = 0; i < trace->panel.n_patches; i++)
		unlit |= !trace->patches[i].grey;
	if (kind == EW_EVENT_VOLED && trace->panel.voled_lsb_mv == 0)
		return ew_fail(
			error,
			"a voled event needs the size of a code; set voled_lsb_mv in panel.conf");
	if (kind == EW_EVENT_VOLED && !unlit)
		return ew_fail(
			error,
			"a voled event needs an unlit reference; list a patch of grey 0 in patches.csv");
	if (kind == EW_EVENT_LIGHT && !trace->panel.n_patches)
		return ew_fail(error, "a light event needs patches; list them in patches.csv");
	return 0;
}

/* A file that is not there is found now, and not after an hour of replay. */
static int name_file(const struct ew_trace *trace, const char *cell, struct ew_event *event,
		     struct ew_error *error)
{
	char name[PATH_MAX], path[PATH_MAX];

	if (!*cell)
		return ew_fail(error, "the event has no file; only off needs none");
	snprintf(name, sizeof(name), "%s", cell);
	for (char *slash = strchr(name, '\\'); slash; slash = strchr(slash, '\\'))
		*slash = '/';
	if (find_file(path, trace->folder, name, error))
		return -1;
	if (access(path, R_OK))
		return ew_fail(error, "%s: cannot open it: %s", path, strerror(errno));
	event->file = strdup(path + strlen(path) - strlen(name));
	return event->file ? 0 : ew_fail(error, "out of memory");
}

static int make_room(struct ew_trace *trace, struct ew_error *error)
{
	size_t n = trace->n_events;
	struct ew_event *events;

	if (n & (n - 1))
		return 0;
	events = reallocarray(trace->events, n ? 2 * n : 1, sizeof(*events));
	if (!events)
		return ew_fail(error, "out of memory");
	trace->events = events;
	return 0;
}

static int take_event(void *context, const struct ew_csv *row, struct ew_error *error)
{
	static const char *const kinds[] = { "show", "voled", "light", "off", NULL };
	struct ew_event event = {
		.line = ew_csv_line(row), .celsius = NAN, .duty = 1, .current = 1
	};
	struct ew_trace *trace = context;
	int kind;

	if (ew_csv_number(row, HOURS, 0, MAX_HOURS, &event.hours, error))
		return -1;
	if (trace->n_events && event.hours < trace->events[trace->n_events - 1].hours)
		return ew_fail(error, "hours go back from %.10g to %.10g; sort the rows by time",
			       trace->events[trace->n_events - 1].hours, event.hours);
	kind = ew_parse_word(ew_csv_text(row, EVENT), kinds, error);
	if (kind < 0)
		return ew_csv_blame(row, EVENT, error);
	event.kind = kind;

	if (optional_number(row, CELSIUS, -100, 200, &event.celsius, error) ||
	    optional_number(row, DUTY, 0, 1, &event.duty, error) ||
	    optional_number(row, CURRENT, 0, 100, &event.current, error) ||
	    check_needs(trace, event.kind, error) || make_room(trace, error))
		return -1;
	if (event.kind != EW_EVENT_OFF &&
	    name_file(trace, ew_csv_text(row, FILE_NAME), &event, error))
		return -1;
	trace->events[trace->n_events++] = event;
	return 0;
}

static int read_events(struct ew_trace *trace, struct ew_error *error)
{
	char path[PATH_MAX];

	if (find_file(path, trace->folder, "events.csv", error) ||
	    ew_csv_read(path, &events_format, take_event, trace, error))
		return -1;
	return trace->n_events ? 0 :
				 ew_fail(error, "%s: there are no events under the header", path);
}

int ew_trace_read(const char *folder, struct ew_trace **result, struct ew_error *error)
{
	struct ew_trace *trace = calloc(1, sizeof(*trace));

	if (!trace)
		return ew_fail(error, "out of memory");
	trace->folder = folder;
	if (read_description(trace, error) || read_patches(trace, error) ||
	    read_events(trace, error)) {
		ew_trace_free(trace);
		return -1;
	}
	*result = trace;
	return 0;
}

void ew_trace_free(struct ew_trace *trace)
{
	if (!trace)
		return;
	for (size_t i = 0; i < trace->n_events; i++)
		free(trace->events[i].file);
	free(trace->events);
	free(trace);
}

enum light_column {
	LIGHT_PATCH,
	LIGHT_CODE
};

struct light {
	const struct ew_trace *trace;
	double *codes;
};

static int take_light(void *context, const struct ew_csv *row, struct ew_error *error)
{
	const char *name = ew_csv_text(row, LIGHT_PATCH);
	const struct light *light = context;
	int patch = find_patch(light->trace, name);

	if (patch < 0)
		return ew_fail(error, "patch '%.64s' is not in patches.csv", name);
	if (!isnan(light->codes[patch]))
		return ew_fail(error,
			       "patch %s is listed twice; give each reading an event of its own",
			       name);
	return optional_number(row, LIGHT_CODE, -1e12, 1e12, &light->codes[patch], error);
}

int ew_trace_read_light(const struct ew_trace *trace, const char *path, double *codes,
			struct ew_error *error)
{
	static const struct ew_csv_format format = { .columns = { "patch", "code" },
						     .required = 2 };
	struct light light = { trace, codes };

	for (unsigned int i = 0; i < trace->panel.n_patches; i++)
		codes[i] = NAN;
	return ew_csv_read(path, &format, take_light, &light, error);
}
