// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints "ready", then "rising" or "falling" for each illuminance threshold
 * event of an IIO device, until it is killed.
 *
 * usage: light-events /dev/iio:deviceN
 */

#include <err.h>
#include <fcntl.h>
#include <linux/iio/events.h>
#include <linux/iio/types.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct iio_event_data event;
	int device, events;

	if (argc != 2)
		errx(2, "usage: light-events /dev/iio:deviceN");

	device = open(argv[1], O_RDONLY);
	if (device < 0 || ioctl(device, IIO_GET_EVENT_FD_IOCTL, &events) < 0)
		err(1, "%s", argv[1]);
	close(device);

	setlinebuf(stdout);
	puts("ready");
	while (read(events, &event, sizeof(event)) == sizeof(event)) {
		if (IIO_EVENT_CODE_EXTRACT_CHAN_TYPE(event.id) != IIO_LIGHT ||
		    IIO_EVENT_CODE_EXTRACT_TYPE(event.id) != IIO_EV_TYPE_THRESH)
			puts("other");
		else if (IIO_EVENT_CODE_EXTRACT_DIR(event.id) == IIO_EV_DIR_RISING)
			puts("rising");
		else
			puts("falling");
	}
	err(1, "reading an event");
}
