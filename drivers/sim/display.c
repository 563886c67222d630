// SPDX-License-Identifier: GPL-2.0-only
/*
 * The KMS host: one plane, one CRTC and the panel. Like the Pi 5's, it has
 * stopped its video by .unprepare, and it can be told to forget the panel at
 * shutdown and suspend.
 */
#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_panel.h>
#include <drm/drm_probe_helper.h>
#include <evenwear/compat.h>
#include <linux/platform_device.h>

#include "board.h"

#define MAX_SIDE 8192

struct display {
	struct drm_device drm;
	struct sim *sim;
	struct drm_panel *panel;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	bool enabled;
	bool suspended;
};

static struct display *to_display(struct drm_device *drm)
{
	return container_of(drm, struct display, drm);
}

/* The mapping has to last for as long as the buffer is scanned out. */
static int plane_prepare_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	struct drm_shadow_plane_state *shadow = to_drm_shadow_plane_state(state);

	if (!state->fb)
		return 0;
	return drm_gem_plane_helper_prepare_fb(plane, state) ?:
		       drm_gem_fb_vmap(state->fb, shadow->map, shadow->data);
}

static void plane_cleanup_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	if (state->fb)
		drm_gem_fb_vunmap(state->fb, to_drm_shadow_plane_state(state)->map);
}

static int plane_check(struct drm_plane *plane, struct evenwear_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_crtc_state *crtc = state->crtc ?
					      drm_atomic_get_new_crtc_state(commit, state->crtc) :
					      NULL;

	return drm_atomic_helper_check_plane_state(state, crtc, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, false, true);
}

static void plane_update(struct drm_plane *plane, struct evenwear_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	const struct iosys_map *data = to_drm_shadow_plane_state(state)->data;
	struct sim *sim = to_display(plane->dev)->sim;
	struct drm_framebuffer *fb = state->fb;

	guard(sim)(sim);
	if (!fb || !state->visible) {
		sim_screen_scan_out(sim, NULL, 0, 0);
		return;
	}
	sim_screen_scan_out(sim,
			    data->vaddr + (state->src.y1 >> 16) * fb->pitches[0] +
				    (state->src.x1 >> 16) * fb->format->cpp[0],
			    fb->pitches[0], fb->format->format);
}

static const struct drm_plane_helper_funcs plane_helpers = {
	.prepare_fb = plane_prepare_fb,
	.cleanup_fb = plane_cleanup_fb,
	.atomic_check = plane_check,
	.atomic_update = plane_update,
};

static const struct drm_plane_funcs plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

/* Other timings would do for a test of a mode set, but the glass has one size. */
static enum drm_mode_status crtc_mode_valid(struct drm_crtc *crtc,
					    const struct drm_display_mode *mode)
{
	struct sim *sim = to_display(crtc->dev)->sim;

	return mode->hdisplay == sim->width && mode->vdisplay == sim->height ? MODE_OK :
									       MODE_ONE_SIZE;
}

static const struct drm_crtc_helper_funcs crtc_helpers = {
	.mode_valid = crtc_mode_valid,
};

static const struct drm_crtc_funcs crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
};

static void display_send(struct display *display, bool sending)
{
	guard(sim)(display->sim);
	sim_screen_send(display->sim, sending);
	display->enabled = sending;
}

static void encoder_enable(struct drm_encoder *encoder)
{
	struct display *display = to_display(encoder->dev);
	int index;

	if (!drm_dev_enter(encoder->dev, &index))
		return;
	drm_panel_prepare(display->panel);
	display_send(display, true);
	drm_panel_enable(display->panel);
	drm_dev_exit(index);
}

static void encoder_disable(struct drm_encoder *encoder)
{
	struct display *display = to_display(encoder->dev);

	if (!display->enabled)
		return;
	drm_panel_disable(display->panel);
	display_send(display, false);
	drm_panel_unprepare(display->panel);
}

static const struct drm_encoder_helper_funcs encoder_helpers = {
	.enable = encoder_enable,
	.disable = encoder_disable,
};

static int connector_get_modes(struct drm_connector *connector)
{
	int index, count;

	if (!drm_dev_enter(connector->dev, &index))
		return 0;
	count = drm_panel_get_modes(to_display(connector->dev)->panel, connector);
	drm_dev_exit(index);
	return count;
}

static const struct drm_connector_helper_funcs connector_helpers = {
	.get_modes = connector_get_modes,
};

static const struct drm_connector_funcs connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

static const struct drm_mode_config_funcs mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

DEFINE_DRM_GEM_FOPS(display_fops);

static const struct drm_driver display_drm_driver = {
	.driver_features = DRIVER_GEM | DRIVER_MODESET | DRIVER_ATOMIC,
	.fops = &display_fops,
	.name = "evenwear-sim",
	.desc = "Simulated display host",
	.major = 1,
	DRM_GEM_SHMEM_DRIVER_OPS,
	DRM_FBDEV_SHMEM_DRIVER_OPS,
};

static int display_add_pipe(struct display *display)
{
	static const u32 formats[] = { DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGB565,
				       DRM_FORMAT_XRGB2101010 };
	bool dsi = display->panel->connector_type == DRM_MODE_CONNECTOR_DSI;
	struct drm_device *drm = &display->drm;
	int ret;

	ret = drm_universal_plane_init(drm, &display->plane, 0, &plane_funcs, formats,
				       ARRAY_SIZE(formats), NULL, DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;
	drm_plane_helper_add(&display->plane, &plane_helpers);

	ret = drm_crtc_init_with_planes(drm, &display->crtc, &display->plane, NULL, &crtc_funcs,
					NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&display->crtc, &crtc_helpers);

	ret = drmm_encoder_init(drm, &display->encoder, NULL,
				dsi ? DRM_MODE_ENCODER_DSI : DRM_MODE_ENCODER_DPI, NULL);
	if (ret)
		return ret;
	drm_encoder_helper_add(&display->encoder, &encoder_helpers);
	display->encoder.possible_crtcs = drm_crtc_mask(&display->crtc);

	ret = drmm_connector_init(drm, &display->connector, &connector_funcs,
				  display->panel->connector_type, NULL);
	if (ret)
		return ret;
	drm_connector_helper_add(&display->connector, &connector_helpers);
	return drm_connector_set_orientation_from_panel(&display->connector, display->panel) ?:
		       drm_connector_attach_encoder(&display->connector, &display->encoder);
}

static int display_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim *sim = dev_get_drvdata(dev->parent);
	struct drm_panel *panel = of_drm_find_panel(sim->panel_node);
	struct display *display;
	struct drm_device *drm;
	int ret;

	if (IS_ERR(panel))
		return dev_err_probe(dev, PTR_ERR(panel), "waiting for the panel\n");

	/* The pointer is bare, so this must be unbound before the panel is. */
	if (!device_link_add(dev, panel->dev, DL_FLAG_AUTOPROBE_CONSUMER))
		return -EINVAL;

	display = devm_drm_dev_alloc(dev, &display_drm_driver, struct display, drm);
	if (IS_ERR(display))
		return PTR_ERR(display);

	drm = &display->drm;
	display->sim = sim;
	display->panel = panel;
	platform_set_drvdata(pdev, display);

	ret = drmm_mode_config_init(drm);
	if (ret)
		return ret;
	drm->mode_config.max_width = MAX_SIDE;
	drm->mode_config.max_height = MAX_SIDE;
	drm->mode_config.preferred_depth = 24;
	drm->mode_config.funcs = &mode_config_funcs;

	ret = display_add_pipe(display);
	if (ret)
		return ret;
	drm_mode_config_reset(drm);

	ret = drm_dev_register(drm, 0);
	if (ret)
		return ret;
	drm_client_setup(drm, NULL);
	return 0;
}

static void display_remove(struct platform_device *pdev)
{
	struct display *display = platform_get_drvdata(pdev);

	drm_dev_unplug(&display->drm);
	drm_atomic_helper_shutdown(&display->drm);
}

static void display_shutdown(struct platform_device *pdev)
{
	struct display *display = platform_get_drvdata(pdev);

	if (display->sim->host_shuts_down)
		drm_atomic_helper_shutdown(&display->drm);
}

static int display_suspend(struct device *dev)
{
	struct display *display = dev_get_drvdata(dev);

	display->suspended = display->sim->host_shuts_down;
	return display->suspended ? drm_mode_config_helper_suspend(&display->drm) : 0;
}

static int display_resume(struct device *dev)
{
	struct display *display = dev_get_drvdata(dev);

	return display->suspended ? drm_mode_config_helper_resume(&display->drm) : 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(display_pm_ops, display_suspend, display_resume);

static const struct of_device_id display_of_match[] = { { .compatible = "evenwear,sim-display" },
							{} };

struct platform_driver sim_display_driver = {
	.driver = {
		.name = "evenwear-sim-display",
		.of_match_table = display_of_match,
		.pm = pm_sleep_ptr(&display_pm_ops),
	},
	.probe = display_probe,
	.remove = display_remove,
	.shutdown = display_shutdown,
};
