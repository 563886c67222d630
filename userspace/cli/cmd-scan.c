// SPDX-License-Identifier: GPL-2.0-only
/* evenwear scan: a picture of what lies on the glass. */

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>

#include "cli/cli.h"
#include "formats/picture.h"
#include "panel/panel.h"
#include "sensor/sensor.h"
#include "util/output.h"

#define DEFAULT_AVERAGE 4
#define VIEWING_GAMMA	2.2

struct scan_options {
	const char *panel;
	const char *path;
	unsigned int average;
	bool raw;
};

static int explain(const char *panel, int error)
{
	switch (-error) {
	case ENODEV:
		return cli_fail(
			"%s has no photo sensors; scanning needs a photo node in its device tree and the evenwear-photo module",
			panel);
	case ENETDOWN:
		return cli_fail("%s is off, and a scan needs its light; unblank it and try again",
				panel);
	case EBUSY:
		return cli_fail("%s: another program is using its photo sensors; try again later",
				panel);
	case EACCES:
	case EPERM:
		return cli_fail("%s: no permission to use its photo sensors; run this with sudo",
				panel);
	default:
		return cli_fail("%s: the scan failed: %s; dmesg may say why", panel,
				strerror(-error));
	}
}

static int scan_panel(const struct panel *panel, unsigned int average, struct sensor_picture *scan)
{
	struct sensor *sensor;
	sigset_t all, before;
	int ret;

	ret = sensor_open(panel, &sensor);
	if (ret)
		return ret;
	sensor->oversampling = average;

	/* The kernel ends scan mode whatever happens to us. This puts the settings back too. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	ret = sensor->ops->scan ? sensor->ops->scan(sensor, scan) : -ENODEV;
	sigprocmask(SIG_SETMASK, &before, NULL);
	sensor->ops->close(sensor);
	return ret;
}

/* Scans the first panel of that name that has photo sensors. */
static int scan_any(const struct scan_options *options, struct sensor_picture *scan)
{
	const struct panel *tried = NULL;
	struct panel_list list;
	int ret = -ENODEV;
	int status = 0;

	if (panel_discover(&list))
		return cli_fail("out of memory");

	for (size_t i = 0; ret == -ENODEV && i < list.count; i++) {
		if (!list.panels[i].ours || !panel_is_called(&list.panels[i], options->panel))
			continue;
		tried = &list.panels[i];
		ret = scan_panel(tried, options->average, scan);
	}

	if (!tried && options->panel)
		status = cli_fail("no evenwear panel is called %s; \"evenwear status\" lists them",
				  options->panel);
	else if (!tried)
		status = cli_fail("no evenwear panel was found; \"evenwear doctor\" says why");
	else if (ret)
		status = explain(tried->name, ret);
	free(list.panels);
	return status;
}

/* Codes are linear light, which a viewer would show too dark. */
static void encode_for_viewing(struct sensor_picture *scan)
{
	for (size_t i = 0; i < (size_t)scan->width * scan->height; i++) {
		double light = (double)scan->codes[i] / scan->max_code;

		scan->codes[i] = (uint16_t)lround(UINT16_MAX * pow(light, 1 / VIEWING_GAMMA));
	}
}

static int save(const struct scan_options *options, struct sensor_picture *scan)
{
	const struct ew_picture picture = { scan->width, scan->height, 1, UINT16_MAX, scan->codes };
	struct ew_error error;

	if (!options->raw)
		encode_for_viewing(scan);
	ew_output_keep_private();
	if (ew_picture_write(options->path, &picture, &error))
		return cli_fail("%s", error.text);
	return 0;
}

static int run_scan(int argc, char **argv)
{
	static const struct option known[] = {
		{ "panel", required_argument, NULL, 'p' },
		{ "average", required_argument, NULL, 'a' },
		{ "raw", no_argument, NULL, 'r' },
		{},
	};
	struct scan_options options = { .average = DEFAULT_AVERAGE };
	struct sensor_picture scan = {};
	int option, status;

	while ((option = cli_next_option(argc, argv, known)) != -1) {
		if (option == 'p')
			options.panel = optarg;
		else if (option == 'a')
			options.average = (unsigned int)cli_integer("--average", optarg, 1, 16);
		else
			options.raw = true;
	}
	if (options.average & (options.average - 1))
		return cli_usage_error("--average takes 1, 2, 4, 8 or 16, not %u", options.average);
	if (argc - optind != 1)
		return cli_usage_error("name one file to write, such as scan.png");
	options.path = argv[optind];

	status = scan_any(&options, &scan);
	if (!status)
		status = save(&options, &scan);
	free(scan.codes);
	return status;
}

const struct cli_command scan_command = {
	.name = "scan",
	.summary = "take a picture of what lies on the glass",
	.usage = "[--panel NAME] [--average N] [--raw] FILE.png",
	.help = "The screen goes white for a few frames while its photo sensors are read. The\n"
		"picture is 16-bit grey, with one pixel for each sensor. FILE may also end in\n"
		".pgm or .pam, or be - for a PAM on standard output. Only you can read it.\n"
		"\n"
		"  -p, --panel NAME  a panel's name, ID or connector (default: the first that can)\n"
		"  -a, --average N   frames to average: 1, 2, 4 (the default), 8 or 16\n"
		"  -r, --raw         write the ADC's codes, and not greys for viewing\n",
	.run = run_scan,
};
