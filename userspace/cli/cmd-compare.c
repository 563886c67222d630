// SPDX-License-Identifier: GPL-2.0-only
#include <sys/socket.h>
#include <unistd.h>

#include "cli/client.h"

#define DEFAULT_SECONDS 3
#define DEFAULT_TIMES	5

/* Waits for the daemon to say that the map has been switched, and lets the user look. */
static int look(int socket, const char *state, double seconds)
{
	struct json_object *news = client_hear(socket, NULL);

	if (!news)
		return -EIO;
	printf("%s: gain map %s\n", report_get_text(news, "name"), state);
	fflush(stdout);
	json_object_put(news);
	usleep((useconds_t)(seconds * 1e6));
	return 0;
}

/* The map stays off only until our sending ends, so a kill brings it back too. */
static int switch_off_and_on(const char *panel, double off_seconds, double on_seconds)
{
	int socket = client_connect();
	int ret = client_send(socket, client_request("compare", panel), -1);

	if (ret)
		return ret;
	ret = look(socket, "off", off_seconds);
	shutdown(socket, SHUT_WR);
	if (!ret)
		ret = look(socket, "on", on_seconds);
	close(socket);
	return ret;
}

static int run_compare(int argc, char **argv)
{
	static const struct option options[] = {
		PANEL_OPTION,
		{ "seconds", required_argument, NULL, 's' },
		{ "times", required_argument, NULL, 't' },
		{},
	};
	double seconds = DEFAULT_SECONDS;
	long times = DEFAULT_TIMES;
	const char *panel = NULL;
	int option;

	while ((option = cli_next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			panel = optarg;
		else if (option == 's')
			seconds = cli_number("--seconds", optarg, 0, 3600);
		else
			times = cli_integer("--times", optarg, 1, 1000);
	}
	cli_expect_end(argc, argv);

	while (times--)
		if (switch_off_and_on(panel, seconds, times ? seconds : 0))
			return EXIT_FAILURE;

	printf("\nA ghost shows best on a plain, bright picture.\n"
	       "  fainter with the map on    all is well\n"
	       "  there only with it on      the map is of other glass; if you have replaced the\n"
	       "                             panel, run: sudo evenwear reset%s%s\n"
	       "  brighter than the rest     the glass wears more slowly than assumed; raise\n"
	       "                             half_life_hours (see: man evenwear.conf)\n",
	       panel ? " --panel " : "", panel ?: "");
	return EXIT_SUCCESS;
}

const struct cli_command compare_command = {
	.name = "compare",
	.summary = "switch the gain map off and on, to see whether it helps",
	.usage = "[--panel PANEL] [--seconds S] [--times N]",
	.help = "Switches a panel's gain map off and on, so that you can see whether it hides a\n"
		"ghost or makes one. It is on again however this ends. If it makes one on a panel\n"
		"that you have replaced, run `evenwear reset`.\n"
		"\n" PANEL_HELP "  -s, --seconds S      how long each lasts (3)\n"
		"  -t, --times N        how often it goes off (5)\n",
	.run = run_compare,
};
