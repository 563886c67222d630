// SPDX-License-Identifier: GPL-2.0-only
/* Borrowing an IIO device, whose settings and buffer every program shares. */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sensor/iio-sensor.h"
#include "util/roots.h"
#include "util/sysfs.h"

#define POLL_MS 100
/* Far more than the slowest job; the driver has a time-out of its own. */
#define STALL_MS	   60000
#define KERNEL_BUFFER_ROWS 16

static const char *const setting_names[SESSION_SETTINGS] = {
	[SESSION_REGION] = "region",
	[SESSION_COUNT] = "sweep_count",
	[SESSION_OVERSAMPLING] = "oversampling_ratio",
	[SESSION_MODE] = "sweep_mode",
};

static int gone_or(int error)
{
	return error == -ENOENT ? -ENODEV : error;
}

/*
 * A program that was killed leaves the buffer enabled, which locks the settings.
 * The device opens only once, so that tells a dead reader from a live one.
 */
static int clear_abandoned_buffer(const struct grid *grid)
{
	int fd = sysfs_open("/dev", iio_device_get_id(grid->iio), O_RDONLY);
	int ret;

	if (fd < 0)
		return fd;

	ret = sysfs_write(grid->dir, "buffer/enable", "0");
	close(fd);
	return ret;
}

/*
 * Anyone who can open a file can lock it, so no file in sysfs will do. A user who was
 * given the sensors cannot open ours, and relies on the device opening only once.
 */
static int open_lock(const struct grid *grid)
{
	char name[NAME_MAX];

	if (!mkdir(roots()->run, 0755))
		chmod(roots()->run, 0755);
	snprintf(name, sizeof(name), "%s.lock", iio_device_get_id(grid->iio));
	return sysfs_open(roots()->run, name, O_WRONLY | O_CREAT);
}

static void close_lock(struct session *session)
{
	if (session->lock >= 0)
		close(session->lock);
}

static int take(struct session *session)
{
	struct grid *grid = session->grid;
	char ratio[16];
	int ret;

	if (session->lock >= 0 && flock(session->lock, LOCK_EX | LOCK_NB))
		return errno == EWOULDBLOCK ? -EBUSY : -errno;

	ret = clear_abandoned_buffer(grid);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < iio_device_get_channels_count(grid->iio); i++)
		iio_channel_disable(iio_device_get_channel(grid->iio, i));

	snprintf(ratio, sizeof(ratio), "%u", session->sensor->base.oversampling);
	return session_set(session, SESSION_OVERSAMPLING, ratio);
}

int session_begin(struct session *session, struct iio_sensor *sensor, struct grid *grid)
{
	int ret;

	if (atomic_load(&sensor->base.cancelled))
		return -ECANCELED;
	if (!grid->iio)
		return -ENODEV;

	*session = (struct session){ .sensor = sensor, .grid = grid };
	session->lock = open_lock(grid);
	ret = take(session);
	if (ret)
		close_lock(session);
	return gone_or(ret);
}

void session_end(struct session *session)
{
	struct iio_device *iio = session->grid->iio;

	for (int i = 0; i < SESSION_SETTINGS; i++)
		if (session->saved[i][0])
			iio_device_attr_write(iio, setting_names[i], session->saved[i]);
	if (session->trigger)
		iio_device_set_trigger(iio, session->trigger);
	close_lock(session);
}

int session_set(struct session *session, enum session_setting setting, const char *value)
{
	struct iio_device *iio = session->grid->iio;
	char *saved = session->saved[setting];
	ssize_t ret = 0;

	if (!saved[0])
		ret = iio_device_attr_read(iio, setting_names[setting], saved,
					   sizeof(session->saved[setting]));
	if (ret >= 0)
		ret = iio_device_attr_write(iio, setting_names[setting], value);
	return ret < 0 ? gone_or((int)ret) : 0;
}

/* In slices, since neither a cancel nor an unbind ends a poll. */
static int wait_for_row(struct session *session, struct iio_buffer *buffer)
{
	struct pollfd readable = { .fd = iio_buffer_get_poll_fd(buffer), .events = POLLIN };

	for (int waited_ms = 0; waited_ms < STALL_MS; waited_ms += POLL_MS) {
		int ready;

		if (atomic_load(&session->sensor->base.cancelled))
			return -ECANCELED;

		ready = poll(&readable, 1, POLL_MS);
		if (ready > 0)
			return 0;
		if (ready < 0 && errno != EINTR)
			return -errno;
		if (!sysfs_has(session->grid->dir, "name"))
			return -ENODEV;
	}
	return -ETIMEDOUT;
}

/* The driver drops no scan, so the order says where each belongs. */
static int read_rows(struct session *session, struct iio_buffer *buffer, unsigned int rows,
		     uint16_t *codes)
{
	size_t row_bytes = session->grid->width * (size_t)iio_buffer_step(buffer);

	for (unsigned int row = 0; row < rows; row++) {
		ssize_t got = wait_for_row(session, buffer);

		if (!got)
			got = iio_buffer_refill(buffer);
		if (got < 0)
			return (int)got;
		if ((size_t)got != row_bytes)
			return -EIO;

		memcpy((char *)codes + row * row_bytes, iio_buffer_start(buffer), row_bytes);
	}
	return 0;
}

/*
 * libiio warns of every buffer that it cannot map, and has no switch for that.
 * The stream's lock keeps other threads' messages from being lost with it.
 */
static int create_buffer(const struct grid *grid, struct iio_buffer **buffer)
{
	int null = open("/dev/null", O_WRONLY | O_CLOEXEC);
	int saved, ret;

	flockfile(stderr);
	fflush(stderr);
	saved = null < 0 ? -1 : fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
	if (saved >= 0)
		dup2(null, STDERR_FILENO);

	iio_device_set_kernel_buffers_count(grid->iio, KERNEL_BUFFER_ROWS);
	*buffer = iio_device_create_buffer(grid->iio, grid->width, false);
	ret = *buffer ? 0 : gone_or(-errno);

	fflush(stderr);
	if (saved >= 0) {
		dup2(saved, STDERR_FILENO);
		close(saved);
	}
	funlockfile(stderr);
	if (null >= 0)
		close(null);
	return ret;
}

int session_sweep(struct session *session, unsigned int first_row, unsigned int rows,
		  uint16_t *codes)
{
	struct grid *grid = session->grid;
	struct iio_buffer *buffer;
	char region[48];
	int ret;

	snprintf(region, sizeof(region), "0 %u %u %u", first_row, grid->width, rows);
	ret = session_set(session, SESSION_REGION, region);
	if (!ret)
		ret = session_set(session, SESSION_COUNT, "1");
	if (ret)
		return ret;

	if (!iio_device_get_trigger(grid->iio, &session->trigger) && session->trigger)
		iio_device_set_trigger(grid->iio, NULL);

	ret = create_buffer(grid, &buffer);
	if (ret)
		return ret;

	ret = read_rows(session, buffer, rows, codes);
	iio_buffer_destroy(buffer);
	return ret;
}
