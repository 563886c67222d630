// SPDX-License-Identifier: GPL-2.0-only
#include "cli/client.h"

static const char *saved_how(struct json_object *panel)
{
	if (!report_get_flag(panel, "saved"))
		return "";
	return report_get_flag(panel, "history_lasts") ?
		       ", saved" :
		       ", saved until the next boot (see `evenwear status`)";
}

/* Gives whether all went well. */
static bool print_outcome(struct json_object *panel)
{
	const char *name = report_get_text(panel, "name");
	bool failed = report_get_flag(panel, "failed");

	printf("%s: counted to %.1f hours%s%s%s\n", name, report_get_number(panel, "lit_hours"),
	       report_get_flag(panel, "swept") ? ", swept" : "",
	       report_get_flag(panel, "mapped") ? ", gain map in force" : "", saved_how(panel));
	fflush(stdout);

	for (size_t i = 0; i < report_get_length(panel, "notes"); i++) {
		const char *note = json_object_get_string(report_get_item(panel, "notes", i));

		if (failed)
			cli_fail("%s: %s", name, note);
		else
			cli_warn("%s: %s", name, note);
	}
	return !failed;
}

static const char *parse_panel(int argc, char **argv)
{
	static const struct option options[] = { PANEL_OPTION, {} };
	const char *panel = NULL;

	while (cli_next_option(argc, argv, options) != -1)
		panel = optarg;
	cli_expect_end(argc, argv);
	return panel;
}

static int run_sync(int argc, char **argv)
{
	const char *panel = parse_panel(argc, argv);
	struct json_object *reply = client_call(client_request("sync", panel), NULL);
	size_t count = report_get_length(reply, "panels");
	bool well = count;

	if (reply && !count)
		cli_fail("the panel went away");
	for (size_t i = 0; i < count; i++)
		well &= print_outcome(report_get_item(reply, "panels", i));
	json_object_put(reply);
	return well ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command sync_command = {
	.name = "sync",
	.summary = "have the daemon count, sweep, upload the gain map and save now",
	.usage = "[--panel PANEL]",
	.help = "Has the daemon count, sweep, upload the gain map and save, and returns when that\n"
		"is done. The new map takes effect in one step, with no ramp.\n"
		"\n" PANEL_HELP,
	.run = run_sync,
};
