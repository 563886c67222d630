// SPDX-License-Identifier: GPL-2.0-only
#include "position.h"

#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "store.h"

static const struct store_kind position_kind = { "position", "EWPO", 1 };

/* As it is stored: little-endian. */
struct record {
	char probe[PANEL_PROBE_SIZE]; /* of the panel when this was written */
	uint64_t position;
	/* A position means nothing in a cycle of another shape. */
	uint64_t count, frames_per_turn;
	/* The panel has run on from here. A crash leaves this set. */
	uint64_t used;
};

static int write_record(FILE *file, void *record)
{
	return fwrite(record, sizeof(struct record), 1, file) == 1 ? 0 : -EIO;
}

static int read_record(FILE *file, void *record)
{
	return fread(record, sizeof(struct record), 1, file) == 1 ? 0 : -EBADMSG;
}

static int fail(struct ew_error *error, const char *dir, const char *name, int ret)
{
	return ew_fail(error, "%s/%s: %s%s", dir, name, strerror(-ret),
		       ret == -EACCES ? "; run this with sudo" : "");
}

static int read_field(const struct panel *panel, const char *name, uint64_t *field,
		      struct ew_error *error)
{
	int ret = sysfs_read_u64(panel->dir, name, field);

	if (ret)
		return fail(error, panel->dir, name, ret);
	*field = htole64(*field);
	return 0;
}

/* Fills in all but the position. */
static int begin(const struct panel *panel, const char *dir, struct store *store,
		 struct record *record, struct ew_error *error)
{
	int ret = store_init(store, &position_kind, dir, panel->id);

	if (ret)
		return fail(error, dir, panel->id, ret);
	*record = (struct record){};
	memcpy(record->probe, panel->probe, sizeof(record->probe));
	return read_field(panel, "pulldown/count", &record->count, error) ?:
		       read_field(panel, "pulldown/frames_per_turn", &record->frames_per_turn,
				  error);
}

static int commit(const struct store *store, struct record *record, struct ew_error *error)
{
	int ret = store_save(store, write_record, record);

	return ret ? fail(error, store->dir, store->name, ret) : 0;
}

static int tell_panel(const struct panel *panel, const char *name, const char *text,
		      struct ew_error *error)
{
	int ret = sysfs_write(panel->dir, name, "%s", text);

	return ret ? fail(error, panel->dir, name, ret) : 0;
}

bool position_is_hosted(const struct panel *panel)
{
	char store[16];

	return !sysfs_read(panel->dir, "pulldown/store", store, sizeof(store)) &&
	       !strcmp(store, "host");
}

int position_save(const struct panel *panel, const char *dir, uint64_t *position,
		  struct ew_error *error)
{
	struct record record;
	struct store store;

	if (begin(panel, dir, &store, &record, error) || tell_panel(panel, "state", "off", error) ||
	    read_field(panel, "pulldown/position", &record.position, error))
		return -1;
	*position = le64toh(record.position);
	return commit(&store, &record, error);
}

static bool same_probe(const struct record *a, const struct record *b)
{
	return !memcmp(a->probe, b->probe, sizeof(a->probe));
}

static enum position_outcome judge(const struct record *saved, const struct record *now, bool lit)
{
	if (same_probe(saved, now) && (saved->used || lit))
		return POSITION_CURRENT;
	if (saved->used || saved->count != now->count ||
	    saved->frames_per_turn != now->frames_per_turn)
		return POSITION_LOST;
	return POSITION_RESTORED;
}

int position_restore(const struct panel *panel, const char *dir, uint64_t *position,
		     void (*warn)(const char *text), struct ew_error *error)
{
	struct record saved = {}, now;
	struct panel_reading reading;
	enum position_outcome outcome;
	struct store store;
	char text[32];
	bool existed;
	int ret;

	if (begin(panel, dir, &store, &now, error))
		return -1;
	store.report = warn;
	existed = sysfs_has(store.dir, store.name);
	ret = store_load(&store, read_record, &saved);
	if (ret && ret != -ENOENT)
		return fail(error, store.dir, store.name, ret);

	if (ret)
		outcome = existed ? POSITION_LOST : POSITION_NEW;
	else
		outcome = judge(&saved, &now, !panel_read(panel, &reading) && reading.lit);

	*position = le64toh(saved.position);
	snprintf(text, sizeof(text), "%" PRIu64, *position);
	if ((outcome == POSITION_RESTORED || outcome == POSITION_LOST) &&
	    tell_panel(panel, "pulldown/position", outcome == POSITION_LOST ? "random" : text,
		       error))
		return -1;
	/* With no reboot in between, the save's hold is still on. */
	if (!saved.used && same_probe(&saved, &now) && outcome == POSITION_RESTORED &&
	    tell_panel(panel, "state", "on", error))
		return -1;

	now.used = htole64(1);
	return commit(&store, &now, error) ?: (int)outcome;
}
