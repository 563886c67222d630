// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <evenwear.h>
#include <string.h>
#include <strings.h>

#include "formats/picture-formats.h"
#include "util/output.h"

#define PNG_FIRST_BYTE 0x89

/* The largest panel with its dummy rows, either way up. */
int ew_picture_check(const struct ew_picture *shape, struct ew_error *error)
{
	unsigned int active = shape->height > EVENWEAR_MAX_DUMMY_ROWS ?
				      shape->height - EVENWEAR_MAX_DUMMY_ROWS :
				      0;

	if (!shape->width || !shape->height || shape->width > EVENWEAR_MAX_SIDE ||
	    active > EVENWEAR_MAX_SIDE || shape->width * active > EVENWEAR_MAX_PIXELS)
		return ew_fail(
			error,
			"its size is %ux%u; the limits are 1x1 and 7680x4320, plus dummy rows",
			shape->width, shape->height);
	if (shape->depth < 1 || shape->depth > 4)
		return ew_fail(error, "it has %u channels; give a picture with 1 to 4",
			       shape->depth);
	if (shape->maxval < 1 || shape->maxval > UINT16_MAX)
		return ew_fail(error, "its maxval is %u; it must be from 1 to 65535",
			       shape->maxval);
	return 0;
}

int ew_picture_init(struct ew_picture *picture, unsigned int width, unsigned int height,
		    unsigned int depth, unsigned int maxval, struct ew_error *error)
{
	*picture = (struct ew_picture){ width, height, depth, maxval, NULL };
	if (ew_picture_check(picture, error))
		return ew_failed(error);
	picture->samples = calloc(height, ew_picture_row_bytes(picture));
	return picture->samples ? 0 :
				  ew_fail_with(error, -ENOMEM, "out of memory for %ux%u pixels",
					       width, height);
}

void ew_picture_release(struct ew_picture *picture)
{
	free(picture->samples);
	picture->samples = NULL;
}

void ew_picture_make_8bit(struct ew_picture *picture)
{
	size_t n = (size_t)picture->width * picture->height * picture->depth;
	unsigned int maxval = picture->maxval;
	uint8_t *bytes = picture->samples;

	for (size_t i = 0; maxval != 255 && i < n; i++)
		bytes[i] = (ew_picture_sample(picture, i) * 255 + maxval / 2) / maxval;
	picture->maxval = 255;
}

void ew_picture_xrgb_row(const struct ew_picture *picture, unsigned int y, uint8_t *xrgb)
{
	const uint8_t *from = (const uint8_t *)picture->samples + y * ew_picture_row_bytes(picture);
	size_t colour = picture->depth >= 3;

	for (unsigned int x = 0; x < picture->width; x++, from += picture->depth, xrgb += 4) {
		xrgb[0] = from[2 * colour];
		xrgb[1] = from[colour];
		xrgb[2] = from[0];
		xrgb[3] = picture->depth % 2 ? 255 : from[picture->depth - 1];
	}
}

static int read_any(FILE *file, struct ew_picture *picture, struct ew_error *error)
{
	int first = getc(file);

	if (first == EOF && ferror(file))
		return ew_fail_errno(error, -errno, "cannot read it");
	if (first == EOF)
		return ew_fail(error, "it is empty; give a PAM, PPM, PGM or PNG picture");
	ungetc(first, file);
	return first == PNG_FIRST_BYTE ? ew_png_read(file, picture, error) :
					 ew_netpbm_read(file, picture, error);
}

int ew_picture_read(const char *path, struct ew_picture *picture, struct ew_error *error)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	int ret;

	*picture = (struct ew_picture){ 0 };
	if (!file)
		return ew_fail_errno(error, -errno, "%s: cannot open it", path);
	ret = read_any(file, picture, error);
	if (file != stdin)
		fclose(file);
	if (ret) {
		ew_picture_release(picture);
		ew_error_locate(error, path, 0);
	}
	return ret;
}

static bool ends_in(const char *path, const char *suffix)
{
	const char *dot = strrchr(path, '.');

	return dot && !strcasecmp(dot, suffix);
}

int ew_picture_write(const char *path, const struct ew_picture *picture, struct ew_error *error)
{
	bool png = ends_in(path, ".png"), pam = ends_in(path, ".pam") || !strcmp(path, "-");
	struct ew_output output;

	if (!png && !pam && !(ends_in(path, ".ppm") && picture->depth == 3) &&
	    !(ends_in(path, ".pgm") && picture->depth == 1))
		return ew_fail(
			error,
			"%s: cannot write %u channels in that format; end the name in .png or .pam",
			path, picture->depth);
	if (ew_output_open(&output, path, error))
		return ew_failed(error);
	if (!png) {
		ew_netpbm_write(output.file, picture, pam);
	} else if (ew_png_write(output.file, picture, error) && !ferror(output.file)) {
		ew_output_discard(&output);
		return ew_error_locate(error, path, 0);
	}
	return ew_output_commit(&output, error);
}
