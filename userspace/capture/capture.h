/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Sees what any KMS output shows, whoever drives it. The kernel hands another
 * program's buffers only to a holder of CAP_SYS_ADMIN.
 */
#ifndef EW_CAPTURE_CAPTURE_H
#define EW_CAPTURE_CAPTURE_H

#include "capture/compose.h"

struct capture;

/* Takes a name in /sys/class/drm, such as "card0-DPI-1". */
int capture_open(const char *connector, struct capture **capture);
/* Takes NULL too. */
void capture_close(struct capture *capture);

/*
 * Hands over every row of @frame, or none. Gives 0, -ENETDOWN if the output has
 * no mode, -EAGAIN if it changed under us, or another negative errno.
 */
int capture_frame(struct capture *capture, const struct compose_frame *frame);

/* Why a plane of the last frame could not be read; empty if all could. */
const char *capture_problem(const struct capture *capture);

#endif
