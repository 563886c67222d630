// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shows frames on a panel that has no gain memory, such as a DSI AMOLED, with
 * its wear compensated by libevenwear.
 *
 *   cc show-frames.c -o show-frames $(pkg-config --cflags --libs libevenwear)
 *   sudo evenwear map --out gain.pam
 *   ffmpeg -re -i film.mp4 -s WIDTHxHEIGHT -f rawvideo -pix_fmt bgr0 - |
 *           ./show-frames gain.pam /dev/fb0
 *
 * A program of your own makes the same call on each frame that it draws. The
 * daemon counts what reaches the screen, so it sees the gain without being told.
 */
#include <err.h>
#include <evenwear.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define GAMMA	2.2
#define MAX_DIM 0.25

/* Takes the PAM header as evenwear writes it, one field to a line. */
static void read_header(FILE *file, struct evenwear_panel *panel)
{
	unsigned long maxval = 0;
	char line[80];

	while (fgets(line, sizeof(line), file) && strcmp(line, "ENDHDR\n") != 0) {
		unsigned long value = strtoul(line + strcspn(line, " "), NULL, 10);

		if (!strncmp(line, "WIDTH ", 6))
			panel->width = value;
		else if (!strncmp(line, "HEIGHT ", 7))
			panel->height = value;
		else if (!strncmp(line, "DEPTH ", 6))
			panel->channels = value;
		else if (!strncmp(line, "MAXVAL ", 7))
			maxval = value;
	}
	if (maxval != UINT16_MAX || panel->channels == 4 || evenwear_panel_check(panel))
		errx(EXIT_FAILURE,
		     "that is no gain map for rgb or grey glass; make one with 'evenwear map'");
}

static struct evenwear_map *read_map(const char *path, struct evenwear_panel *panel)
{
	FILE *file = fopen(path, "re");
	struct evenwear_map *map;
	double scale = 1;
	uint16_t *gain;
	size_t n;

	if (!file)
		err(EXIT_FAILURE, "%s", path);
	read_header(file, panel);
	n = (size_t)panel->width * panel->height * panel->channels;
	gain = n ? calloc(n, sizeof(*gain)) : NULL;
	if (!gain || fread(gain, sizeof(*gain), n, file) != n)
		errx(EXIT_FAILURE, "%s: cannot read all of it", path);
	fclose(file);

	/* White cannot be driven harder, so dim the rest until the greatest gain is 1. */
	for (size_t i = 0; i < n; i++) {
		gain[i] = be16toh(gain[i]);
		if (gain[i] * scale > EVENWEAR_GAIN_ONE)
			scale = (double)EVENWEAR_GAIN_ONE / gain[i];
	}
	if (scale < 1 - MAX_DIM)
		scale = 1 - MAX_DIM;
	for (size_t i = 0; i < n; i++)
		gain[i] = (uint16_t)(gain[i] * scale);

	if (evenwear_map_new(panel, gain, &map))
		errx(EXIT_FAILURE, "out of memory");
	free(gain);
	return map;
}

/* A plain file, which is good for a trial, takes rows with no padding. */
static size_t stride_of(int screen, const struct evenwear_panel *panel)
{
	struct fb_var_screeninfo mode;
	struct fb_fix_screeninfo layout;

	if (ioctl(screen, FBIOGET_VSCREENINFO, &mode) ||
	    ioctl(screen, FBIOGET_FSCREENINFO, &layout))
		return (size_t)panel->width * 4;
	if (mode.bits_per_pixel != 32 || mode.xres != panel->width || mode.yres != panel->height)
		errx(EXIT_FAILURE, "the screen is %ux%u at %u bits, but the map needs %ux%u at 32",
		     mode.xres, mode.yres, mode.bits_per_pixel, panel->width, panel->height);
	return layout.line_length;
}

int main(int argc, char **argv)
{
	struct evenwear_panel panel = { .gamma = GAMMA };
	struct evenwear_map *map;
	size_t row, stride;
	void *from, *to;
	int screen;

	if (argc != 3)
		errx(EXIT_FAILURE, "usage: show-frames GAIN.pam /dev/fbN < XRGB8888-FRAMES");
	map = read_map(argv[1], &panel);
	screen = open(argv[2], O_WRONLY | O_CLOEXEC);
	if (screen < 0)
		err(EXIT_FAILURE, "%s", argv[2]);
	row = (size_t)panel.width * 4;
	stride = stride_of(screen, &panel);
	from = calloc(panel.height, row);
	to = calloc(panel.height, stride);
	if (!from || !to)
		errx(EXIT_FAILURE, "out of memory");

	for (unsigned int frame = 0; fread(from, row, panel.height, stdin) == panel.height;
	     frame++) {
		evenwear_map_apply(map, from, row, to, stride, frame);
		if (pwrite(screen, to, panel.height * stride, 0) !=
		    (ssize_t)(panel.height * stride))
			err(EXIT_FAILURE, "%s", argv[2]);
	}

	free(from);
	free(to);
	close(screen);
	evenwear_map_free(map);
	return EXIT_SUCCESS;
}
