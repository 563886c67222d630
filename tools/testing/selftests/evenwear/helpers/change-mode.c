// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sets the first CRTC's mode again with a longer line, which takes a full mode
 * set, prints a line, and stays master until its input ends.
 */
#include <err.h>
#include <stdio.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

int main(void)
{
	int card = drmOpen("evenwear-sim", NULL);
	drmModeRes *resources = card < 0 ? NULL : drmModeGetResources(card);
	drmModeCrtc *crtc = resources ? drmModeGetCrtc(card, resources->crtcs[0]) : NULL;

	if (!crtc || !crtc->mode_valid)
		errx(1, "the simulated host has no mode");

	crtc->mode.htotal++;
	if (drmModeSetCrtc(card, crtc->crtc_id, crtc->buffer_id, 0, 0, resources->connectors, 1,
			   &crtc->mode))
		err(1, "cannot set the mode");

	puts("set");
	if (fflush(stdout))
		return 1;
	getchar();
	return 0;
}
