// SPDX-License-Identifier: GPL-2.0-only
/* Why a Raspberry Pi's firmware gave the kernel no panel of ours. */
#include <string.h>
#include <unistd.h>

#include "device/sysfs.h"
#include "doctor.h"

static const char *boot_dir(void)
{
	return sysfs_has("/boot", "config.txt") && !sysfs_has("/boot/firmware", "config.txt") ?
		       "/boot" :
		       "/boot/firmware";
}

const char *doctor_boot_config(void)
{
	static char path[PATH_MAX];

	path_join(path, boot_dir(), "config.txt");
	return path;
}

/* fbtft and the kernel's own OLED drivers come with overlays of their own. */
static void check_rivals(void)
{
	static const char *const rivals[] = { "dtoverlay=ssd13*", "dtoverlay=fbtft*",
					      "dtoverlay=mipi-dbi-spi*" };
	char line[256];

	for (size_t i = 0; i < ARRAY_SIZE(rivals); i++)
		if (doctor_grep(doctor_boot_config(), rivals[i], line, sizeof(line)))
			doctor_fix(
				"if it is for this panel, remove the line '%s', which binds another driver",
				line);
}

static void check_named_overlay(const char *line)
{
	const char *name = strchr(line, '=') + 1;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/overlays/%.*s.dtbo", boot_dir(),
		 (int)strcspn(name, ",: \t#"), name);
	if (access(path, F_OK)) {
		doctor_problem("%s has '%s', but there is no %s", doctor_boot_config(), line, path);
		doctor_fix(
			"mend the name, or: sudo /usr/lib/evenwear/boot-files install; see: ls %s/overlays/evenwear-*",
			boot_dir());
	} else {
		doctor_problem("%s has '%s', but this boot did not apply it", doctor_boot_config(),
			       line);
		doctor_fix(
			"sudo reboot; if that was done, move the line under [all] and see: sudo vclog -m");
	}
}

void doctor_check_overlay(void)
{
	char line[256];

	if (!sysfs_has("/sys/firmware/devicetree", "base")) {
		doctor_problem("this machine has no device tree, so no evenwear driver can bind");
		doctor_fix("none: evenweard can still count its outputs");
	} else if (access(doctor_boot_config(), F_OK)) {
		doctor_problem("the device tree has no panel of ours: no overlay is applied");
		doctor_fix(
			"have the boot loader apply an overlay with an \"evenwear,...\" panel node");
	} else if (doctor_grep(doctor_boot_config(), "dtoverlay=evenwear*", line, sizeof(line))) {
		check_named_overlay(line);
	} else {
		doctor_problem("the device tree has no panel of ours: %s names no overlay for one",
			       doctor_boot_config());
		doctor_fix("pick one from: ls %s/overlays/evenwear-*", boot_dir());
		doctor_fix("echo dtoverlay=evenwear-NAME | sudo tee -a %s; sudo reboot",
			   doctor_boot_config());
		check_rivals();
	}
}
