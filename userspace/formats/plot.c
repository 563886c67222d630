// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdbool.h>

#include "formats/canvas.h"
#include "formats/plot.h"
#include "util/value.h"

#define PAPER  0xffffff
#define INK    0x202020
#define GRID   0xe0e0e0
#define MARGIN 24
#define LINE   28 /* from one line of text to the next */

#define MAP_WIDTH	 512 /* a map is scaled to about this, or to twice this if it is larger */
#define BAR_HEIGHT	 18
#define CHART_WIDTH	 400
#define CHART_HEIGHT	 320
#define TICK_LABEL_WIDTH 76

/* From @low to @high, in about five round steps. */
struct axis {
	double low, high, step;
	int steps;
};

static struct axis axis_for(double low, double high, double least_span)
{
	double rough = fmax(high - low, least_span) / 5, step = pow(10, floor(log10(rough)));
	struct axis axis;

	if (rough > 5 * step)
		step *= 10;
	else if (rough > 2 * step)
		step *= 5;
	else if (rough > step)
		step *= 2;
	axis.step = step;
	axis.low = floor(low / step + 1e-6) * step;
	axis.steps = (int)fmax(ceil((fmax(high, low + least_span) - axis.low) / step - 1e-6), 1);
	axis.high = axis.low + axis.steps * step;
	return axis;
}

static double share_of(const struct axis *axis, double value)
{
	return (value - axis->low) / (axis->high - axis->low);
}

static void draw_tick_label(struct ew_picture *plot, const struct axis *axis, int tick, int x,
			    int y, enum ew_align align)
{
	double value = axis->low + tick * axis->step;
	int decimals = (int)fmax(ceil(-log10(axis->step) - 1e-6), 0);
	int power = axis->high >= 1e5 ? (int)log10(axis->step) : 0;

	if (power && value > 0)
		ew_draw_text(plot, x, y, align, INK, "%.0fe%d", value / pow(10, power), power);
	else
		ew_draw_text(plot, x, y, align, INK, "%.*f", decimals, value);
}

static int start_plot(struct ew_picture *plot, int width, int height, struct ew_error *error)
{
	if (ew_picture_init(plot, width, height, 3, UINT8_MAX, error))
		return ew_failed(error);
	ew_draw_box(plot, 0, 0, width, height, PAPER);
	return 0;
}

static int finish_plot(struct ew_picture *plot, const char *path, struct ew_error *error)
{
	int ret = ew_picture_write(path, plot, error);

	ew_picture_release(plot);
	return ret;
}

/* Grows lighter all the way, so that it reads in grey and to any eye. */
static uint32_t heat_colour(double share)
{
	static const uint32_t stops[] = { 0x0c0c28, 0x50207c, 0xb83c6c, 0xf4882c, 0xfcf4b0 };
	const int spans = ARRAY_SIZE(stops) - 1;
	double place = fmin(fmax(share, 0), 1) * spans;
	size_t stop = (size_t)fmin(place, spans - 1);

	return ew_blend(stops[stop], stops[stop + 1], place - (double)stop);
}

struct map_view {
	const struct ew_picture *gain;
	struct axis scale;
	int zoom, shrink; /* one of them is 1 */
	int width, height;
};

/* Where pixels are merged the greatest shows, so that thin lines of wear stay visible. */
static double gain_at(const struct map_view *view, int x, int y, unsigned int c)
{
	const struct ew_picture *gain = view->gain;
	size_t left = (size_t)x * view->shrink, top = (size_t)y * view->shrink;
	unsigned int most = 0;

	for (size_t row = top; row < top + view->shrink && row < gain->height; row++) {
		for (size_t i = left; i < left + view->shrink && i < gain->width; i++) {
			unsigned int value =
				ew_picture_sample(gain, (row * gain->width + i) * gain->depth + c);

			most = value > most ? value : most;
		}
	}
	return (double)most / EVENWEAR_GAIN_ONE;
}

static void draw_map(struct ew_picture *plot, const struct map_view *view, unsigned int c, int left,
		     int top)
{
	double most = 0;

	for (int y = 0; y < view->height / view->zoom; y++) {
		for (int x = 0; x < view->width / view->zoom; x++) {
			double gain = gain_at(view, x, y, c);

			ew_draw_box(plot, left + x * view->zoom, top + LINE + y * view->zoom,
				    view->zoom, view->zoom,
				    heat_colour(share_of(&view->scale, gain)));
			most = fmax(most, gain);
		}
	}
	ew_draw_text(plot, left, top + 4, EW_LEFT, INK, "%s: up to %.3f",
		     ew_channel_name(view->gain->depth, c), most);
}

static void draw_scale(struct ew_picture *plot, const struct axis *scale, int top)
{
	int width = MAP_WIDTH - 2 * MARGIN, left = ((int)plot->width - width) / 2;

	for (int x = 0; x <= width; x++)
		ew_draw_box(plot, left + x, top, 1, BAR_HEIGHT, heat_colour((double)x / width));
	for (int tick = 0; tick <= scale->steps; tick++) {
		int x = left + tick * width / scale->steps;

		ew_draw_box(plot, x, top + BAR_HEIGHT, 1, 5, INK);
		draw_tick_label(plot, scale, tick, x, top + BAR_HEIGHT + 9, EW_CENTRE);
	}
	ew_draw_text(plot, (int)plot->width / 2, top + BAR_HEIGHT + 9 + LINE, EW_CENTRE, INK,
		     "gain, in linear light");
}

int ew_plot_gain(const struct ew_picture *gain, const char *path, struct ew_error *error)
{
	int side = (int)(gain->width > gain->height ? gain->width : gain->height);
	int columns = gain->depth > 1 ? 2 : 1, rows = gain->depth > 2 ? 2 : 1, pitch_x, pitch_y;
	struct map_view view = {
		.gain = gain,
		.zoom = side < MAP_WIDTH ? MAP_WIDTH / side : 1,
		.shrink = (side - 1) / (2 * MAP_WIDTH) + 1,
	};
	unsigned int least = EVENWEAR_GAIN_ONE, most = 0;
	struct ew_picture plot;

	for (size_t i = 0; i < (size_t)gain->width * gain->height * gain->depth; i++) {
		unsigned int value = ew_picture_sample(gain, i);

		least = value < least ? value : least;
		most = value > most ? value : most;
	}
	view.scale = axis_for((double)least / EVENWEAR_GAIN_ONE, (double)most / EVENWEAR_GAIN_ONE,
			      0.01);
	view.width = (((int)gain->width - 1) / view.shrink + 1) * view.zoom;
	view.height = (((int)gain->height - 1) / view.shrink + 1) * view.zoom;
	pitch_x = (view.width > MAP_WIDTH ? view.width : MAP_WIDTH) + MARGIN;
	pitch_y = LINE + view.height + MARGIN;

	if (start_plot(&plot, MARGIN + columns * pitch_x, 2 * MARGIN + rows * pitch_y + 2 * LINE,
		       error))
		return ew_failed(error);
	for (int c = 0; c < (int)gain->depth; c++)
		draw_map(&plot, &view, c, MARGIN + c % columns * pitch_x,
			 MARGIN / 2 + c / columns * pitch_y);
	draw_scale(&plot, &view.scale, MARGIN / 2 + rows * pitch_y);
	return finish_plot(&plot, path, error);
}

enum quantity {
	COUNT,
	SHIFT,
	GAIN
};

static const char *const quantity_names[] = { "count", "shift (mV)", "gain" };

static double value_of(const struct evenwear_lut_point *point, enum quantity quantity)
{
	const double values[] = { point->accumulated, point->shift_mv, point->gain };

	return values[quantity];
}

static double most_of(const struct evenwear_lut *lut, enum quantity quantity)
{
	double most = 0;

	for (unsigned int c = 0; c < evenwear_lut_channels(lut); c++) {
		const struct evenwear_lut_point *points;
		size_t n = evenwear_lut_points(lut, c, &points);

		if (n)
			most = fmax(most, value_of(&points[n - 1], quantity));
	}
	return most;
}

static struct axis lut_axis(const struct evenwear_lut *lut, enum quantity quantity)
{
	return axis_for(quantity == GAIN, most_of(lut, quantity), quantity == GAIN ? 0.005 : 1);
}

static uint32_t channel_colour(unsigned int channels, unsigned int c)
{
	static const uint32_t colours[] = { 0xd8301c, 0x209848, 0x2458d8, 0x707070 };

	return colours[channels == 1 ? 3 : c];
}

static void draw_chart(struct ew_picture *plot, const struct evenwear_lut *lut, int left, int top,
		       enum quantity across, enum quantity up)
{
	struct axis x_axis = lut_axis(lut, across), y_axis = lut_axis(lut, up);
	unsigned int channels = evenwear_lut_channels(lut);
	int bottom = top + CHART_HEIGHT;

	for (int tick = x_axis.steps; tick >= 0; tick--) {
		int x = left + tick * CHART_WIDTH / x_axis.steps;

		ew_draw_box(plot, x, top, 1, CHART_HEIGHT + 5, tick ? GRID : INK);
		draw_tick_label(plot, &x_axis, tick, x, bottom + 12, EW_CENTRE);
	}
	for (int tick = y_axis.steps; tick >= 0; tick--) {
		int y = bottom - tick * CHART_HEIGHT / y_axis.steps;

		ew_draw_box(plot, left + 1, y, CHART_WIDTH, 1, tick ? GRID : INK);
		draw_tick_label(plot, &y_axis, tick, left - 8, y - EW_GLYPH_HEIGHT / 2, EW_RIGHT);
	}
	ew_draw_text(plot, left, top - LINE - 4, EW_CENTRE, INK, "%s", quantity_names[up]);
	ew_draw_text(plot, left + CHART_WIDTH / 2, bottom + 12 + LINE, EW_CENTRE, INK, "%s",
		     quantity_names[across]);

	/* Last to first: blue runs furthest, and must not hide the others where they agree. */
	for (unsigned int c = channels; c--;) {
		const struct evenwear_lut_point *points;
		size_t n = evenwear_lut_points(lut, c, &points);
		double x = left, y = bottom;

		for (size_t i = 0; i < n; i++) {
			double to_x = left +
				      CHART_WIDTH * share_of(&x_axis, value_of(&points[i], across));
			double to_y = bottom -
				      CHART_HEIGHT * share_of(&y_axis, value_of(&points[i], up));

			ew_draw_line(plot, x, y, to_x, to_y, channel_colour(channels, c));
			x = to_x;
			y = to_y;
		}
	}
}

int ew_plot_lut(const struct evenwear_lut *lut, const char *path, struct ew_error *error)
{
	const int pitch = TICK_LABEL_WIDTH + CHART_WIDTH + 2 * MARGIN, top = MARGIN + LINE;
	const int key_top = top + CHART_HEIGHT + 3 * LINE, key_pitch = 10 * EW_GLYPH_WIDTH;
	unsigned int channels = evenwear_lut_channels(lut);
	bool sensed = most_of(lut, SHIFT) > 0;
	struct ew_picture plot;

	if (start_plot(&plot, (sensed ? 3 : 1) * pitch, key_top + LINE + MARGIN / 2, error))
		return ew_failed(error);
	draw_chart(&plot, lut, TICK_LABEL_WIDTH, top, COUNT, GAIN);
	if (sensed) {
		draw_chart(&plot, lut, TICK_LABEL_WIDTH + pitch, top, SHIFT, GAIN);
		draw_chart(&plot, lut, TICK_LABEL_WIDTH + 2 * pitch, top, COUNT, SHIFT);
	}
	for (int c = 0; c < (int)channels; c++) {
		int x = ((int)plot.width - (int)channels * key_pitch) / 2 + c * key_pitch + 12;

		ew_draw_box(&plot, x, key_top + 7, 24, 3, channel_colour(channels, c));
		ew_draw_text(&plot, x + 32, key_top, EW_LEFT, INK, "%s",
			     ew_channel_name(channels, c));
	}
	return finish_plot(&plot, path, error);
}
