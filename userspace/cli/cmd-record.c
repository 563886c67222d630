// SPDX-License-Identifier: GPL-2.0-only
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/client.h"
#include "util/path.h"

#define DEFAULT_GAP_SECONDS 60
#define DAEMONS_FOLDER	    "/proc/self/fd/"

static int daemon_socket;

/* The daemon takes the end of our sending as the end of the trace, and replies. */
static void on_signal(int number)
{
	shutdown(daemon_socket, SHUT_WR);
}

/* The daemon knows the folder only by a descriptor, which means nothing to the user. */
static int fail_in_folder(const char *fault, const char *folder)
{
	const char *own = strstr(fault, DAEMONS_FOLDER), *rest;

	if (!own)
		return cli_fail("%s: %s", folder, fault);
	rest = own + strlen(DAEMONS_FOLDER);
	return cli_fail("%.*s%s%s", (int)(own - fault), fault, folder,
			rest + strspn(rest, "0123456789"));
}

/* The daemon is root, but its unit takes away root's right to write in others' folders. */
static int open_own_folder(const char *folder, struct ew_error *error)
{
	int fd = ew_open_folder(folder, error);
	struct stat st;

	if (fd < 0 || fstat(fd, &st) || st.st_uid == geteuid())
		return fd;
	close(fd);
	return ew_fail(
		error,
		"%s belongs to another user, so evenweard may not write in it; name a new folder, such as %s/trace",
		folder, folder);
}

static int record_into(const char *folder, struct json_object *request)
{
	struct sigaction action = { .sa_handler = on_signal };
	struct json_object *reply;
	struct ew_error error;
	int fd, ret;

	fd = open_own_folder(folder, &error);
	if (fd < 0) {
		json_object_put(request);
		return cli_fail("%s", error.text);
	}
	daemon_socket = client_connect();
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	ret = client_send(daemon_socket, request, fd);
	close(fd);
	if (!ret && isatty(STDERR_FILENO))
		fprintf(stderr, "Recording in %s; Ctrl-C ends it.\n", folder);
	reply = ret ? NULL : client_receive(daemon_socket, NULL);
	if (!reply)
		return EXIT_FAILURE;

	if (report_get_text(reply, "fault"))
		ret = fail_in_folder(report_get_text(reply, "fault"), folder);
	else
		printf("%s: %.1f hours, %.0f frames, %.0f sweeps\n", folder,
		       report_get_number(reply, "lit_hours"), report_get_number(reply, "frames"),
		       report_get_number(reply, "sweeps"));
	json_object_put(reply);
	return ret;
}

static int run_record(int argc, char **argv)
{
	static const struct option options[] = {
		PANEL_OPTION,
		{ "hours", required_argument, NULL, 'H' },
		{ "every", required_argument, NULL, 'e' },
		{},
	};
	double hours = 0, seconds = DEFAULT_GAP_SECONDS;
	const char *name = NULL, *folder;
	struct json_object *panel, *request;
	int option;

	while ((option = cli_next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			name = optarg;
		else if (option == 'H')
			hours = cli_number("--hours", optarg, 0.0001, 1e6);
		else
			seconds = cli_number("--every", optarg, 0, 1e6);
	}
	if (optind == argc)
		return cli_usage_error("name a folder for the trace");
	folder = argv[optind++];
	cli_expect_end(argc, argv);

	/* Asking first leaves no empty folder behind if there is nothing to record. */
	panel = client_call(client_request("pick", name), NULL);
	if (!panel)
		return EXIT_FAILURE;
	request = client_request("record", report_get_text(panel, "name"));
	json_object_put(panel);
	report_number(request, "gap_ms", seconds * 1e3);
	report_number(request, "length_ms", hours * 3600e3);
	return record_into(folder, request);
}

const struct cli_command record_command = {
	.name = "record",
	.summary = "write what a panel shows and senses as a trace",
	.usage = "[--panel PANEL] [--hours N] [--every SECONDS] TRACE",
	.help = "Writes what the daemon counts and senses into the new folder TRACE, for\n"
		"`evenwear replay`, until Ctrl-C. Only root can read the files.\n"
		"\n" PANEL_HELP "  -H, --hours N        end after this much lit time\n"
		"  -e, --every S        keep at most one frame in S seconds of lit time (60)\n",
	.run = run_record,
};
