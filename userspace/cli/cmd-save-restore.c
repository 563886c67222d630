// SPDX-License-Identifier: GPL-2.0-only
/* The host store's two commands. They need no daemon. */
#include <inttypes.h>

#include "cli/client.h"
#include "state/position.h"
#include "state/savefile.h"
#include "util/roots.h"

#define STATE_HELP "  -d, --state-dir DIR  where the position is kept (/var/lib/evenwear)\n"

static int save_one(const struct panel *panel, const char *dir, struct ew_error *error)
{
	const char *transient = savefile_why_transient(dir);
	uint64_t position;

	if (position_save(panel, dir, &position, error))
		return ew_failed(error);
	printf("%s: off; saved position %" PRIu64 "\n", panel->name, position);
	if (transient)
		cli_warn(
			"the position is lost at the next boot, since %s %s; give --state-dir a folder on a writable partition",
			dir, transient);
	return 0;
}

static void warn(const char *text)
{
	cli_warn("%s", text);
}

static int restore_one(const struct panel *panel, const char *dir, struct ew_error *error)
{
	uint64_t position;

	switch (position_restore(panel, dir, &position, warn, error)) {
	case POSITION_RESTORED:
		printf("%s: restored position %" PRIu64 "\n", panel->name, position);
		return 0;
	case POSITION_NEW:
		printf("%s: a new panel, with no position to restore\n", panel->name);
		return 0;
	case POSITION_LOST:
		printf("%s: the last run saved no position; starting at a random turn\n",
		       panel->name);
		return 0;
	case POSITION_CURRENT:
		printf("%s: the driver has the position already\n", panel->name);
		return 0;
	default:
		return ew_failed(error);
	}
}

static int act_on_panels(int argc, char **argv,
			 int (*action)(const struct panel *panel, const char *dir,
				       struct ew_error *error))
{
	static const struct option options[] = {
		PANEL_OPTION,
		{ "state-dir", required_argument, NULL, 'd' },
		{},
	};
	const char *name = NULL, *dir = roots()->state;
	int option, ret = EXIT_SUCCESS;
	struct panel_list list;
	struct ew_error error;
	bool found = false;

	while ((option = cli_next_option(argc, argv, options)) != -1)
		*(option == 'p' ? &name : &dir) = optarg;
	cli_expect_end(argc, argv);

	panel_discover(&list);
	for (size_t i = 0; i < list.count; i++) {
		const struct panel *panel = &list.panels[i];

		if (!panel->ours || !panel_is_called(panel, name))
			continue;
		found = true;
		if (!position_is_hosted(panel))
			printf("%s: the host does not store its position; nothing to do\n",
			       panel->name);
		else if (action(panel, dir, &error))
			ret = cli_fail("%s", error.text);
	}
	free(list.panels);

	if (found)
		return ret;
	return name ? cli_fail("no panel is called '%s'; `evenwear status` lists them", name) :
		      cli_fail("there is no panel; `evenwear doctor` finds out why");
}

static int run_save(int argc, char **argv)
{
	return act_on_panels(argc, argv, save_one);
}

static int run_restore(int argc, char **argv)
{
	return act_on_panels(argc, argv, restore_one);
}

const struct cli_command save_command = {
	.name = "save",
	.summary = "at shutdown: turn a panel off and save its pull-down position",
	.usage = "[--panel PANEL] [--state-dir DIR]",
	.help = "Turns off each panel whose pull-down position the host stores, and saves that\n"
		"position. The panel stays dark until `evenwear restore`. The unit\n"
		"evenwear-position@.service runs both. To save the wear, use `evenwear sync`.\n"
		"\n" PANEL_HELP STATE_HELP,
	.run = run_save,
};

const struct cli_command restore_command = {
	.name = "restore",
	.summary = "at boot: give a panel its saved pull-down position back",
	.usage = "[--panel PANEL] [--state-dir DIR]",
	.help = "Gives each panel whose pull-down position the host stores that position back.\n"
		"A position serves once: after a crash, the panel starts at a random turn.\n"
		"\n" PANEL_HELP STATE_HELP,
	.run = run_restore,
};
