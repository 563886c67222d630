// SPDX-License-Identifier: GPL-2.0-only
/* The glass as a trace describes it, in panel.conf and patches.csv. */
#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "formats/csv.h"
#include "formats/half-life.h"
#include "panel/description.h"
#include "util/value.h"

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

struct conf {
	struct description *description;
	double hours[EVENWEAR_MAX_CHANNELS];
	int half_lives;
};

/* Both the size and the half-lives are checked on the line that completes them. */
static int check_so_far(const struct conf *conf, struct ew_error *error)
{
	const struct evenwear_panel *glass = &conf->description->glass;

	if (glass->width * glass->height > EVENWEAR_MAX_PIXELS)
		return ew_fail(error, "%ux%u is over the limit of 7680x4320", glass->width,
			       glass->height);
	if (glass->channels &&
	    !description_set_half_lives(conf->description, conf->hours, conf->half_lives))
		return ew_fail(
			error,
			"there are %d half-lives for the channels '%s'; give one for each, or one for all",
			conf->half_lives, ew_channel_letters(glass->channels));
	return 0;
}

static int parse_key(struct conf *conf, size_t key, const char *value, struct ew_error *error)
{
	struct evenwear_panel *glass = &conf->description->glass;
	unsigned int version;
	bool guessed;

	switch (key) {
	case VERSION:
		if (ew_parse_uint(value, 1, UINT_MAX, &version, error))
			return ew_failed(error);
		if (version > DESCRIPTION_VERSION)
			return ew_fail(error,
				       "the trace is of version %u; it needs a newer evenwear",
				       version);
		return 0;
	case ID:
		snprintf(glass->id, sizeof(glass->id), "%s", value);
		return 0;
	case WIDTH:
		return ew_parse_uint(value, 1, EVENWEAR_MAX_SIDE, &glass->width, error);
	case HEIGHT:
		return ew_parse_uint(value, 1, EVENWEAR_MAX_SIDE, &glass->height, error);
	case DUMMY_ROWS:
		return ew_parse_uint(value, 0, EVENWEAR_MAX_DUMMY_ROWS, &glass->dummy_rows, error);
	case CHANNELS:
		return ew_parse_channels(value, &glass->channels, error);
	case GAMMA:
		return ew_parse_number(value, 1, 4, &glass->gamma, error);
	case VOLED_LSB_MV:
		return ew_parse_number(value, 0, 1000, &glass->voled_lsb_mv, error);
	case HALF_LIFE_HOURS:
		conf->half_lives = ew_parse_half_lives(value, 0, 1e12, conf->hours, error);
		return conf->half_lives < 0 ? conf->half_lives : 0;
	case HALF_LIFE_GUESSED:
		if (ew_parse_bool(value, &guessed, error))
			return ew_failed(error);
		glass->half_life_guessed = guessed;
		return 0;
	default:
		return ew_parse_number(value, -100, 200, &glass->half_life_celsius, error);
	}
}

static int take_key(void *conf, size_t key, const char *value, struct ew_error *error)
{
	int ret = parse_key(conf, key, value, error);

	return ret ? ret : check_so_far(conf, error);
}

int description_read_conf(struct description *description, const char *path,
			  struct ew_tuning *tuning, struct ew_error *error)
{
	const struct evenwear_panel *glass = &description->glass;
	struct conf conf = { .description = description };
	int ret;

	description_init(description);
	ret = ew_ini_read_tuned(path, keys, ARRAY_SIZE(keys), take_key, &conf, tuning, error);
	if (ret)
		return ret;

	if (!glass->width || !glass->height || !glass->channels) {
		enum key missing = glass->height ? CHANNELS : HEIGHT;

		return ew_fail(error, "%s: %s is missing; set it under [panel]", path,
			       keys[glass->width ? missing : WIDTH].name);
	}
	ret = description_check(description, error);
	return ret ? ew_error_locate(error, path, 0) : 0;
}

/* A spreadsheet may turn the name 3 into 3.0. */
int description_find_patch(const struct description *description, const char *name)
{
	double number, other;
	struct ew_error ignored;
	bool numeric = !ew_parse_number(name, 0, INFINITY, &number, &ignored);

	for (unsigned int i = 0; i < description->glass.n_patches; i++)
		if (!strcasecmp(description->patch_names[i], name))
			return (int)i;
	for (unsigned int i = 0; numeric && i < description->glass.n_patches; i++)
		if (!ew_parse_number(description->patch_names[i], 0, INFINITY, &other, &ignored) &&
		    other == number)
			return (int)i;
	return -ENOENT;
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
	struct description *description = context;
	struct evenwear_panel *glass = &description->glass;
	struct evenwear_patch patch;
	int channel;

	if (glass->n_patches == EVENWEAR_MAX_PATCHES)
		return ew_fail(error, "the file is over the limit of %d patches",
			       EVENWEAR_MAX_PATCHES);
	if (!*name || strlen(name) >= PATCH_NAME_SIZE ||
	    description_find_patch(description, name) >= 0)
		return ew_fail(error, "patch '%.64s' needs a number or short name of its own",
			       name);
	channel = ew_parse_channel(ew_csv_text(row, PATCH_CHANNEL), glass->channels, error);
	if (channel < 0)
		return ew_csv_blame(row, PATCH_CHANNEL, error);
	patch.channel = channel;
	if (ew_csv_uint(row, PATCH_X, 0, UINT16_MAX, &patch.x, error) ||
	    ew_csv_uint(row, PATCH_Y, 0, UINT16_MAX, &patch.y, error) ||
	    ew_csv_uint(row, PATCH_WIDTH, 1, UINT16_MAX, &patch.width, error) ||
	    ew_csv_uint(row, PATCH_HEIGHT, 1, UINT16_MAX, &patch.height, error) ||
	    ew_csv_uint(row, PATCH_GREY, 0, 255, &patch.grey, error))
		return ew_failed(error);

	snprintf(description->patch_names[glass->n_patches], PATCH_NAME_SIZE, "%s", name);
	description->patches[glass->n_patches++] = patch;
	problem = evenwear_panel_check(glass);
	if (problem)
		return ew_fail(error, "%s; panel.conf gives %ux%u and %u dummy rows", problem,
			       glass->width, glass->height, glass->dummy_rows);
	return 0;
}

int description_read_patches(struct description *description, const char *path,
			     struct ew_error *error)
{
	return ew_csv_read(path, &patches_format, take_patch, description, error);
}

void description_write_conf(const struct evenwear_panel *glass, FILE *file)
{
	fprintf(file, "[panel]\nversion = %d\nid = \"", DESCRIPTION_VERSION);
	for (const char *c = glass->id; *c; c++)
		fputc(isprint((unsigned char)*c) && *c != '"' ? *c : '?', file);
	fprintf(file, "\"\nwidth = %u\nheight = %u\ndummy_rows = %u\nchannels = %s\n", glass->width,
		glass->height, glass->dummy_rows, ew_channel_letters(glass->channels));
	fprintf(file, "gamma = %.10g\nvoled_lsb_mv = %.10g\nhalf_life_hours =", glass->gamma,
		glass->voled_lsb_mv);
	for (unsigned int c = 0; c < glass->channels; c++)
		fprintf(file, " %.10g", glass->half_life_hours[c]);
	fprintf(file, "\nhalf_life_celsius = %.10g\n", glass->half_life_celsius);
	if (glass->half_life_guessed)
		fputs("half_life_guessed = yes\n", file);
}

void description_write_patches(const struct evenwear_panel *glass, FILE *file)
{
	fputs("patch,channel,x,y,width,height,grey\n", file);
	for (unsigned int i = 0; i < glass->n_patches; i++) {
		const struct evenwear_patch *patch = &glass->patches[i];

		fprintf(file, "%u,%c,%u,%u,%u,%u,%u\n", i,
			ew_channel_letters(glass->channels)[patch->channel], patch->x, patch->y,
			patch->width, patch->height, patch->grey);
	}
}
