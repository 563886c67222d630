/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What evenwear-drm-panel.ko offers to the core.
 */
#ifndef EVENWEAR_DRM_PANEL_H
#define EVENWEAR_DRM_PANEL_H

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>

#include "balance.h"

/**
 * struct evenwear_video - what a host is told of the panel
 * @mode: the one mode, as the host sends it
 * @orientation: how the panel is mounted, where the host rotates the picture
 * @bus_format: MEDIA_BUS_FMT_* of a DPI input
 * @bus_flags: polarities of the video signals
 */
struct evenwear_video {
	struct drm_display_mode mode;
	enum drm_panel_orientation orientation;
	u32 bus_format;
	u32 bus_flags;
};

/* The host wants at least @stage if @rising, and else at most. */
typedef void evenwear_follow_fn(struct device *dev, enum evenwear_stage stage, bool rising);

struct drm_panel *evenwear_drm_panel_get(struct device *dev, int connector_type, bool own_host);
void evenwear_drm_panel_attach(struct drm_panel *base, struct device *dev,
			       const struct evenwear_video *video, evenwear_follow_fn *follow);
void evenwear_drm_panel_resume(struct drm_panel *base);
void evenwear_drm_panel_detach(struct drm_panel *base);
ssize_t evenwear_drm_panel_show_connector(struct drm_panel *base, char *buf);

#endif /* EVENWEAR_DRM_PANEL_H */
