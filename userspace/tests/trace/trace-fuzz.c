// SPDX-License-Identifier: GPL-2.0-only
/* Puts the input in place of each text file of the sample trace in turn, and replays it. */
#include <err.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/fuzz.h"
#include "tests/support/scratch.h"
#include "trace/trace.h"
#include "util/output.h"

#define MOST_PIXELS 4096

static const char *const texts[] = { "panel.conf", "patches.csv", "events.csv", "aged-light.csv",
				     "factory-lut.csv" };
static const char *const others[] = { "greys.pgm", "fresh.pgm", "aged.pgm", "fresh-light.csv" };

static void link_sample(const char *name)
{
	char from[PATH_MAX], to[PATH_MAX];
	struct ew_error error;

	snprintf(from, sizeof(from), "%s/examples/trace/%s", getenv("EVENWEAR_SOURCE"), name);
	if (ew_join_path(to, scratch_folder(), name, &error))
		errx(EXIT_FAILURE, "%s", error.text);
	unlink(to);
	if (symlink(from, to))
		err(EXIT_FAILURE, "%s", to);
}

static void replay(struct ew_trace *trace)
{
	struct evenwear_status status;
	struct evenwear_model *model;
	struct ew_error error;
	unsigned int skipped;

	if (trace->description.glass.width * trace->description.glass.height > MOST_PIXELS ||
	    evenwear_model_new(&trace->description.glass, &model))
		return;
	if (!ew_tuning_apply(&trace->tuning, model, &error) &&
	    !ew_trace_play(trace, model, &skipped, &error))
		evenwear_model_status(model, &status);
	evenwear_model_free(model);
}

/* The input must not send the readers outside the folder. */
static bool names_a_path(const uint8_t *data, size_t size)
{
	return memchr(data, '/', size) || memchr(data, '\\', size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static bool linked;

	if (names_a_path(data, size))
		return 0;
	for (size_t i = 0; !linked && i < ARRAY_SIZE(texts); i++)
		link_sample(texts[i]);
	for (size_t i = 0; !linked && i < ARRAY_SIZE(others); i++)
		link_sample(others[i]);
	linked = true;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		const char *path = scratch_write(texts[i], data, size);
		struct ew_trace *trace;
		struct ew_error error;

		if (!ew_trace_read(scratch_folder(), &trace, &error)) {
			if (strstr(texts[i], "lut"))
				snprintf(trace->tuning.lut, sizeof(trace->tuning.lut), "%s", path);
			replay(trace);
			ew_trace_free(trace);
		}
		link_sample(texts[i]);
	}
	return 0;
}
