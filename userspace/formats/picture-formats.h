/* SPDX-License-Identifier: GPL-2.0-only */
/* For picture.c. The messages of these do not name the file. */
#ifndef EW_FORMATS_PICTURE_FORMATS_H
#define EW_FORMATS_PICTURE_FORMATS_H

#include <stdbool.h>

#include "formats/picture.h"

int ew_picture_check(const struct ew_picture *shape, struct ew_error *error);

int ew_netpbm_read(FILE *file, struct ew_picture *picture, struct ew_error *error);
void ew_netpbm_write(FILE *file, const struct ew_picture *picture, bool pam);

int ew_png_read(FILE *file, struct ew_picture *picture, struct ew_error *error);
int ew_png_write(FILE *file, const struct ew_picture *picture, struct ew_error *error);

#endif
