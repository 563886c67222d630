// SPDX-License-Identifier: GPL-2.0-only
/* Where a program draws on a panel, and whether the console or a compositor is in its way. */
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "device/roots.h"
#include "doctor.h"

/* Gives the number of the card's fbdev, or -1. */
static int find_fbdev(const char *card)
{
	struct sysfs_listing listing;
	char dir[PATH_MAX];
	int number;

	snprintf(dir, sizeof(dir), "%s/drm/%s/device/graphics", root_classes(), card);
	sysfs_list(dir, "fb[0-9]*", &listing);
	number = listing.count ? (int)strtol(listing.entries[0]->d_name + strlen("fb"), NULL, 10) :
				 -1;
	sysfs_list_free(&listing);
	return number;
}

static bool console_uses_an_fbdev(void)
{
	char class[PATH_MAX], dir[PATH_MAX], name[SYSFS_NAME_MAX];
	struct sysfs_listing listing;
	bool found = false;
	uint64_t bound;

	path_join(class, root_classes(), "vtconsole");
	sysfs_list(class, "vtcon*", &listing);
	for (int i = 0; i < listing.count && !found; i++)
		found = !path_join(dir, class, listing.entries[i]->d_name) &&
			!sysfs_read(dir, "name", name, sizeof(name)) &&
			strstr(name, "frame buffer") && !sysfs_read_u64(dir, "bind", &bound) &&
			bound;
	sysfs_list_free(&listing);
	return found;
}

static bool has_the_console(const char *path, int number)
{
	struct fb_con2fbmap map = { .console = 1 };
	int fd = console_uses_an_fbdev() ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	bool found = fd >= 0 && !ioctl(fd, FBIOGET_CON2FBMAP, &map) &&
		     (int)map.framebuffer == number;

	if (fd >= 0)
		close(fd);
	return found;
}

/* A client's line has its name and process, the card's number, and "y" if it is the master. */
static bool find_master(const char *card, char *line, size_t size)
{
	const char *number = card + strlen("card");
	char path[PATH_MAX], pattern[SYSFS_NAME_MAX + 32];

	snprintf(path, sizeof(path), "/sys/kernel/debug/dri/%s/clients", number);
	snprintf(pattern, sizeof(pattern), "* %s   y *", number);
	return doctor_grep(path, pattern, line, size);
}

void doctor_check_screen(const struct panel *panel)
{
	char card[SYSFS_NAME_MAX], path[32], master[256];
	int number;

	snprintf(card, sizeof(card), "%.*s", (int)strcspn(panel->connector, "-"), panel->connector);
	number = card[0] ? find_fbdev(card) : -1;
	if (number < 0)
		return;

	snprintf(path, sizeof(path), "/dev/fb%d", number);
	doctor_ok("programs draw on %s through %s or %s/%s", panel->name, path, root_cards(), card);
	if (find_master(card, master, sizeof(master))) {
		doctor_note("%.*s has taken %s, so what is written to %s does not show",
			    (int)strcspn(master, " "), master, card, path);
	} else if (has_the_console(path, number)) {
		doctor_note(
			"the console is on %s, and draws its text and cursor over your picture; if it should not:",
			panel->name);
		doctor_fix_command_line("fbcon=map:9");
	}
}
