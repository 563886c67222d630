/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every difference between the kernels that we support, 6.12 and later.
 *
 * Drivers are written for the newest kernel. Where a name is merely new, older
 * kernels get it from here; where a type changed, an evenwear_ name stands in.
 */

#ifndef EVENWEAR_COMPAT_H
#define EVENWEAR_COMPAT_H

#include <linux/device.h>
#include <linux/iio/iio.h>
#include <linux/module.h>
#include <linux/version.h>

#include <drm/drm_fbdev_shmem.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_panel.h>

#define EVENWEAR_BEFORE(major, minor) (LINUX_VERSION_CODE < KERNEL_VERSION(major, minor, 0))

/* 6.13: one call sets up the fbdev client, whatever the kind of memory. 6.12.y has part of it. */
#ifndef DRM_FBDEV_SHMEM_DRIVER_OPS
/* This stands in a list of initializers, so it has to set something. */
#define DRM_FBDEV_SHMEM_DRIVER_OPS .load = NULL

/* Every caller is a shmem driver. No format stands for XRGB8888. */
static inline void drm_client_setup(struct drm_device *drm, const struct drm_format_info *format)
{
	drm_fbdev_shmem_setup(drm, format ? drm_format_info_bpp(format, 0) : 32);
}
#elif EVENWEAR_BEFORE(6, 14) /* when the header moved */
#include <drm/drm_client_setup.h>
#else
#include <drm/clients/drm_client_setup.h>
#endif

/* 6.13: a symbol namespace is a string. Only some of 6.12.y take the default one so. */
#if EVENWEAR_BEFORE(6, 13)
#undef EXPORT_SYMBOL_GPL
#define EXPORT_SYMBOL_GPL(symbol) EXPORT_SYMBOL_NS_GPL(symbol, EVENWEAR)
#undef MODULE_IMPORT_NS
#define MODULE_IMPORT_NS(name) MODULE_INFO(import_ns, name)
#endif

/* 6.13: the last argument of iio_info.write_event_config is a bool. */
#if EVENWEAR_BEFORE(6, 13)
#define evenwear_iio_event_state int
#else
#define evenwear_iio_event_state bool
#endif

/* 6.15: iio_device_claim_direct(), which returns true on success. */
#if EVENWEAR_BEFORE(6, 15)
#define iio_device_claim_direct(indio_dev)   (!iio_device_claim_direct_mode(indio_dev))
#define iio_device_release_direct(indio_dev) iio_device_release_direct_mode(indio_dev)
#endif

/* 6.16: bin_attribute callbacks take a const attribute, and groups hold const ones. */
#if EVENWEAR_BEFORE(6, 16)
#define evenwear_bin_const
#else
#define evenwear_bin_const const
#endif

/* 6.16: panels are allocated by DRM, which later stops exporting drm_panel_init(). */
#ifndef devm_drm_panel_alloc
static inline void *evenwear_drm_panel_alloc(struct device *dev, size_t size, size_t offset,
					     const struct drm_panel_funcs *funcs, int connector)
{
	void *container = devm_kzalloc(dev, size, GFP_KERNEL);

	if (!container)
		return ERR_PTR(-ENOMEM);

	drm_panel_init(container + offset, dev, funcs, connector);
	return container;
}

#define devm_drm_panel_alloc(dev, type, member, funcs, connector)                           \
	((type *)evenwear_drm_panel_alloc(dev, sizeof(type), offsetof(type, member), funcs, \
					  connector))
#endif

/* 6.17: gpio_chip.set returns an error code. End it with "return EVENWEAR_GPIO_SET_OK;". */
#if EVENWEAR_BEFORE(6, 17)
#define evenwear_gpio_set_result void
#define EVENWEAR_GPIO_SET_OK
#else
#define evenwear_gpio_set_result int
#define EVENWEAR_GPIO_SET_OK	 0
#endif

/* 7.2: struct drm_atomic_state has a new name. */
#if EVENWEAR_BEFORE(7, 2)
#define evenwear_atomic_commit drm_atomic_state
#else
#define evenwear_atomic_commit drm_atomic_commit
#endif

/* 7.3: of_drm_get_panel_orientation() has a new name and header. */
#if EVENWEAR_BEFORE(7, 3)
#define drm_of_get_panel_orientation of_drm_get_panel_orientation
#else
#include <drm/drm_of.h>
#endif

#endif /* EVENWEAR_COMPAT_H */
