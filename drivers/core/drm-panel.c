// SPDX-License-Identifier: GPL-2.0-only
/*
 * The drm_panel that a display host holds, which outlives the panel's driver.
 *
 * A host keeps a bare pointer to its panel, DRM's panel bridge allocates itself
 * on the panel's device, and nothing tells a panel who holds it or when they let
 * go. A device link cannot stand in for that: a DSI panel is a child of its host.
 *
 * So each panel node gets one drm_panel, on a device of its own, for good. While
 * no driver is attached it notes what the host wants, and the next driver goes on
 * from there. This is a module apart because it cannot be unloaded once a host
 * may have seen a panel, and all the others can.
 */
#include <drm/drm_device.h>
#include <drm/drm_file.h>
#include <drm/drm_panel.h>
#include <drm/drm_probe_helper.h>
#include <linux/cleanup.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/of.h>

#include "drm-panel.h"

/**
 * struct evenwear_drm_panel - a panel as hosts see it
 * @base: DRM's part
 * @entry: in @lasting_panels
 * @path: of its node; NULL if its driver is its only host, and it goes with that
 * @pinned: it holds a reference to this module
 * @lock: covers the next four, and is held while the driver follows the host
 * @video: as the last driver described it
 * @wanted: what the host asks for
 * @driver: the bus device, while a driver is attached
 * @follow: tells that driver
 * @connector_lock: covers @connector
 * @connector: the name of the output that it hangs on
 */
struct evenwear_drm_panel {
	struct drm_panel base;
	struct list_head entry;
	const char *path;
	bool pinned;
	struct mutex lock; /* see above */
	struct evenwear_video video;
	enum evenwear_stage wanted;
	struct device *driver;
	evenwear_follow_fn *follow;
	spinlock_t connector_lock; /* see above */
	char connector[48];
};

static LIST_HEAD(lasting_panels);
static DEFINE_MUTEX(lasting_lock);

static struct evenwear_drm_panel *to_panel(struct drm_panel *base)
{
	return container_of(base, struct evenwear_drm_panel, base);
}

/*
 * This never fails. A host cannot act on an error, and the sequencer has logged
 * it and turned the panel off. It still has to hear the calls that follow.
 */
static int panel_want(struct drm_panel *base, enum evenwear_stage stage, bool rising)
{
	struct evenwear_drm_panel *panel = to_panel(base);

	guard(mutex)(&panel->lock);
	panel->wanted = rising ? max(panel->wanted, stage) : min(panel->wanted, stage);
	if (panel->driver)
		panel->follow(panel->driver, stage, rising);
	return 0;
}

static int panel_prepare(struct drm_panel *base)
{
	return panel_want(base, EVENWEAR_POWERED, true);
}

static int panel_enable(struct drm_panel *base)
{
	return panel_want(base, EVENWEAR_LIT, true);
}

/* The black frames belong here: by .unprepare the video may have stopped. */
static int panel_disable(struct drm_panel *base)
{
	return panel_want(base, EVENWEAR_POWERED, false);
}

static int panel_unprepare(struct drm_panel *base)
{
	return panel_want(base, EVENWEAR_DOWN, false);
}

static int panel_get_modes(struct drm_panel *base, struct drm_connector *connector)
{
	struct evenwear_drm_panel *panel = to_panel(base);
	struct drm_display_info *info = &connector->display_info;
	const struct evenwear_video *video = &panel->video;

	scoped_guard(spinlock, &panel->connector_lock)
		snprintf(panel->connector, sizeof(panel->connector), "card%d-%s",
			 connector->dev->primary->index, connector->name);

	guard(mutex)(&panel->lock);
	if (base->connector_type == DRM_MODE_CONNECTOR_DPI) {
		info->bpc = video->bus_format == MEDIA_BUS_FMT_RGB888_1X24 ? 8 : 6;
		info->bus_flags = video->bus_flags;
		drm_display_info_set_bus_formats(info, &video->bus_format, 1);
	}
	return drm_connector_helper_get_modes_fixed(connector, &video->mode);
}

static enum drm_panel_orientation panel_get_orientation(struct drm_panel *base)
{
	return READ_ONCE(to_panel(base)->video.orientation);
}

static const struct drm_panel_funcs panel_funcs = {
	.prepare = panel_prepare,
	.enable = panel_enable,
	.disable = panel_disable,
	.unprepare = panel_unprepare,
	.get_modes = panel_get_modes,
	.get_orientation = panel_get_orientation,
};

static struct drm_panel *panel_alloc(struct device *owner, int connector_type)
{
	struct evenwear_drm_panel *panel;

	panel = devm_drm_panel_alloc(owner, struct evenwear_drm_panel, base, &panel_funcs,
				     connector_type);
	if (IS_ERR(panel))
		return ERR_CAST(panel);

	mutex_init(&panel->lock);
	spin_lock_init(&panel->connector_lock);
	return &panel->base;
}

/* Takes @path over, unless it fails. */
static struct drm_panel *panel_alloc_lasting(const char *path, int connector_type)
{
	struct drm_panel *base;
	struct device *owner;
	char name[48];

	snprintf(name, sizeof(name), "evenwear-drm-panel.%zu", list_count_nodes(&lasting_panels));
	owner = root_device_register(name);
	if (IS_ERR(owner))
		return ERR_CAST(owner);

	base = panel_alloc(owner, connector_type);
	if (IS_ERR(base)) {
		root_device_unregister(owner);
		return base;
	}
	to_panel(base)->path = path;
	list_add(&to_panel(base)->entry, &lasting_panels);
	return base;
}

/**
 * evenwear_drm_panel_get() - find or make the drm_panel of a panel's node
 * @dev: the bus device
 * @connector_type: DRM_MODE_CONNECTOR_*
 * @own_host: @dev's driver is the host, so no other is to find the panel
 *
 * Return: the panel, which needs no putting, or an error pointer.
 */
struct drm_panel *evenwear_drm_panel_get(struct device *dev, int connector_type, bool own_host)
{
	struct evenwear_drm_panel *panel;
	struct drm_panel *base;
	char *path;

	if (own_host)
		return panel_alloc(dev, connector_type);

	/* Not the node itself: holding that would keep its overlay from being removed. */
	path = kasprintf(GFP_KERNEL, "%pOF", dev->of_node);
	if (!path)
		return ERR_PTR(-ENOMEM);

	guard(mutex)(&lasting_lock);
	list_for_each_entry(panel, &lasting_panels, entry) {
		if (!strcmp(panel->path, path)) {
			kfree(path);
			panel->base.connector_type = connector_type;
			return &panel->base;
		}
	}

	base = panel_alloc_lasting(path, connector_type);
	if (IS_ERR(base))
		kfree(path);
	return base;
}
EXPORT_SYMBOL_GPL(evenwear_drm_panel_get);

/* From now on hosts can find the panel, and @follow hears what they ask. */
void evenwear_drm_panel_attach(struct drm_panel *base, struct device *dev,
			       const struct evenwear_video *video, evenwear_follow_fn *follow)
{
	struct evenwear_drm_panel *panel = to_panel(base);

	scoped_guard(mutex, &panel->lock) {
		panel->video = *video;
		panel->driver = dev;
		panel->follow = follow;
	}
	if (!panel->path)
		return;

	if (!panel->pinned)
		__module_get(THIS_MODULE);
	panel->pinned = true;
	base->dev->of_node = of_node_get(dev->of_node);
	drm_panel_add(base);
}
EXPORT_SYMBOL_GPL(evenwear_drm_panel_attach);

/* Tells the attached driver what a host asked for before it came. */
void evenwear_drm_panel_resume(struct drm_panel *base)
{
	struct evenwear_drm_panel *panel = to_panel(base);

	guard(mutex)(&panel->lock);
	if (panel->wanted != EVENWEAR_DOWN)
		panel->follow(panel->driver, panel->wanted, true);
}
EXPORT_SYMBOL_GPL(evenwear_drm_panel_resume);

/* Waits for a call that a host is making. A host that has the panel keeps it. */
void evenwear_drm_panel_detach(struct drm_panel *base)
{
	struct evenwear_drm_panel *panel = to_panel(base);

	if (panel->path) {
		drm_panel_remove(base);
		of_node_put(base->dev->of_node);
		base->dev->of_node = NULL;
	}

	guard(mutex)(&panel->lock);
	panel->driver = NULL;
}
EXPORT_SYMBOL_GPL(evenwear_drm_panel_detach);

ssize_t evenwear_drm_panel_show_connector(struct drm_panel *base, char *buf)
{
	struct evenwear_drm_panel *panel = to_panel(base);

	guard(spinlock)(&panel->connector_lock);
	return sysfs_emit(buf, "%s\n", panel->connector);
}
EXPORT_SYMBOL_GPL(evenwear_drm_panel_show_connector);

/* Only reached if no probe got as far as offering its panel to a host. */
static void __exit panel_exit(void)
{
	struct evenwear_drm_panel *panel, *next;

	list_for_each_entry_safe(panel, next, &lasting_panels, entry) {
		kfree(panel->path);
		root_device_unregister(panel->base.dev);
	}
}
module_exit(panel_exit);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("The drm_panel of an evenwear panel, which outlives its driver");
MODULE_LICENSE("GPL");
