/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures: PAM, PPM, PGM and PNG, of 8 or 16 bits. */
#ifndef EW_FORMATS_PICTURE_H
#define EW_FORMATS_PICTURE_H

#include <stdint.h>

#include "util/error.h"

struct ew_picture {
	unsigned int width, height;
	unsigned int depth; /* samples in a pixel, 1 to 4 */
	unsigned int maxval; /* above 255, a sample is a uint16_t in host order; else a uint8_t */
	void *samples; /* rows first, with no padding */
};

/* Allocates a black picture. */
int ew_picture_init(struct ew_picture *picture, unsigned int width, unsigned int height,
		    unsigned int depth, unsigned int maxval, struct ew_error *error);
void ew_picture_release(struct ew_picture *picture);

static inline size_t ew_picture_row_bytes(const struct ew_picture *picture)
{
	return (size_t)picture->width * picture->depth * (picture->maxval > 255 ? 2 : 1);
}

static inline unsigned int ew_picture_sample(const struct ew_picture *picture, size_t i)
{
	return picture->maxval > 255 ? ((const uint16_t *)picture->samples)[i] :
				       ((const uint8_t *)picture->samples)[i];
}

/* Scales the samples, in place, to a maxval of 255. */
void ew_picture_make_8bit(struct ew_picture *picture);

/* One row of an 8-bit picture as XRGB8888, with any alpha in X. */
void ew_picture_xrgb_row(const struct ew_picture *picture, unsigned int y, uint8_t *xrgb);

/* Tells the format from the content. */
int ew_picture_read(const char *path, struct ew_picture *picture, struct ew_error *error);

/* Takes the format from the name: .png, .ppm, .pgm, or .pam, which "-" gets too. */
int ew_picture_write(const char *path, const struct ew_picture *picture, struct ew_error *error);

#endif
