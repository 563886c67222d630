/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a piece of glass is, as the library takes it. Each source starts from the
 * same defaults, and what it gives must pass description_check().
 */
#ifndef EW_PANEL_DESCRIPTION_H
#define EW_PANEL_DESCRIPTION_H

#include "formats/tuning.h"
#include "panel/panel.h"

#define DESCRIPTION_VERSION 1 /* of panel.conf, and so of a trace */
#define PATCH_NAME_SIZE	    64

/* @glass points at @patches, so it cannot be copied. */
struct description {
	struct evenwear_panel glass;
	struct evenwear_patch patches[EVENWEAR_MAX_PATCHES];
	char patch_names[EVENWEAR_MAX_PATCHES][PATCH_NAME_SIZE]; /* only from patches.csv */
};

/* description.c */
void description_init(struct description *description);
/* Takes @count half-lives: none, one for all channels, or one for each. Else it gives false. */
bool description_set_half_lives(struct description *description, const double *hours,
				unsigned int count);
int description_check(const struct description *description, struct ew_error *error);

/* description-sysfs.c */
int description_from_sysfs(struct description *description, const struct panel *panel);
/* Degrees counter-clockwise by which the driver turns the screen. */
unsigned int description_rotation(const struct panel *panel);

/* description-files.c: a trace's panel.conf, and then its patches.csv */
int description_read_conf(struct description *description, const char *path,
			  struct ew_tuning *tuning, struct ew_error *error);
int description_read_patches(struct description *description, const char *path,
			     struct ew_error *error);
/* Gives the index of the patch. */
int description_find_patch(const struct description *description, const char *name);
void description_write_conf(const struct evenwear_panel *glass, FILE *file);
void description_write_patches(const struct evenwear_panel *glass, FILE *file);

#endif
