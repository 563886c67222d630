// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <inttypes.h>

#include "state/position.h"
#include "state/savefile.h"

static const struct savefile_kind position_kind = { "position", "EWPO", 1 };

/* As it is stored: little-endian. */
struct saved_position {
	char probe[PANEL_PROBE_SIZE]; /* of the panel when this was written */
	uint64_t position;
	/* A position means nothing in a cycle of another shape. */
	uint64_t count, frames_per_turn;
	/* The panel has run on from here. A crash leaves this set. */
	uint64_t used;
};

static int write_entry(FILE *file, void *entry)
{
	return fwrite(entry, sizeof(struct saved_position), 1, file) == 1 ? 0 : -EIO;
}

static int read_entry(FILE *file, void *entry)
{
	return fread(entry, sizeof(struct saved_position), 1, file) == 1 ? 0 : -EBADMSG;
}

static int fail(struct ew_error *error, const char *dir, const char *name, int ret)
{
	return ew_fail_with(error, ret, "%s/%s: %s%s", dir, name, strerror(-ret),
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
static int begin(const struct panel *panel, const char *dir, struct savefile *savefile,
		 struct saved_position *entry, struct ew_error *error)
{
	int ret = savefile_init(savefile, &position_kind, dir, panel->id);

	if (ret)
		return fail(error, dir, panel->id, ret);
	*entry = (struct saved_position){};
	memcpy(entry->probe, panel->probe, sizeof(entry->probe));
	if (read_field(panel, "pulldown/count", &entry->count, error))
		return ew_failed(error);
	return read_field(panel, "pulldown/frames_per_turn", &entry->frames_per_turn, error);
}

static int commit(const struct savefile *savefile, struct saved_position *entry,
		  struct ew_error *error)
{
	int ret = savefile_save(savefile, write_entry, entry);

	return ret ? fail(error, savefile->dir, savefile->name, ret) : 0;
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
	struct saved_position entry;
	struct savefile savefile;

	if (begin(panel, dir, &savefile, &entry, error) ||
	    tell_panel(panel, "state", "off", error) ||
	    read_field(panel, "pulldown/position", &entry.position, error))
		return ew_failed(error);
	*position = le64toh(entry.position);
	return commit(&savefile, &entry, error);
}

static bool same_probe(const struct saved_position *a, const struct saved_position *b)
{
	return !memcmp(a->probe, b->probe, sizeof(a->probe));
}

static enum position_outcome judge(const struct saved_position *saved,
				   const struct saved_position *now, bool lit)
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
	struct saved_position saved = {}, now;
	struct panel_reading reading;
	enum position_outcome outcome;
	struct savefile savefile;
	char text[32];
	bool existed;
	int ret;

	if (begin(panel, dir, &savefile, &now, error))
		return ew_failed(error);
	savefile.hooks.warn = warn;
	existed = sysfs_has(savefile.dir, savefile.name);
	ret = savefile_load(&savefile, read_entry, &saved);
	if (ret && ret != -ENOENT)
		return fail(error, savefile.dir, savefile.name, ret);

	if (ret)
		outcome = existed ? POSITION_LOST : POSITION_NEW;
	else
		outcome = judge(&saved, &now, !panel_read(panel, &reading) && reading.lit);

	*position = le64toh(saved.position);
	snprintf(text, sizeof(text), "%" PRIu64, *position);
	if ((outcome == POSITION_RESTORED || outcome == POSITION_LOST) &&
	    tell_panel(panel, "pulldown/position", outcome == POSITION_LOST ? "random" : text,
		       error))
		return ew_failed(error);
	/* With no reboot in between, the save's hold is still on. */
	if (!saved.used && same_probe(&saved, &now) && outcome == POSITION_RESTORED &&
	    tell_panel(panel, "state", "on", error))
		return ew_failed(error);

	now.used = htole64(1);
	return commit(&savefile, &now, error) ? ew_failed(error) : (int)outcome;
}
