// SPDX-License-Identifier: GPL-2.0-only

#include "formats/csv.h"
#include "formats/lut-csv.h"
#include "util/output.h"
#include "util/value.h"

enum column {
	CHANNEL,
	SHIFT_MV,
	ACCUMULATED,
	GAIN
};

static const struct ew_csv_format format = {
	.columns = { "channel", "shift_mv", "accumulated", "gain" },
	.required = 4,
};

static int take_point(void *lut, const struct ew_csv *row, struct ew_error *error)
{
	int channel = ew_parse_channel(ew_csv_text(row, CHANNEL), evenwear_lut_channels(lut),
				       error);
	struct evenwear_lut_point point;
	int ret;

	if (channel < 0)
		return ew_csv_blame(row, CHANNEL, error);
	if (ew_csv_number(row, SHIFT_MV, 0, 1e5, &point.shift_mv, error) ||
	    ew_csv_number(row, ACCUMULATED, 0, 1e12, &point.accumulated, error) ||
	    ew_csv_number(row, GAIN, 1, 100, &point.gain, error))
		return ew_failed(error);

	ret = evenwear_lut_add(lut, channel, &point);
	if (ret == -EDOM)
		return ew_fail(
			error,
			"from the channel's last row, accumulated must rise and neither shift_mv nor gain may fall; sort or correct the rows");
	if (ret == -E2BIG)
		return ew_fail(error, "the channel is over the limit of %d rows",
			       EVENWEAR_MAX_POINTS);
	return ret ? ew_fail_with(error, ret, "%s", strerror(-ret)) : 0;
}

static int check_channels(const char *path, const struct evenwear_lut *lut, struct ew_error *error)
{
	unsigned int channels = evenwear_lut_channels(lut);

	for (unsigned int c = 0; c < channels; c++) {
		const struct evenwear_lut_point *points;
		size_t n = evenwear_lut_points(lut, c, &points);

		if (!n || points[n - 1].accumulated == 0)
			return ew_fail(
				error,
				"%s: channel %c has no row with accumulated above 0; give a LUT with the channels '%s'",
				path, ew_channel_letters(channels)[c],
				ew_channel_letters(channels));
	}
	return 0;
}

int ew_lut_read(const char *path, unsigned int channels, struct evenwear_lut **lut,
		struct ew_error *error)
{
	int ret = evenwear_lut_new(channels, lut);

	if (ret)
		return ew_fail_errno(error, ret, "%s", path);
	if (ew_csv_read(path, &format, take_point, *lut, error) ||
	    check_channels(path, *lut, error)) {
		evenwear_lut_free(*lut);
		*lut = NULL;
		return ew_failed(error);
	}
	return 0;
}

int ew_lut_write(const char *path, const struct evenwear_lut *lut, struct ew_error *error)
{
	unsigned int channels = evenwear_lut_channels(lut);
	struct ew_output output;

	if (ew_output_open(&output, path, error))
		return ew_failed(error);
	fputs("channel,shift_mv,accumulated,gain\n", output.file);
	for (unsigned int c = 0; c < channels; c++) {
		const struct evenwear_lut_point *points;
		size_t n = evenwear_lut_points(lut, c, &points);

		for (size_t i = 0; i < n; i++)
			fprintf(output.file, "%c,%.4f,%.9g,%.7f\n", ew_channel_letters(channels)[c],
				points[i].shift_mv, points[i].accumulated, points[i].gain);
	}
	return ew_output_commit(&output, error);
}
