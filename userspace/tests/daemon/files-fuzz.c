// SPDX-License-Identifier: GPL-2.0-only
/* Takes the input as each file that the daemon reads: the config, and a history. */
#include <errno.h>
#include <unistd.h>

#include "daemon/config.h"
#include "state/history.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char folder[32] = "/tmp/evenwear-fuzz-XXXXXX";
static char path[PATH_MAX], aside[PATH_MAX];

static void clean_up(void)
{
	unlink(path);
	rmdir(folder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* That of the sample. */
	static const struct evenwear_panel glass = {
		.id = "glass-a",
		.width = 16,
		.height = 4,
		.channels = 3,
		.gamma = 2.2,
	};
	static struct config config;
	struct history history;
	struct ew_error error;
	FILE *file;
	int ret;

	if (!path[0] && (!mkdtemp(folder) || path_join(path, folder, "glass-a.wear") ||
			 path_join(aside, folder, "glass-a.wear.aside-1") || atexit(clean_up)))
		abort();
	file = fopen(path, "w");
	if (!file || fwrite(data, 1, size, file) != size || fclose(file))
		abort();

	config_defaults(&config);
	config_read(&config, path, &error);

	/* Unless the file is a sound one of other glass, the count can go on. */
	ret = history_open(&history, folder, &glass, (struct savefile_hooks){});
	if (ret && ret != -EXDEV)
		abort();
	history_close(&history);
	unlink(aside);
	return 0;
}
