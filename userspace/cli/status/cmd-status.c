// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "cli/client.h"
#include "cli/status/status.h"
#include "ipc/status-file.h"
#include "util/output.h"

/* Keys are only ever added. This rises if one ever has to change its meaning. */
#define STATUS_VERSION 1

typedef void status_printer(struct json_object *status, FILE *file);

static struct json_object *list_from_sysfs(const char *name)
{
	struct json_object *panels = json_object_new_array();
	struct panel_list list;

	panel_discover(&list);
	for (size_t i = 0; i < list.count; i++) {
		struct json_object *report;

		if (!panel_is_called(&list.panels[i], name))
			continue;
		report = report_panel(&list.panels[i], true);
		report_flag(report, "counts", false);
		report_note(
			report,
			"not counted: evenweard is not running; start it: sudo systemctl start evenweard");
		json_object_array_add(panels, report);
	}
	free(list.panels);
	return panels;
}

static bool is_called(struct json_object *report, const char *name)
{
	static const char *const keys[] = { "name", "id", "connector" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (*name && !strcmp(report_get_text(report, keys[i]) ?: "", name))
			return true;
	return false;
}

/* An ordinary user's way to the daemon. With no daemon, @reply stays NULL. */
static int read_status_file(const char *name, struct json_object **reply)
{
	int ret = status_file_fetch(reply);

	if (ret && ret != -ECONNREFUSED) {
		cli_fail("cannot get the status from evenweard: %s; try with sudo", strerror(-ret));
		return ret;
	}
	for (size_t i = report_get_length(*reply, "panels"); name && i--;)
		if (!is_called(report_get_item(*reply, "panels", i), name))
			json_object_array_del_idx(report_get(*reply, "panels"), i, 1);
	return 0;
}

struct json_object *status_fetch(const char *panel)
{
	struct json_object *status, *reply = NULL;
	int socket = client_try_connect();

	if (socket >= 0) {
		if (!client_send(socket, client_request("status", panel), -1))
			reply = client_receive(socket, NULL);
		if (!reply)
			return NULL;
	} else if (socket == -EACCES && read_status_file(panel, &reply)) {
		return NULL;
	}

	status = json_object_new_object();
	report_count(status, "version", STATUS_VERSION);
	report_flag(status, "daemon", reply);
	json_object_object_add(status, "panels",
			       reply ? json_object_get(report_get(reply, "panels")) :
				       list_from_sysfs(panel));
	json_object_put(reply);
	return status;
}

static void print_json(struct json_object *status, FILE *file)
{
	int flags = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
		    JSON_C_TO_STRING_NOSLASHESCAPE;

	fprintf(file, "%s\n", json_object_to_json_string_ext(status, flags));
}

static int write_status(struct json_object *status, const char *path, status_printer *print)
{
	struct ew_output output;
	struct ew_error error;

	if (ew_output_open(&output, path, &error))
		return cli_fail("%s", error.text);
	print(status, output.file);
	return ew_output_commit(&output, &error) ? cli_fail("%s", error.text) : EXIT_SUCCESS;
}

static int run_status(int argc, char **argv)
{
	static const struct option options[] = {
		PANEL_OPTION,
		{ "json", no_argument, NULL, 'j' },
		{ "prometheus", no_argument, NULL, 'P' },
		{ "out", required_argument, NULL, 'o' },
		{},
	};
	status_printer *print = status_print_text;
	const char *panel = NULL, *path = "-";
	struct json_object *status;
	int option, ret = EXIT_SUCCESS;

	while ((option = cli_next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			panel = optarg;
		else if (option == 'o')
			path = optarg;
		else if (print == status_print_text)
			print = option == 'j' ? print_json : status_print_prometheus;
		else
			return cli_usage_error("give --json or --prometheus, once");
	}
	cli_expect_end(argc, argv);

	status = status_fetch(panel);
	if (!status)
		return EXIT_FAILURE;
	/* To a monitor, that there is no panel is a reading like any other. */
	if (print != status_print_prometheus && !report_get_length(status, "panels"))
		ret = panel ? cli_fail("no panel is called '%s'; `evenwear status` lists them",
				       panel) :
			      cli_fail("there is no panel; `evenwear doctor` finds out why");
	ret |= write_status(status, path, print);
	json_object_put(status);
	return ret;
}

const struct cli_command status_command = {
	.name = "status",
	.summary = "show each panel's wear, ghost, hours and pull-downs",
	.usage = "[--panel PANEL] [--json | --prometheus] [--out FILE]",
	.help = "Shows each panel's wear, ghost, hours and pull-downs. Any user may ask.\n"
		"\n" PANEL_HELP "  -j, --json           as JSON\n"
		"  -P, --prometheus     in Prometheus's text format\n"
		"  -o, --out FILE       replace FILE in one step, as a textfile collector needs\n",
	.run = run_status,
};
