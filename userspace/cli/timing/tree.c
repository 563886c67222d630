// SPDX-License-Identifier: GPL-2.0-only
/* Merges device-tree blobs, and reads the panel's timing from the result. */
#include <libfdt.h>

#include "cli/timing/tree.h"

#define TCON_COMPATIBLE "evenwear,tcon"
#define MAX_PATH	512

struct panel_node {
	const void *tree;
	int offset;
};

void *tree_new(void)
{
	void *tree = malloc(TREE_MAX_BYTES);

	if (tree)
		fdt_create_empty_tree(tree, TREE_MAX_BYTES);
	return tree;
}

/* As mkdir -p. Gives the node's offset, or a libfdt error. */
static int make_path(void *tree, const char *path)
{
	int node = 0;

	while (node >= 0 && *(path += strspn(path, "/"))) {
		int length = (int)strcspn(path, "/");
		int child = fdt_subnode_offset_namelen(tree, node, path, length);

		if (child == -FDT_ERR_NOTFOUND)
			child = fdt_add_subnode_namelen(tree, node, path, length);
		node = child;
		path += length;
	}
	return node;
}

static const char *symbol_path(const void *tree, const char *label)
{
	return fdt_stringlist_get(tree, fdt_path_offset(tree, "/__symbols__"), label, 0, NULL);
}

static int make_label(void *tree, const char *label)
{
	char path[MAX_PATH];
	uint32_t phandle;
	int ret;

	snprintf(path, sizeof(path), "/%s", label);
	ret = fdt_generate_phandle(tree, &phandle);
	if (!ret)
		ret = fdt_setprop_u32(tree, make_path(tree, path), "phandle", phandle);
	if (!ret)
		ret = fdt_setprop_string(tree, make_path(tree, "/__symbols__"), label, path);
	return ret;
}

/* An overlay is read without its board, so empty nodes stand in for what it refers to. */
static int make_targets(void *tree, const void *overlay)
{
	int fixups = fdt_path_offset(overlay, "/__fixups__");
	int offset, ret = 0;

	fdt_for_each_property_offset(offset, overlay, fixups) {
		const char *label;

		if (!ret && fdt_getprop_by_offset(overlay, offset, &label, NULL) &&
		    !symbol_path(tree, label))
			ret = make_label(tree, label);
	}
	fdt_for_each_subnode(offset, overlay, 0) {
		const char *path = fdt_stringlist_get(overlay, offset, "target-path", 0, NULL);

		if (ret >= 0 && path && *path == '/')
			ret = make_path(tree, path);
	}
	return ret < 0 ? ret : 0;
}

static bool is_overlay(const void *blob)
{
	int fragment;

	fdt_for_each_subnode(fragment, blob, 0)
		if (fdt_subnode_offset(blob, fragment, "__overlay__") >= 0)
			return true;
	return false;
}

int tree_add_blob(void *tree, void *blob, size_t size, struct ew_error *error)
{
	int ret = size < sizeof(struct fdt_header) ? -FDT_ERR_TRUNCATED :
						     fdt_check_full(blob, size);

	if (ret)
		return ew_fail(error, "a cut or damaged device tree (%s); compile it again",
			       fdt_strerror(ret));

	if (!is_overlay(blob) && fdt_first_subnode(tree, 0) >= 0)
		return ew_fail(error, "a whole tree, not an overlay; name it before the overlays");

	if (is_overlay(blob)) {
		ret = make_targets(tree, blob);
		if (!ret)
			ret = fdt_overlay_apply(tree, blob);
	} else {
		ret = fdt_open_into(blob, tree, TREE_MAX_BYTES);
	}
	if (ret)
		return ew_fail(error, "does not apply (%s); check it with fdtoverlay",
			       fdt_strerror(ret));
	return 0;
}

static bool is_enabled(const void *tree, int node)
{
	const char *status = fdt_stringlist_get(tree, node, "status", 0, NULL);

	return node >= 0 && (!status || !strcmp(status, "okay") || !strcmp(status, "ok"));
}

static int find_named_panel(const void *tree, const char *name, struct ew_error *error)
{
	const char *path = *name == '/' ? name : symbol_path(tree, name);
	int node = path ? fdt_path_offset(tree, path) : -1;

	if (node < 0 || fdt_node_check_compatible(tree, node, TCON_COMPATIBLE))
		return ew_fail(error, "'%s' is not the path or label of an \"%s\" node", name,
			       TCON_COMPATIBLE);
	return node;
}

static int find_panel(const void *tree, struct ew_error *error)
{
	char first[MAX_PATH] = "", second[MAX_PATH] = "";
	int found = -1, node = -1;

	while ((node = fdt_node_offset_by_compatible(tree, node, TCON_COMPATIBLE)) >= 0) {
		if (!is_enabled(tree, node))
			continue;
		if (found >= 0) {
			fdt_get_path(tree, found, first, sizeof(first) - 1);
			fdt_get_path(tree, node, second, sizeof(second) - 1);
			return ew_fail(error, "%s and %s are both panels; choose one with --panel",
				       first, second);
		}
		found = node;
	}
	if (found < 0)
		return ew_fail(
			error,
			"no enabled node is compatible with \"%s\", the only controller whose drive timing evenwear sets",
			TCON_COMPATIBLE);
	return found;
}

static bool has_node(void *context, const char *name)
{
	const struct panel_node *panel = context;

	return is_enabled(panel->tree, fdt_subnode_offset(panel->tree, panel->offset, name));
}

static int read_cell(void *context, const char *child, const char *name, u32 *value)
{
	const struct panel_node *panel = context;
	int node = child ? fdt_subnode_offset(panel->tree, panel->offset, child) : panel->offset;
	int size;
	const fdt32_t *cell = fdt_getprop(panel->tree, node, name, &size);

	if (!cell)
		return -ENOENT;
	if (size != sizeof(*cell))
		return -EINVAL;
	*value = fdt32_ld(cell);
	return 0;
}

/* Adds up entries of panel-timing, each one value or a minimum, a typical and a maximum. */
static int sum_timing(const struct panel_node *panel, const char *const *names, size_t count,
		      u32 *sum, struct ew_error *error)
{
	int node = fdt_subnode_offset(panel->tree, panel->offset, "panel-timing");

	if (node < 0)
		return ew_fail(error, "the panel has no panel-timing node; add one with its mode");

	*sum = 0;
	for (size_t i = 0; i < count; i++) {
		int size;
		const fdt32_t *cells = fdt_getprop(panel->tree, node, names[i], &size);

		if (!cells || (size != sizeof(*cells) && size != 3 * sizeof(*cells)))
			return ew_fail(error, "panel-timing needs %s, with one value or three",
				       names[i]);
		if (__builtin_add_overflow(*sum, fdt32_ld(cells + size / sizeof(*cells) / 2), sum))
			return ew_fail(error, "%s of panel-timing is far too large", names[i]);
	}
	return 0;
}

static int read_mode(struct panel_node *panel, struct evenwear_timing_mode *mode,
		     struct ew_error *error)
{
	static const char *const clock[] = { "clock-frequency" };
	static const char *const h[] = { "hactive", "hfront-porch", "hsync-len", "hback-porch" };
	static const char *const v[] = { "vactive", "vfront-porch", "vsync-len", "vback-porch" };
	u32 hz;

	if (sum_timing(panel, clock, 1, &hz, error) ||
	    sum_timing(panel, h, 1, &mode->columns, error) ||
	    sum_timing(panel, h, ARRAY_SIZE(h), &mode->htotal, error) ||
	    sum_timing(panel, v, 1, &mode->active_rows, error) ||
	    sum_timing(panel, v, ARRAY_SIZE(v), &mode->vtotal, error))
		return ew_failed(error);
	/* As a DRM mode holds it. */
	mode->clock_khz = hz / 1000;

	mode->dummy_rows = 0;
	if (read_cell(panel, NULL, "evenwear,dummy-rows", &mode->dummy_rows) == -EINVAL)
		return ew_fail(error, "evenwear,dummy-rows must be one cell, such as <8>");
	return 0;
}

int tree_timing(const void *tree, const char *name, struct evenwear_timing *timing,
		struct ew_error *error)
{
	struct panel_node panel = {
		.tree = tree,
		.offset = name ? find_named_panel(tree, name, error) : find_panel(tree, error),
	};
	const struct evenwear_timing_source source = { has_node, read_cell, &panel };
	struct evenwear_timing_config config;
	struct evenwear_timing_error refusal;
	struct evenwear_timing_mode mode;

	if (panel.offset < 0 || read_mode(&panel, &mode, error))
		return ew_failed(error);
	if (evenwear_timing_configure(&config, &source, &refusal) ||
	    evenwear_timing_compute(timing, &mode, &config, &refusal))
		return ew_fail(error, "%s", refusal.text);
	return 0;
}
