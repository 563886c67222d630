// SPDX-License-Identifier: GPL-2.0-only
/*
 * Leave the guest's virtio devices out of system suspend.
 *
 * Resume resets a virtio device, and the 9p transport cannot set itself up
 * again, so /out would hang for good. Under s2idle QEMU keeps all their state.
 */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>

static int keep_awake(struct device *dev, void *unused)
{
	if (of_device_is_compatible(dev->of_node, "virtio,mmio"))
		dev_pm_syscore_device(dev, true);
	return 0;
}

static int __init vm_awake_init(void)
{
	return bus_for_each_dev(&platform_bus_type, NULL, NULL, keep_awake);
}
module_init(vm_awake_init);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("Keep the test guest's virtio devices out of system suspend");
MODULE_LICENSE("GPL");
