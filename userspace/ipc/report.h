/* SPDX-License-Identifier: GPL-2.0-only */
/* The JSON that `evenwear status` is made from, and handy ways into JSON objects. */
#ifndef EW_IPC_REPORT_H
#define EW_IPC_REPORT_H

#include <json-c/json.h>

#include "panel/panel.h"
#include "util/error.h"

/* What sysfs says of a panel. The daemon adds what it has counted. */
struct json_object *report_panel(const struct panel *panel, bool present);

void report_text(struct json_object *object, const char *key, const char *text);
void report_flag(struct json_object *object, const char *key, bool value);
void report_count(struct json_object *object, const char *key, uint64_t value);
/* A value that is not finite becomes null. */
void report_number(struct json_object *object, const char *key, double value);
/* Adds a sentence to the object's "notes". */
void report_note(struct json_object *object, const char *format, ...) EW_PRINTF(2, 3);

/* For a key that is absent or of another type, these give NULL, NULL, false, NAN and 0. */
struct json_object *report_get(struct json_object *object, const char *key);
const char *report_get_text(struct json_object *object, const char *key);
bool report_get_flag(struct json_object *object, const char *key);
double report_get_number(struct json_object *object, const char *key);
size_t report_get_length(struct json_object *object, const char *key);
/* @index is under report_get_length(). */
struct json_object *report_get_item(struct json_object *object, const char *key, size_t index);

#endif
