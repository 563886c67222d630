// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeps the controller's RAM in step with the picture. The driver has its own
 * copy of that, so the core can light the panel again, or change the gain or
 * the shift, with no help from the program that drew it.
 */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/slab.h>

#include "oled.h"
#include "windows.h"

/**
 * struct frame_job - one pass over the RAM
 * @oled: the panel
 * @yields: it gives way to a power-off, with -ENETDOWN
 */
struct frame_job {
	struct oled *oled;
	bool yields;
};

static struct drm_rect whole_glass(const struct oled *oled)
{
	return DRM_RECT_INIT(0, 0, oled->render.width, oled->render.height);
}

static void frame_free(void *memory)
{
	kvfree(memory);
}

static void *frame_alloc(struct device *dev, size_t bytes)
{
	void *memory = kvzalloc(bytes, GFP_KERNEL);

	if (!memory || devm_add_action_or_reset(dev, frame_free, memory))
		return NULL;

	return memory;
}

int oled_frame_init(struct oled *oled)
{
	int pixels = oled->render.width * oled->render.height;
	struct device *dev = oled->ew->dev;

	oled->picture = frame_alloc(dev, pixels * sizeof(*oled->picture));
	oled->wanted = frame_alloc(dev, render_bytes(&oled->render, pixels));
	oled->sent = frame_alloc(dev, render_bytes(&oled->render, pixels));
	if (!oled->picture || !oled->wanted || !oled->sent)
		return -ENOMEM;

	return devm_mutex_init(dev, &oled->picture_lock);
}

static void mark_changed(struct oled *oled, int x, int y)
{
	struct drm_rect *changed = &oled->changed;

	if (!drm_rect_visible(changed))
		drm_rect_init(changed, x, y, 1, 1);

	changed->x1 = min(changed->x1, x);
	changed->y1 = min(changed->y1, y);
	changed->x2 = max(changed->x2, x + 1);
	changed->y2 = max(changed->y2, y + 1);
}

void oled_frame_put_row(struct oled *oled, int x, int y, const u32 *pixels, int count)
{
	lockdep_assert_held(&oled->picture_lock);

	for (int i = 0; i < count; i++) {
		int column = x + i, row = y;
		u32 *pixel;

		render_rotate(&oled->render, oled->ew->glass.rotation, &column, &row);
		pixel = &oled->picture[row * oled->render.width + column];

		/* Most programs give no damage, so this spares the rendering. */
		if (*pixel != pixels[i]) {
			*pixel = pixels[i];
			mark_changed(oled, column, row);
		}
	}
}

void oled_frame_put_black(struct oled *oled)
{
	guard(mutex)(&oled->picture_lock);

	memset32(oled->picture, 0, oled->render.width * oled->render.height);
	oled->changed = whole_glass(oled);
}

static int send_window(void *context, const struct drm_rect *window)
{
	const struct frame_job *job = context;
	struct oled *oled = job->oled;
	const struct render *render = &oled->render;
	size_t bytes = render_bytes(render, drm_rect_width(window));
	struct drm_rect in_ram = *window;
	int ret;

	drm_rect_translate(&in_ram, oled->column_offset, oled->row_offset);
	ret = oled->chip->open_window(oled, &in_ram);
	if (ret)
		return ret;

	for (int y = window->y1; y < window->y2; y++) {
		size_t at = render_bytes(render, y * render->width + window->x1);

		if (job->yields && evenwear_stopping(oled->ew))
			return -ENETDOWN;

		ret = oled_bus_data(&oled->bus, oled->wanted + at, bytes);
		if (ret)
			return ret;

		memcpy(oled->sent + at, oled->wanted + at, bytes);
	}

	return oled_bus_flush(&oled->bus);
}

static int send_area(struct frame_job *job, const struct drm_rect *area)
{
	struct oled *oled = job->oled;
	struct drm_rect glass = whole_glass(oled);
	const struct windows windows = {
		.sent = oled->sent,
		.wanted = oled->wanted,
		.pitch = render_bytes(&oled->render, oled->render.width),
		.pixel_bits = render_pixel_bits(oled->render.format),
		.align_x = oled->ram.align_x,
		.align_y = oled->ram.align_y,
		.send = send_window,
		.context = job,
	};
	int ret;

	if (oled->stale)
		ret = send_window(job, &glass);
	else
		ret = windows_send_changes(&windows, area);

	/* The next update may be hours away, so one lost transfer is made good. */
	if (ret && ret != -ENETDOWN)
		ret = send_window(job, &glass);

	oled->stale = ret != 0;

	return ret;
}

static struct drm_rect render_changes(struct oled *oled, bool all)
{
	struct drm_rect changed;

	guard(mutex)(&oled->picture_lock);

	changed = all ? whole_glass(oled) : oled->changed;
	drm_rect_init(&oled->changed, 0, 0, 0, 0);

	return render_area(&oled->render, oled->picture, &changed, oled->wanted);
}

int oled_frame_redraw(struct oled *oled)
{
	struct drm_rect area = render_changes(oled, true);
	struct frame_job job = { .oled = oled };

	return send_area(&job, &area);
}

static void update_lit(struct oled *oled)
{
	struct frame_job job = { .oled = oled, .yields = true };
	/* What failed may have been a gain or a shift, which no longer holds. */
	struct drm_rect area = render_changes(oled, oled->stale);
	int ret = send_area(&job, &area);

	if (ret == -ENETDOWN)
		return;

	if (ret && !oled->failing)
		dev_err(oled->ew->dev, "cannot send the picture: %pe; each update tries again\n",
			ERR_PTR(ret));
	oled->failing = ret != 0;
}

void oled_frame_update(struct oled *oled)
{
	/* A dark panel gets the whole picture when it is started. */
	if (evenwear_lock_powered(oled->ew))
		return;

	if (evenwear_state(oled->ew) == EVENWEAR_ON)
		update_lit(oled);

	evenwear_unlock(oled->ew);
}

/*
 * Blacks out the RAM round the glass. Where the size or an offset is wrong, the
 * owner then sees a picture out of place, and no noise that burns in.
 */
int oled_frame_clear_ram(struct oled *oled)
{
	static const u8 black[64];
	struct drm_rect ram = DRM_RECT_INIT(0, 0, oled->ram.width, oled->ram.height);
	struct drm_rect glass = whole_glass(oled);
	size_t left = render_bytes(&oled->render, ram.x2 * ram.y2);
	int ret;

	if (drm_rect_equals(&ram, &glass))
		return 0;

	ret = oled->chip->open_window(oled, &ram);
	while (!ret && left) {
		size_t part = min(left, sizeof(black));

		ret = oled_bus_data(&oled->bus, black, part);
		left -= part;
	}
	if (ret)
		return ret;

	return oled_bus_flush(&oled->bus);
}
