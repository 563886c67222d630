// SPDX-License-Identifier: GPL-2.0-only
/* The device-tree node and the settings of a running panel, from sysfs. */
#include <libfdt.h>

#include "cli/timing/tree.h"
#include "panel/panel.h"

/* The properties that the timing reads are a few cells, or a short string. */
#define MAX_PROPERTY_BYTES 256

static int copy_properties(void *tree, int node, const char *folder, struct ew_error *error)
{
	struct sysfs_listing listing;
	int ret = 0;

	sysfs_list(folder, "[!.]*", &listing);
	for (int i = 0; !ret && i < listing.count; i++) {
		const char *name = listing.entries[i]->d_name;
		char value[MAX_PROPERTY_BYTES];
		ssize_t size = sysfs_read_bytes(folder, name, value, sizeof(value));

		if (size == -EISDIR)
			continue;
		if (size < 0)
			ret = ew_fail_errno(error, (int)size, "%s/%s", folder, name);
		else if (fdt_setprop(tree, node, name, value, (int)size))
			ret = ew_fail(error, "%s is too large for a panel's node", folder);
	}
	sysfs_list_free(&listing);
	return ret;
}

static int copy_child(void *tree, int parent, const char *folder, const char *name,
		      struct ew_error *error)
{
	char child[PATH_MAX];

	if (!sysfs_has(folder, name) || path_join(child, folder, name))
		return 0;
	return copy_properties(tree, fdt_add_subnode(tree, parent, name), child, error);
}

static void read_settings(const char *folder, struct panel_settings *settings)
{
	char backlight[PATH_MAX], state[SYSFS_NAME_MAX];
	uint64_t value;

	sysfs_read(folder, "state", state, sizeof(state));
	if (!strcmp(state, "low-power") && !sysfs_read_u64(folder, "low_power/rate_hz", &value))
		settings->low_power_hz = value;
	if (!panel_find_backlight(folder, backlight) &&
	    !sysfs_read_u64(backlight, "brightness", &value))
		settings->brightness = value;
}

int tree_add_panel(void *tree, const char *folder, struct panel_settings *settings,
		   struct ew_error *error)
{
	int node = fdt_add_subnode(tree, 0, "panel");
	char of_node[PATH_MAX];

	if (!sysfs_has(folder, "device/of_node") || path_join(of_node, folder, "device/of_node"))
		return ew_fail(error, "%s is not a running panel; 'evenwear status' lists them",
			       folder);

	if (copy_properties(tree, node, of_node, error) ||
	    copy_child(tree, node, of_node, "panel-timing", error))
		return ew_failed(error);
	for (int child = EVENWEAR_TIMING_VOLED; child < EVENWEAR_TIMING_NODES; child++)
		if (copy_child(tree, node, of_node, evenwear_timing_node_name(child), error))
			return ew_failed(error);

	read_settings(folder, settings);
	return 0;
}
