// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdarg.h>

#include "ipc/report.h"

void report_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, json_object_new_string(text));
}

void report_flag(struct json_object *object, const char *key, bool value)
{
	json_object_object_add(object, key, json_object_new_boolean(value));
}

void report_count(struct json_object *object, const char *key, uint64_t value)
{
	json_object_object_add(object, key, json_object_new_uint64(value));
}

void report_number(struct json_object *object, const char *key, double value)
{
	char text[64];

	snprintf(text, sizeof(text), "%.4f", value);
	json_object_object_add(object, key,
			       isfinite(value) ? json_object_new_double_s(value, text) : NULL);
}

void report_note(struct json_object *object, const char *format, ...)
{
	char text[sizeof(struct ew_error)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (!report_get(object, "notes"))
		json_object_object_add(object, "notes", json_object_new_array());
	json_object_array_add(report_get(object, "notes"), json_object_new_string(text));
}

struct json_object *report_get(struct json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

static struct json_object *get_typed(struct json_object *object, const char *key,
				     enum json_type type)
{
	struct json_object *value = report_get(object, key);

	return json_object_is_type(value, type) ? value : NULL;
}

const char *report_get_text(struct json_object *object, const char *key)
{
	return json_object_get_string(get_typed(object, key, json_type_string));
}

bool report_get_flag(struct json_object *object, const char *key)
{
	return json_object_get_boolean(get_typed(object, key, json_type_boolean));
}

double report_get_number(struct json_object *object, const char *key)
{
	struct json_object *value = get_typed(object, key, json_type_double) ?:
					    get_typed(object, key, json_type_int);

	return value ? json_object_get_double(value) : NAN;
}

size_t report_get_length(struct json_object *object, const char *key)
{
	struct json_object *array = get_typed(object, key, json_type_array);

	return array ? json_object_array_length(array) : 0;
}

struct json_object *report_get_item(struct json_object *object, const char *key, size_t index)
{
	return json_object_array_get_idx(report_get(object, key), index);
}

static void report_pulldown(struct json_object *report, const struct panel *panel)
{
	static const char *const counts[] = { "count", "frames_per_turn", "next", "position",
					      "black_frames" };
	static const char *const words[] = { "policy", "store" };
	struct json_object *pulldown;
	char dir[PATH_MAX], word[32];
	uint64_t count;

	if (path_join(dir, panel->dir, "pulldown") || !sysfs_has(dir, "count"))
		return;
	pulldown = json_object_new_object();
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		if (!sysfs_read_u64(dir, counts[i], &count))
			report_count(pulldown, counts[i], count);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!sysfs_read(dir, words[i], word, sizeof(word)))
			report_text(pulldown, words[i], word);
	json_object_object_add(report, "pulldown", pulldown);
}

struct json_object *report_panel(const struct panel *panel, bool present)
{
	struct json_object *report = json_object_new_object();
	struct panel_reading reading;
	char fault[256];

	present = present && !panel_read(panel, &reading);
	report_text(report, "name", panel->name);
	report_text(report, "id", panel->id);
	report_text(report, "connector", panel->connector);
	report_flag(report, "evenwear_driver", panel->ours);
	report_text(report, "state", present ? reading.state : "absent");
	if (present)
		report_pulldown(report, panel);
	json_object_object_add(report, "notes", json_object_new_array());
	if (present && !sysfs_read(panel->dir, "fault", fault, sizeof(fault)) && fault[0]) {
		report_text(report, "fault", fault);
		report_note(
			report,
			"the driver keeps it off: %s; to try again: echo on | sudo tee %s/state",
			fault, panel->dir);
	}
	return report;
}
