// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timing controller's video input. DPI needs no set-up. With DSI, control
 * stays on I2C or SPI, and a DSI device stands in for the video link.
 */
#include <drm/drm_mipi_dsi.h>
#include <drm/drm_panel.h>
#include <linux/cleanup.h>
#include <linux/of.h>
#include <linux/of_graph.h>
#include <linux/property.h>

#include "tcon.h"

#define TCON_MAX_LANES 4

static struct mipi_dsi_device *tcon_add_dsi_device(struct device *dev, struct device_node *endpoint)
{
	static const struct mipi_dsi_device_info info = { .type = "evenwear-tcon" };
	struct device_node *remote __free(device_node) = of_graph_get_remote_port_parent(endpoint);
	int lanes = of_property_count_u32_elems(endpoint, "data-lanes");
	struct mipi_dsi_device *dsi;
	struct mipi_dsi_host *host;

	if (lanes < 1 || lanes > TCON_MAX_LANES)
		return dev_err_ptr_probe(dev, -EINVAL, "data-lanes must name 1 to %d lanes\n",
					 TCON_MAX_LANES);

	host = of_find_mipi_dsi_host_by_node(remote);
	if (!host)
		return dev_err_ptr_probe(dev, -EPROBE_DEFER, "waiting for the DSI host %pOF\n",
					 remote);

	dsi = devm_mipi_dsi_device_register_full(dev, host, &info);
	if (IS_ERR(dsi))
		return dev_err_cast_probe(dev, dsi, "cannot add a DSI device\n");

	dsi->lanes = lanes;
	dsi->format = MIPI_DSI_FMT_RGB888;
	dsi->mode_flags = MIPI_DSI_MODE_VIDEO;
	return dsi;
}

struct mipi_dsi_device *tcon_video_get(struct evenwear *ew)
{
	struct device *dev = ew->dev;
	struct device_node *endpoint __free(device_node) =
		of_graph_get_endpoint_by_regs(dev->of_node, -1, -1);

	if (!of_property_present(endpoint, "data-lanes"))
		return NULL;
	if (!IS_ENABLED(CONFIG_DRM_MIPI_DSI))
		return dev_err_ptr_probe(dev, -ENODEV, "data-lanes needs a kernel with MIPI DSI\n");

	ew->panel->connector_type = DRM_MODE_CONNECTOR_DSI;
	return tcon_add_dsi_device(dev, endpoint);
}

int tcon_video_attach(struct device *dev, struct mipi_dsi_device *dsi)
{
	int ret = IS_ENABLED(CONFIG_DRM_MIPI_DSI) && dsi ? devm_mipi_dsi_attach(dev, dsi) : 0;

	if (ret)
		return dev_err_probe(dev, ret, "cannot attach to the DSI host\n");
	return 0;
}
