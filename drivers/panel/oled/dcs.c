// SPDX-License-Identifier: GPL-2.0-only
/*
 * Start-up, sleep and brightness of a DCS AMOLED. Documentation/panels.md says
 * what each delay rests on.
 */
#include <linux/device.h>
#include <linux/firmware.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/unaligned.h>
#include <video/mipi_display.h>

#include "dcs.h"
#include "sequence.h"

/* From leaving or entering sleep to the next command. */
#define DCS_WAKE_US 5000
/* From leaving sleep to display-on or sleep, and from sleep to power-off. */
#define DCS_SETTLE_US	      120000
#define DCS_SOFT_RESET_FRAMES 10
/* The frame that is under way at display-off, and a whole black one. */
#define DCS_BLACK_FRAMES 2

static const char *const dcs_format_names[] = {
	[DCS_RGB565] = "r5g6b5",
	[DCS_RGB666] = "b6x2g6x2r6x2",
	[DCS_RGB888] = "r8g8b8",
};

static const u8 dcs_format_codes[] = {
	[DCS_RGB565] = MIPI_DCS_PIXEL_FMT_16BIT,
	[DCS_RGB666] = MIPI_DCS_PIXEL_FMT_18BIT,
	[DCS_RGB888] = MIPI_DCS_PIXEL_FMT_24BIT,
};

static int dcs_load_sequence(struct evenwear_dcs *dcs, const char *name)
{
	struct device *dev = dcs->ew->dev;
	const struct firmware *firmware;
	const char *fault;
	size_t offset;
	int ret;

	ret = request_firmware(&firmware, name, dev);
	if (ret)
		return dev_err_probe(
			dev, ret,
			"cannot load %s: it is missing or empty; build it with evenwear-firmware and put it in /lib/firmware\n",
			name);

	fault = sequence_check(firmware->data, firmware->size, &offset);
	if (!fault) {
		dcs->sequence_size = firmware->size;
		dcs->sequence = devm_kmemdup(dev, firmware->data, firmware->size, GFP_KERNEL);
	}
	release_firmware(firmware);

	if (fault)
		return dev_err_probe(
			dev, -EINVAL,
			"%s, byte %zu: %s; build it from its text with evenwear-firmware\n", name,
			offset, fault);

	return dcs->sequence ? 0 : -ENOMEM;
}

int evenwear_dcs_init(struct evenwear_dcs *dcs)
{
	struct device *dev = dcs->ew->dev;
	const char *name;
	int ret;

	if (dcs->ew->glass.channels != 3)
		return dev_err_probe(dev, -EINVAL,
				     "evenwear,channels must be \"rgb\" on a DCS panel\n");

	ret = evenwear_read_choice(dev, "format", dcs_format_names, ARRAY_SIZE(dcs_format_names),
				   &dcs->format);
	if (ret)
		return ret;

	dcs->brightness_bits = 8;
	ret = evenwear_read_u32(dev, "evenwear,brightness-bits", 8, 16, &dcs->brightness_bits);
	if (ret)
		return ret;

	dcs->has_reset = device_property_present(dev, "reset-gpios");

	if (!device_property_present(dev, "firmware-name"))
		return 0;

	ret = device_property_read_string(dev, "firmware-name", &name);
	if (ret)
		return dev_err_probe(dev, ret, "firmware-name must be a file's name\n");

	return dcs_load_sequence(dcs, name);
}
EXPORT_SYMBOL_GPL(evenwear_dcs_init);

static int dcs_command(struct evenwear_dcs *dcs, u8 command)
{
	return dcs->write(dcs->ew, command, NULL, 0);
}

static void dcs_wait_frames(struct evenwear_dcs *dcs, unsigned int frames)
{
	evenwear_sleep_us(frames * DIV_ROUND_UP(dcs->ew->frame_ns, NSEC_PER_USEC));
}

void evenwear_dcs_wait_ready(struct evenwear_dcs *dcs, u8 command)
{
	if (command == MIPI_DCS_SOFT_RESET)
		dcs_wait_frames(dcs, DCS_SOFT_RESET_FRAMES);
	else
		evenwear_sleep_us(DCS_WAKE_US);
}
EXPORT_SYMBOL_GPL(evenwear_dcs_wait_ready);

static void dcs_wait_settled(struct evenwear_dcs *dcs)
{
	s64 left_us = DCS_SETTLE_US - ktime_us_delta(ktime_get(), dcs->woken);

	if (dcs->awake && left_us > 0)
		evenwear_sleep_us(left_us);
}

static int dcs_wake(struct evenwear_dcs *dcs)
{
	int ret;

	if (dcs->awake)
		return 0;

	/* A transfer that failed may have arrived all the same. */
	ret = dcs_command(dcs, MIPI_DCS_EXIT_SLEEP_MODE);
	dcs->awake = true;
	dcs->woken = ktime_get();
	evenwear_dcs_wait_ready(dcs, MIPI_DCS_EXIT_SLEEP_MODE);

	return ret;
}

static int dcs_sleep(struct evenwear_dcs *dcs)
{
	int ret;

	dcs_wait_settled(dcs);
	ret = dcs_command(dcs, MIPI_DCS_ENTER_SLEEP_MODE);
	if (ret)
		return ret;

	dcs->awake = false;
	evenwear_sleep_us(DCS_SETTLE_US);

	return 0;
}

static int dcs_soft_reset(struct evenwear_dcs *dcs)
{
	int ret;

	dcs_wait_settled(dcs);
	ret = dcs_command(dcs, MIPI_DCS_SOFT_RESET);
	dcs->awake = false;
	evenwear_dcs_wait_ready(dcs, MIPI_DCS_SOFT_RESET);

	return ret;
}

static int dcs_run_step(struct evenwear_dcs *dcs, const struct sequence_step *step)
{
	if (step->kind == SEQUENCE_DELAY) {
		evenwear_sleep_us(step->delay_ms * USEC_PER_MSEC);
		return 0;
	}

	/* These take no parameter, but many vendors' sequences give them a dummy. */
	if (step->kind == SEQUENCE_COMMAND) {
		switch (step->command) {
		case MIPI_DCS_SET_DISPLAY_ON:
			/* It would show what the RAM holds at power-on. */
			return 0;
		case MIPI_DCS_EXIT_SLEEP_MODE:
			return dcs_wake(dcs);
		case MIPI_DCS_ENTER_SLEEP_MODE:
			return dcs_sleep(dcs);
		case MIPI_DCS_SOFT_RESET:
			return dcs_soft_reset(dcs);
		}
	}

	return dcs->write(dcs->ew, step->command, step->parameters, step->count);
}

int evenwear_dcs_configure(struct evenwear_dcs *dcs)
{
	/* The same format in both fields: video mode reads the upper one. */
	u8 format = dcs_format_codes[dcs->format] * 0x11;
	struct sequence_step step;
	struct sequence sequence;
	int ret;

	dcs->awake = false;
	if (!dcs->has_reset) {
		ret = dcs_soft_reset(dcs);
		if (ret)
			return ret;
	}

	dcs->in_sequence = true;
	sequence_start(&sequence, dcs->sequence, dcs->sequence_size);
	while (sequence_next(&sequence, &step)) {
		ret = dcs_run_step(dcs, &step);
		if (ret)
			return ret;
	}
	dcs->in_sequence = false;

	/* In case what was sent as a write to a register was display-on after all. */
	ret = dcs_command(dcs, MIPI_DCS_SET_DISPLAY_OFF);
	if (ret)
		return ret;

	ret = dcs_wake(dcs);
	if (ret)
		return ret;

	return dcs->write(dcs->ew, MIPI_DCS_SET_PIXEL_FORMAT, &format, 1);
}
EXPORT_SYMBOL_GPL(evenwear_dcs_configure);

int evenwear_dcs_start(struct evenwear_dcs *dcs)
{
	dcs_wait_settled(dcs);

	return dcs_command(dcs, MIPI_DCS_SET_DISPLAY_ON);
}
EXPORT_SYMBOL_GPL(evenwear_dcs_start);

int evenwear_dcs_stop(struct evenwear_dcs *dcs)
{
	int ret;

	/* On a vendor's page these commands mean something else. Reset will do. */
	if (dcs->in_sequence && dcs->has_reset)
		return 0;

	ret = dcs_command(dcs, MIPI_DCS_SET_DISPLAY_OFF);
	if (ret)
		return ret;

	/* Sleep stops the scan, and the pixels keep what they last held. */
	dcs_wait_frames(dcs, DCS_BLACK_FRAMES);

	return dcs_sleep(dcs);
}
EXPORT_SYMBOL_GPL(evenwear_dcs_stop);

static u32 dcs_brightness(const struct evenwear_dcs *dcs, u32 level)
{
	u32 full = GENMASK(dcs->brightness_bits - 1, 0);

	return DIV_ROUND_CLOSEST(level * full, EVENWEAR_MAX_BRIGHTNESS);
}

u32 evenwear_dcs_current_ppm(const struct evenwear_dcs *dcs, u32 level)
{
	return div_u64(mul_u32_u32(dcs_brightness(dcs, level), EVENWEAR_FULL_PPM),
		       dcs_brightness(dcs, EVENWEAR_MAX_BRIGHTNESS));
}
EXPORT_SYMBOL_GPL(evenwear_dcs_current_ppm);

int evenwear_dcs_set_brightness(struct evenwear_dcs *dcs, u32 level)
{
	size_t count = DIV_ROUND_UP(dcs->brightness_bits, BITS_PER_BYTE);
	u8 value[2];

	put_unaligned_be16(dcs_brightness(dcs, level), value);

	return dcs->write(dcs->ew, MIPI_DCS_SET_DISPLAY_BRIGHTNESS, value + sizeof(value) - count,
			  count);
}
EXPORT_SYMBOL_GPL(evenwear_dcs_set_brightness);

MODULE_AUTHOR("The evenwear developers");
MODULE_DESCRIPTION("evenwear: the MIPI DCS commands of AMOLED panels");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("EVENWEAR");
