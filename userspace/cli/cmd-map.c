// SPDX-License-Identifier: GPL-2.0-only
#include "cli/client.h"
#include "formats/plot.h"
#include "util/output.h"

static int read_gain(struct json_object *reply, FILE *file, struct ew_picture *gain,
		     struct ew_error *error)
{
	size_t count;

	if (ew_picture_init(gain, (unsigned int)report_get_number(reply, "width"),
			    (unsigned int)report_get_number(reply, "height"),
			    (unsigned int)report_get_number(reply, "channels"), UINT16_MAX, error))
		return ew_failed(error);
	count = (size_t)gain->width * gain->height * gain->depth;
	if (fread(gain->samples, sizeof(uint16_t), count, file) != count)
		return ew_fail(error, "the map that evenweard sent is cut short");
	return 0;
}

static int run_map(int argc, char **argv)
{
	static const struct option options[] = {
		PANEL_OPTION,
		{ "out", required_argument, NULL, 'o' },
		{ "plot", required_argument, NULL, 'P' },
		{ "in-force", no_argument, NULL, 'f' },
		{},
	};
	const char *panel = NULL, *out = NULL, *plot = NULL;
	struct json_object *request, *reply;
	struct ew_picture gain = {};
	struct ew_error error;
	bool in_force = false;
	int option, ret;
	FILE *file;

	while ((option = cli_next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			panel = optarg;
		else if (option == 'o')
			out = optarg;
		else if (option == 'P')
			plot = optarg;
		else
			in_force = true;
	}
	cli_expect_end(argc, argv);
	if (!out && !plot)
		return cli_usage_error(
			"give --plot FILE for a picture, or --out FILE for the gains");

	request = client_request("map", panel);
	report_flag(request, "in_force", in_force);
	reply = client_call(request, &file);
	if (!reply)
		return EXIT_FAILURE;

	ew_output_keep_private();
	ret = read_gain(reply, file, &gain, &error);
	if (!ret && out)
		ret = ew_picture_write(out, &gain, &error);
	if (!ret && plot)
		ret = ew_plot_gain(&gain, plot, &error);
	ew_picture_release(&gain);
	json_object_put(reply);
	fclose(file);
	return ret ? cli_fail("%s", error.text) : EXIT_SUCCESS;
}

const struct cli_command map_command = {
	.name = "map",
	.summary = "write a panel's gain map, as numbers or as a picture",
	.usage = "[--panel PANEL] [--in-force] [--out FILE] [--plot FILE]",
	.help = "Writes the gain that would undo a panel's wear. It shows what was on the screen,\n"
		"so only you can read the files.\n"
		"\n" PANEL_HELP
		"  -o, --out FILE       the gains: a 16-bit .pam or .png in which 16384 is 1.0\n"
		"  -P, --plot FILE      a .png in false colour, with a scale\n"
		"  -f, --in-force       the map that the panel applies now, dimmed for headroom\n",
	.run = run_map,
};
