// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panel's life from probe to removal.
 */
#include <linux/module.h>
#include <linux/of_platform.h>
#include <linux/pm_runtime.h>

#include "internal.h"

static struct evenwear_core *device_to_core(struct device *dev)
{
	return to_core(dev_get_drvdata(dev));
}

static void panel_keep_awake(struct evenwear_core *core, bool awake)
{
	if (core->awake == awake)
		return;
	core->awake = awake;
	if (awake)
		pm_runtime_get_sync(core->ew.dev);
	else
		pm_runtime_put_sync(core->ew.dev);
}

static void panel_follow(struct device *dev, enum evenwear_stage stage, bool rising)
{
	struct evenwear_core *core = device_to_core(dev);

	if (rising) {
		panel_keep_awake(core, true);
		evenwear_request(core, stage);
		evenwear_gain_wait(core);
	} else {
		evenwear_withdraw(core, stage);
		if (stage == EVENWEAR_DOWN)
			panel_keep_awake(core, false);
	}
}

/**
 * devm_evenwear_alloc() - read a panel's node and get its resources
 * @dev: the bus device, whose driver data becomes the panel
 * @kind: its controller
 * @priv: the driver's own
 *
 * Return: the panel, not yet touched, or an error pointer.
 */
struct evenwear *devm_evenwear_alloc(struct device *dev, const struct evenwear_controller *kind,
				     void *priv)
{
	struct evenwear_core *core;
	int ret;

	core = devm_kzalloc(dev, sizeof(*core), GFP_KERNEL);
	if (!core)
		return ERR_PTR(-ENOMEM);

	core->ew.dev = dev;
	core->ew.priv = priv;
	core->kind = kind;
	core->ops = kind->ops;
	init_waitqueue_head(&core->state_changed);
	spin_lock_init(&core->show_lock);
	evenwear_sequencer_init(core);
	dev_set_drvdata(dev, &core->ew);

	ret = devm_mutex_init(dev, &core->lock);
	if (ret)
		return ERR_PTR(ret);
	ret = evenwear_read_properties(core);
	if (ret)
		return ERR_PTR(ret);

	core->ew.panel = evenwear_drm_panel_get(dev, kind->connector_type, kind->sends_pixels);
	if (IS_ERR(core->ew.panel))
		return ERR_CAST(core->ew.panel);
	return &core->ew;
}
EXPORT_SYMBOL_GPL(devm_evenwear_alloc);

/**
 * evenwear_shutdown() - turn the panel off for good
 * @dev: the bus device
 *
 * For a driver's .shutdown, since some hosts never disable their panel.
 */
void evenwear_shutdown(struct device *dev)
{
	struct evenwear_core *core = device_to_core(dev);

	evenwear_block(core, EVENWEAR_BLOCK_GONE);
	cancel_delayed_work_sync(&core->check);
	cancel_work_sync(&core->restore);
}
EXPORT_SYMBOL_GPL(evenwear_shutdown);

static void panel_shutdown(void *dev)
{
	evenwear_shutdown(dev);
}

/* The power-off comes first, and so cuts short what the removal would wait for. */
static void panel_remove(void *data)
{
	struct evenwear_core *core = data;

	evenwear_shutdown(core->ew.dev);
	bus_unregister_notifier(core->ew.dev->bus, &core->bound);
	evenwear_drm_panel_detach(core->ew.panel);
	panel_keep_awake(core, false);
}

static int panel_bring_up(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	int ret;

	ret = evenwear_monitor_init(core);
	if (ret)
		return ret;
	ret = devm_add_action(dev, panel_shutdown, dev);
	if (ret)
		return ret;

	ret = evenwear_sequencer_probe(core);
	if (ret)
		return dev_err_probe(dev, ret, "cannot identify the panel or read its position\n");

	/* Failing all else, the place where the panel is plugged in names it. */
	if (!core->id[0]) {
		snprintf(core->id, sizeof(core->id), "%s-%ux%u-%s", core->kind->name,
			 core->ew.glass.width, core->ew.glass.height, dev_name(dev));
		strreplace(core->id, ':', '-');
	}
	return 0;
}

/*
 * A host may still want the picture that it had from an earlier binding. That
 * waits for the end of the probe, before which a DSI device is not attached.
 */
static int panel_bound(struct notifier_block *block, unsigned long event, void *dev)
{
	struct evenwear_core *core = container_of(block, struct evenwear_core, bound);

	if (event == BUS_NOTIFY_BOUND_DRIVER && dev == core->ew.dev)
		evenwear_drm_panel_resume(core->ew.panel);
	return NOTIFY_DONE;
}

static void panel_describe_mode(struct evenwear_core *core)
{
	struct drm_display_mode *mode = &core->video.mode;

	drm_mode_init(mode, &core->ew.mode);
	mode->type |= DRM_MODE_TYPE_DRIVER;
	if (core->ew.glass.rotation % 180) {
		swap(mode->hdisplay, mode->vdisplay);
		swap(mode->hsync_start, mode->vsync_start);
		swap(mode->hsync_end, mode->vsync_end);
		swap(mode->htotal, mode->vtotal);
		swap(mode->width_mm, mode->height_mm);
	}
	drm_mode_set_name(mode);
}

static int panel_publish(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	int ret;

	/* The sensors are children, and take the panel's lock instead. */
	pm_suspend_ignore_children(dev, true);
	ret = devm_pm_runtime_enable(dev);
	if (ret)
		return ret;

	core->bound.notifier_call = panel_bound;
	ret = bus_register_notifier(dev->bus, &core->bound);
	if (ret)
		return ret;

	if (core->stage == EVENWEAR_LIT)
		panel_keep_awake(core, true);
	panel_describe_mode(core);
	evenwear_drm_panel_attach(core->ew.panel, dev, &core->video, panel_follow);
	return devm_add_action_or_reset(dev, panel_remove, core);
}

static int panel_attach(struct evenwear_core *core)
{
	int ret = core->ops->attach ? core->ops->attach(&core->ew) : 0;

	if (ret)
		return ret;
	return devm_of_platform_populate(core->ew.dev);
}

/**
 * devm_evenwear_register() - identify the panel and offer it to DRM and sysfs
 * @ew: from devm_evenwear_alloc()
 *
 * All that the ops use must be in place. The panel is off again by the time
 * that resources from before this call are released.
 *
 * Return: 0 or an errno.
 */
int devm_evenwear_register(struct evenwear *ew)
{
	static int (*const steps[])(struct evenwear_core *) = {
		evenwear_rails_get,  evenwear_store_get,   evenwear_gain_init,
		panel_bring_up,	     evenwear_supply_init, evenwear_backlight_init,
		evenwear_sysfs_init, panel_publish,	   panel_attach,
	};

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		int ret = steps[i](to_core(ew));

		if (ret)
			return ret;
	}
	return 0;
}
EXPORT_SYMBOL_GPL(devm_evenwear_register);

static int panel_suspend(struct device *dev)
{
	evenwear_block(device_to_core(dev), EVENWEAR_BLOCK_SUSPEND);
	return 0;
}

static int panel_resume(struct device *dev)
{
	evenwear_unblock(device_to_core(dev), BIT(EVENWEAR_BLOCK_SUSPEND));
	evenwear_gain_wait(device_to_core(dev));
	return 0;
}

/* The device is active from .prepare to .unprepare, and dark outside that. */
static int panel_runtime_suspend(struct device *dev)
{
	evenwear_withdraw(device_to_core(dev), EVENWEAR_DOWN);
	return 0;
}

const struct dev_pm_ops evenwear_pm_ops = { SYSTEM_SLEEP_PM_OPS(panel_suspend, panel_resume)
						    RUNTIME_PM_OPS(panel_runtime_suspend, NULL,
								   NULL) };
EXPORT_SYMBOL_GPL(evenwear_pm_ops);

static int __init evenwear_init(void)
{
	return class_register(&evenwear_class);
}
module_init(evenwear_init);

static void __exit evenwear_exit(void)
{
	class_unregister(&evenwear_class);
}
module_exit(evenwear_exit);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("Panel core that evens out wear: sequencer, pull-down balance and gain map");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("EVENWEAR");
