// SPDX-License-Identifier: GPL-2.0-only
/*
 * The DSI host. It carries commands; the picture goes by the video link.
 */
#include <drm/drm_mipi_dsi.h>
#include <linux/platform_device.h>

#include "bus.h"

#define HOST_LANES 4

struct sim_dsi_host {
	struct mipi_dsi_host host;
	struct sim *sim;
	struct sim_chip *attached; /* NULL too where the link only carries video, as to a TCON */
};

static struct sim_dsi_host *to_dsi(struct mipi_dsi_host *host)
{
	return container_of(host, struct sim_dsi_host, host);
}

static int host_attach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	struct sim_dsi_host *dsi = to_dsi(host);
	struct sim_chip *chip = dsi->sim->controller;

	if (!in_range(device->lanes, 1, HOST_LANES) || !(device->mode_flags & MIPI_DSI_MODE_VIDEO))
		return -EINVAL;
	if (!chip || !chip->type->dsi)
		return 0;

	guard(sim)(dsi->sim);
	dsi->attached = chip;
	chip->type->dsi_attach(chip, device);
	return 0;
}

static int host_detach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	struct sim_dsi_host *dsi = to_dsi(host);

	guard(sim)(dsi->sim);
	dsi->attached = NULL;
	return 0;
}

static ssize_t host_transfer(struct mipi_dsi_host *host, const struct mipi_dsi_msg *msg)
{
	struct sim_dsi_host *dsi = to_dsi(host);
	struct mipi_dsi_packet packet;
	struct sim *sim = dsi->sim;
	int ret;

	ret = mipi_dsi_create_packet(&packet, msg);
	if (ret)
		return ret;

	guard(sim)(sim);
	if (!dsi->attached) {
		sim_violation(sim, "a DSI transfer from a device that is not attached");
		return -ENODEV;
	}

	ret = sim_bus_fault(sim);
	if (ret)
		return ret;

	sim->traffic->bytes += packet.size;
	return dsi->attached->type->dsi(dsi->attached, msg);
}

static const struct mipi_dsi_host_ops host_ops = {
	.attach = host_attach,
	.detach = host_detach,
	.transfer = host_transfer,
};

static void host_remove(void *host)
{
	mipi_dsi_host_unregister(host);
}

static void host_remove_device(void *pdev)
{
	platform_device_unregister(pdev);
}

int sim_dsi_create(struct sim *sim, struct device_node *node)
{
	/* DRM takes the children of the host's device for its peripherals. */
	const struct platform_device_info info = {
		.parent = sim->dev,
		.name = "evenwear-sim-dsi",
		.id = PLATFORM_DEVID_AUTO,
	};
	struct platform_device *pdev;
	struct sim_dsi_host *dsi;
	int ret;

	if (!IS_ENABLED(CONFIG_DRM_MIPI_DSI))
		return dev_err_probe(sim->dev, -ENODEV, "this kernel has no DRM_MIPI_DSI\n");

	dsi = devm_kzalloc(sim->dev, sizeof(*dsi), GFP_KERNEL);
	if (!dsi)
		return -ENOMEM;

	pdev = platform_device_register_full(&info);
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	pdev->dev.of_node = of_node_get(node);

	ret = devm_add_action_or_reset(sim->dev, host_remove_device, pdev);
	if (ret)
		return ret;

	dsi->sim = sim;
	dsi->host.dev = &pdev->dev;
	dsi->host.ops = &host_ops;
	ret = mipi_dsi_host_register(&dsi->host);
	if (ret)
		return ret;

	return devm_add_action_or_reset(sim->dev, host_remove, &dsi->host);
}
