// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panel's node in the device tree, read and checked once.
 */
#include <drm/drm_panel.h>
#include <linux/ctype.h>
#include <linux/math64.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/of_graph.h>
#include <linux/property.h>
#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/videomode.h>

#include "internal.h"

#define MAX_DELAY_US	    2000000
#define MAX_DUMMY_ROWS	    64
#define MAX_HALF_LIFE_HOURS 10000000
#define MAX_HOLD_UP_MS	    10000
/* DRM gives up on a commit after 10 s, so a power-off has to end before that. */
#define MAX_FINISH_MS 8000
#define MIN_FRAME_NS  (NSEC_PER_SEC / 1000)

const char *const evenwear_policy_names[EVENWEAR_POLICIES] = {
	[EVENWEAR_FINISH_CYCLE] = "finish-cycle",
	[EVENWEAR_RESUME] = "resume",
	[EVENWEAR_NO_BALANCE] = "none",
};

const char *const evenwear_store_names[EVENWEAR_STORES] = {
	[EVENWEAR_STORE_CONTROLLER] = "controller",
	[EVENWEAR_STORE_NVMEM] = "nvmem",
	[EVENWEAR_STORE_HOST] = "host",
};

static const char *const channel_names[] = { "w", "rgb", "rgbw" };

const char *evenwear_channel_names(u32 channels)
{
	return channel_names[channels == 1 ? 0 : channels - 2];
}

struct number {
	const char *property;
	u32 min;
	u32 max;
	u32 *value;
};

/* Returns how many values there were: 0, or @least to @most. */
static int read_array(struct device *dev, const struct number *number, int least, int most)
{
	const char *property = number->property;
	int count;

	if (!device_property_present(dev, property))
		return 0;

	count = device_property_count_u32(dev, property);
	if (count < least || count > most)
		return dev_err_probe(dev, -EINVAL,
				     "%s has %d cells; it takes %s%d, from %u to %u\n", property,
				     max(count, 0), least == most ? "" : "up to ", most,
				     number->min, number->max);
	device_property_read_u32_array(dev, property, number->value, count);

	for (int i = 0; i < count; i++)
		if (number->value[i] < number->min || number->value[i] > number->max)
			return dev_err_probe(dev, -EINVAL, "%s is %u; it must be %u to %u\n",
					     property, number->value[i], number->min, number->max);
	return count;
}

/**
 * evenwear_read_u32() - read an optional number from the device tree
 * @dev: whose node to read
 * @property: its name
 * @min: the least valid value
 * @max: the greatest
 * @value: left as it is if the property is absent
 *
 * Return: 0, or -EINVAL after logging the property and its range.
 */
int evenwear_read_u32(struct device *dev, const char *property, u32 min, u32 max, u32 *value)
{
	const struct number number = { property, min, max, value };

	return read_array(dev, &number, 1, 1) < 0 ? -EINVAL : 0;
}
EXPORT_SYMBOL_GPL(evenwear_read_u32);

/**
 * evenwear_read_choice() - read an optional word from the device tree
 * @dev: whose node to read
 * @property: its name
 * @choices: the valid words
 * @count: how many
 * @choice: the word's index; left as it is if the property is absent
 *
 * Return: 0, or -EINVAL after logging the property and its choices.
 */
int evenwear_read_choice(struct device *dev, const char *property, const char *const *choices,
			 size_t count, u32 *choice)
{
	const char *word = "";
	char list[96] = "";
	int index;

	if (!device_property_present(dev, property))
		return 0;

	device_property_read_string(dev, property, &word);
	index = match_string(choices, count, word);
	if (index >= 0) {
		*choice = index;
		return 0;
	}

	for (size_t i = 0, length = 0; i < count; i++)
		length += scnprintf(list + length, sizeof(list) - length, "%s%s", i ? ", " : "",
				    choices[i]);
	return dev_err_probe(dev, -EINVAL, "%s is \"%s\"; it must be one of %s\n", property, word,
			     list);
}
EXPORT_SYMBOL_GPL(evenwear_read_choice);

static int read_numbers(struct device *dev, const struct number *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (read_array(dev, &numbers[i], 1, 1) < 0)
			return -EINVAL;
	return 0;
}

static int read_mode(struct evenwear_core *core)
{
	struct drm_display_mode *mode = &core->ew.mode;
	struct device *dev = core->ew.dev;
	struct device_node *timing __free(device_node) = of_get_child_by_name(dev->of_node,
									      "panel-timing");
	u64 frame_ns;

	if (timing) {
		struct display_timing range;
		struct videomode video;

		if (of_get_display_timing(dev->of_node, "panel-timing", &range))
			return dev_err_probe(dev, -EINVAL,
					     "panel-timing lacks one of its required properties\n");
		videomode_from_timing(&range, &video);
		if (!in_range(video.hactive, 1, EVENWEAR_MAX_WIDTH) ||
		    !in_range(video.vactive, 1, EVENWEAR_MAX_HEIGHT))
			return dev_err_probe(dev, -EINVAL,
					     "panel-timing is %ux%u; it must be 1x1 to %ux%u\n",
					     video.hactive, video.vactive, EVENWEAR_MAX_WIDTH,
					     EVENWEAR_MAX_HEIGHT);
		drm_display_mode_from_videomode(&video, mode);
		drm_bus_flags_from_videomode(&video, &core->video.bus_flags);
	} else if (core->kind->mode) {
		drm_mode_copy(mode, core->kind->mode);
	} else {
		return dev_err_probe(dev, -EINVAL, "panel-timing is missing\n");
	}

	/* A panel that is sent its pixels has no clock, so a nominal one will do. */
	if (!mode->clock && core->kind->sends_pixels)
		mode->clock = DIV_ROUND_UP(mode->htotal * mode->vtotal * 60, 1000);

	frame_ns = (u64)mode->htotal * mode->vtotal * NSEC_PER_MSEC;
	frame_ns = mode->clock ? DIV_ROUND_CLOSEST_ULL(frame_ns, mode->clock) : 0;
	if (frame_ns < MIN_FRAME_NS || frame_ns > NSEC_PER_SEC)
		return dev_err_probe(
			dev, -EINVAL,
			"the clock-frequency of panel-timing gives %d frames a second; it must give 1 to 1000\n",
			drm_mode_vrefresh(mode));

	core->ew.frame_ns = frame_ns;
	core->ew.glass.width = mode->hdisplay;
	core->ew.glass.height = mode->vdisplay;
	return 0;
}

static int read_mounting(struct evenwear_core *core)
{
	struct drm_display_mode *mode = &core->ew.mode;
	u32 width_mm = mode->width_mm, height_mm = mode->height_mm, degrees = 0;
	const struct number numbers[] = {
		{ "width-mm", 0, U16_MAX, &width_mm },
		{ "height-mm", 0, U16_MAX, &height_mm },
		{ "rotation", 0, 270, &degrees },
	};
	struct device *dev = core->ew.dev;

	if (read_numbers(dev, numbers, ARRAY_SIZE(numbers)))
		return -EINVAL;
	if (degrees % 90)
		return dev_err_probe(dev, -EINVAL, "rotation is %u; it must be 0, 90, 180 or 270\n",
				     degrees);
	mode->width_mm = width_mm;
	mode->height_mm = height_mm;

	core->video.orientation = DRM_MODE_PANEL_ORIENTATION_UNKNOWN;
	if (!core->kind->sends_pixels)
		return drm_of_get_panel_orientation(dev->of_node, &core->video.orientation);
	core->ew.glass.rotation = degrees;
	return 0;
}

static int read_bus_width(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	struct device_node *endpoint __free(device_node) =
		of_graph_get_endpoint_by_regs(dev->of_node, -1, -1);
	u32 lines = 24;

	of_property_read_u32(endpoint, "bus-width", &lines);
	if (lines != 18 && lines != 24)
		return dev_err_probe(dev, -EINVAL, "bus-width is %u; it must be 18 or 24\n", lines);
	core->video.bus_format = lines == 18 ? MEDIA_BUS_FMT_RGB666_1X18 :
					       MEDIA_BUS_FMT_RGB888_1X24;
	return 0;
}

static int read_patches(struct evenwear_core *core)
{
	struct evenwear_glass *glass = &core->ew.glass;
	const struct number greys = { "evenwear,patch-greys", 0, 255, glass->patch_greys };
	struct device *dev = core->ew.dev;
	int count = read_array(dev, &greys, 1, EVENWEAR_MAX_PATCH_GREYS);

	if (count <= 0)
		return count;
	if (!glass->dummy_rows)
		return dev_err_probe(dev, -EINVAL,
				     "evenwear,patch-greys needs evenwear,dummy-rows of 1 to %d\n",
				     MAX_DUMMY_ROWS);

	glass->n_patch_greys = count;
	glass->patch_width = glass->width / (glass->channels * count);
	if (!glass->patch_width)
		return dev_err_probe(
			dev, -EINVAL,
			"evenwear,patch-greys has %d greys; %u columns hold up to %u\n", count,
			glass->width, glass->width / glass->channels);
	return 0;
}

/* A data sheet may count hours in which the pixels were lit only part of the time. */
static int read_half_life(struct evenwear_core *core)
{
	struct evenwear_glass *glass = &core->ew.glass;
	u32 *hours = glass->half_life_hours, percent = 0;
	const struct number stated = { "evenwear,half-life-hours", 1, MAX_HALF_LIFE_HOURS, hours };
	struct device *dev = core->ew.dev;
	int count, ret;

	count = read_array(dev, &stated, glass->channels, glass->channels);
	if (count < 0)
		return count;
	ret = evenwear_read_u32(dev, "evenwear,half-life-lit-percent", 1, 100, &percent);
	if (ret)
		return ret;
	if (percent && !count)
		return dev_err_probe(
			dev, -EINVAL,
			"evenwear,half-life-lit-percent needs evenwear,half-life-hours; give both from the data sheet\n");

	glass->half_life_guessed = !count;
	if (!count)
		memset32(hours, core->kind->half_life_hours, glass->channels);
	for (int i = 0; percent && i < count; i++)
		hours[i] = DIV_ROUND_UP(hours[i] * percent, 100);
	return 0;
}

static int read_glass(struct evenwear_core *core)
{
	struct evenwear_glass *glass = &core->ew.glass;
	const struct number numbers[] = {
		{ "evenwear,dummy-rows", 0, MAX_DUMMY_ROWS, &glass->dummy_rows },
		{ "evenwear,gamma-milli", 1000, 3000, &glass->gamma_milli },
		{ "evenwear,half-life-celsius", 0, 125, &glass->half_life_celsius },
	};
	struct device *dev = core->ew.dev;
	u32 choice = U32_MAX;

	if (evenwear_read_choice(dev, "evenwear,channels", channel_names, ARRAY_SIZE(channel_names),
				 &choice))
		return -EINVAL;
	glass->channels = choice == U32_MAX ? core->kind->channels : strlen(channel_names[choice]);

	glass->gamma_milli = 2200;
	glass->half_life_celsius = 25;

	if (read_numbers(dev, numbers, ARRAY_SIZE(numbers)) || read_half_life(core))
		return -EINVAL;
	return read_patches(core);
}

static int read_store(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	u32 store = EVENWEAR_STORE_HOST;

	if (device_property_present(dev, "nvmem-cells"))
		store = EVENWEAR_STORE_NVMEM;
	else if (core->ops->load_position)
		store = EVENWEAR_STORE_CONTROLLER;

	if (evenwear_read_choice(dev, "evenwear,position-store", evenwear_store_names,
				 EVENWEAR_STORES, &store))
		return -EINVAL;
	if (store == EVENWEAR_STORE_CONTROLLER && !core->ops->load_position)
		return dev_err_probe(
			dev, -EINVAL,
			"evenwear,position-store must be nvmem or host: this controller has no memory\n");

	core->store = store;
	core->ew.pulldowns.in_controller = store == EVENWEAR_STORE_CONTROLLER;
	return 0;
}

static int read_pulldowns(struct evenwear_core *core)
{
	struct evenwear_pulldowns *pulldowns = &core->ew.pulldowns;
	u32 policy = EVENWEAR_FINISH_CYCLE, hold_up_ms = 0;
	u32 finish_ms = MAX_FINISH_MS;
	const struct number numbers[] = {
		{ "evenwear,pull-down-count", 2, EVENWEAR_MAX_PULLDOWNS, &pulldowns->count },
		{ "evenwear,frames-per-turn", 1, U16_MAX, &pulldowns->frames_per_turn },
		{ "evenwear,hold-up-time-ms", 0, MAX_HOLD_UP_MS, &hold_up_ms },
		{ "evenwear,finish-limit-ms", 0, MAX_FINISH_MS, &finish_ms },
	};
	struct device *dev = core->ew.dev;

	core->store = EVENWEAR_STORE_HOST;
	if (!core->kind->frames_per_turn)
		return 0;

	pulldowns->count = 2;
	pulldowns->frames_per_turn = core->kind->frames_per_turn;
	if (read_numbers(dev, numbers, ARRAY_SIZE(numbers)) ||
	    evenwear_read_choice(dev, "evenwear,pull-down-policy", evenwear_policy_names,
				 EVENWEAR_POLICIES, &policy))
		return -EINVAL;

	pulldowns->hold_up_frames = evenwear_hold_up_frames(hold_up_ms, core->ew.frame_ns);
	core->balance.limit_frames = evenwear_hold_up_frames(finish_ms, core->ew.frame_ns);
	core->balance.policy = policy;
	return read_store(core);
}

static int read_settings(struct evenwear_core *core)
{
	struct evenwear_delays *delays = &core->rails.delays;
	const struct number numbers[] = {
		{ "evenwear,rail-delay-us", 0, MAX_DELAY_US, &delays->rail_us },
		{ "evenwear,reset-delay-us", 0, MAX_DELAY_US, &delays->reset_us },
		{ "evenwear,ready-delay-us", 0, MAX_DELAY_US, &delays->ready_us },
		{ "evenwear,off-delay-us", 0, MAX_DELAY_US, &delays->off_us },
		{ "evenwear,low-power-hz", 1, EVENWEAR_MAX_LOW_POWER_HZ, &core->low_power.rate_hz },
		{ "evenwear,low-power-after-ms", 0, evenwear_max_still_ms(core),
		  &core->low_power.after_ms },
	};

	*delays = core->kind->delays;
	core->low_power.rate_hz = 1;
	core->brightness = EVENWEAR_MAX_BRIGHTNESS;
	return read_numbers(core->ew.dev, numbers, ARRAY_SIZE(numbers));
}

/* The ID names files, so it keeps to what is safe in a file name. */
static bool id_is_valid(const char *id)
{
	if (!isalnum(*id) || strlen(id) >= EVENWEAR_PANEL_ID_SIZE)
		return false;
	for (; *id; id++)
		if (!isascii(*id) || !(isalnum(*id) || strchr("._-", *id)))
			return false;
	return true;
}

static int read_id(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	const char *id = "";

	if (!device_property_present(dev, "evenwear,panel-id"))
		return 0;

	device_property_read_string(dev, "evenwear,panel-id", &id);
	if (!id_is_valid(id))
		return dev_err_probe(
			dev, -EINVAL,
			"evenwear,panel-id must be 1 to %d letters, digits, '.', '_' or '-', and start with a letter or digit\n",
			EVENWEAR_PANEL_ID_SIZE - 1);
	strscpy(core->id, id);
	return 0;
}

int evenwear_read_properties(struct evenwear_core *core)
{
	static int (*const readers[])(struct evenwear_core *) = {
		read_mode,	read_mounting, read_bus_width, read_glass,
		read_pulldowns, read_settings, read_id,
	};

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		int ret = readers[i](core);

		if (ret)
			return ret;
	}
	return 0;
}
