// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/client.h"
#include "formats/lut-csv.h"
#include "formats/plot.h"
#include "state/imported-lut.h"
#include "util/path.h"

static int read_points(FILE *file, unsigned int channels, struct evenwear_lut **lut)
{
	int ret = evenwear_lut_new(channels, lut);
	struct evenwear_lut_point point;
	size_t count;

	for (unsigned int c = 0; c < channels && !ret; c++) {
		if (fread(&count, sizeof(count), 1, file) != 1)
			return -EBADMSG;
		while (count-- && !ret)
			ret = fread(&point, sizeof(point), 1, file) == 1 ?
				      evenwear_lut_add(*lut, c, &point) :
				      -EBADMSG;
	}
	return ret;
}

static int export_lut(const char *panel, const char *out, const char *plot)
{
	struct evenwear_lut *lut = NULL;
	struct json_object *reply;
	struct ew_error error;
	FILE *file;
	int ret;

	reply = client_call(client_request("lut", panel), &file);
	if (!reply)
		return EXIT_FAILURE;
	ret = read_points(file, (unsigned int)report_get_number(reply, "channels"), &lut);
	if (ret)
		ew_fail_errno(&error, ret, "cannot read the LUT that evenweard sent");
	if (!ret && out)
		ret = ew_lut_write(out, lut, &error);
	if (!ret && plot)
		ret = ew_plot_lut(lut, plot, &error);

	evenwear_lut_free(lut);
	json_object_put(reply);
	fclose(file);
	return ret ? cli_fail("%s", error.text) : EXIT_SUCCESS;
}

/* Puts a clean copy of @source where the daemon looks, or with NULL takes that copy away. */
static int keep_lut(struct json_object *panel, const char *source, struct ew_error *error)
{
	struct evenwear_lut *lut;
	char path[PATH_MAX];
	int ret = imported_lut_path(report_get_text(panel, "id") ?: "", path);

	if (ret)
		return ew_fail_errno(error, ret, "%s", roots()->state);
	if (!source && unlink(path) && errno != ENOENT)
		return ew_fail_errno(error, -errno, "%s", path);
	if (!source)
		return 0;

	if (ew_lut_read(source, (unsigned int)report_get_number(panel, "channels"), &lut, error))
		return ew_failed(error);
	umask(077);
	ret = ew_make_folder(roots()->state, error);
	if (!ret)
		ret = ew_lut_write(path, lut, error);
	evenwear_lut_free(lut);
	if (ret)
		return ret;
	ret = savefile_flush(path);
	if (!ret)
		ret = savefile_flush(roots()->state);
	return ret ? ew_fail_errno(error, ret, "%s", path) : 0;
}

static int change_lut(const char *name, const char *source)
{
	struct json_object *panel = client_call(client_request("pick", name), NULL);
	struct json_object *reply = NULL;
	struct ew_error error;

	if (!panel)
		return EXIT_FAILURE;
	if (keep_lut(panel, source, &error))
		cli_fail("%s", error.text);
	else
		reply = client_call(client_request("tune", report_get_text(panel, "name")), NULL);
	if (reply)
		printf("%s: %s\n", report_get_text(reply, "name"),
		       source ? "goes by the imported LUT" : "no longer goes by an imported LUT");
	json_object_put(panel);
	return json_object_put(reply) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_lut(int argc, char **argv)
{
	static const struct option options[] = {
		PANEL_OPTION,
		{ "out", required_argument, NULL, 'o' },
		{ "plot", required_argument, NULL, 'P' },
		{ "import", required_argument, NULL, 'i' },
		{ "learn", no_argument, NULL, 'l' },
		{},
	};
	const char *panel = NULL, *out = NULL, *plot = NULL, *import = NULL;
	bool learn = false;
	int option;

	while ((option = cli_next_option(argc, argv, options)) != -1) {
		if (option == 'p')
			panel = optarg;
		else if (option == 'o')
			out = optarg;
		else if (option == 'P')
			plot = optarg;
		else if (option == 'i')
			import = optarg;
		else
			learn = true;
	}
	cli_expect_end(argc, argv);
	if (!!import + learn + (out || plot) > 1)
		return cli_usage_error("--import and --learn each go alone");

	if (import || learn)
		return change_lut(panel, import);
	return export_lut(panel, out || plot ? out : "-", plot);
}

const struct cli_command lut_command = {
	.name = "lut",
	.summary = "export, plot or import a panel's look-up table",
	.usage = "[--panel PANEL] [--out FILE] [--plot FILE] [--import FILE | --learn]",
	.help = "Prints the look-up table between shift, count and gain, as CSV.\n"
		"\n" PANEL_HELP "  -o, --out FILE       write the CSV here\n"
		"  -P, --plot FILE      draw it as a .png\n"
		"  -i, --import FILE    go by this CSV from now on, such as one from a factory\n"
		"  -l, --learn          drop the imported LUT, and learn from the patches again\n",
	.run = run_lut,
};
