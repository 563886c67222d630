// SPDX-License-Identifier: GPL-2.0-only
/* Device trees in files. Source goes through cpp and dtc, as in the kernel's build. */
#include <libfdt.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/timing/tree.h"
#include "util/text.h"

#define MAX_FIXED_ARGUMENTS 12

struct bytes {
	char *data; /* with a zero after the last one */
	size_t size;
};

struct tool {
	const char *package;
	const char *include_option;
	const char *arguments[MAX_FIXED_ARGUMENTS];
};

static const struct tool cpp = {
	"cpp",
	"-I",
	{ "cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp" },
};

static const struct tool dtc = {
	"device-tree-compiler",
	"-i",
	{ "dtc", "-q", "-@", "-I", "dts", "-O", "dtb" },
};

static int read_all(FILE *from, struct bytes *bytes, struct ew_error *error)
{
	bytes->size = fread(bytes->data, 1, TREE_MAX_BYTES + 1, from);
	if (ferror(from))
		return ew_fail_with(error, -errno, "%s", strerror(errno));
	if (bytes->size > TREE_MAX_BYTES)
		return ew_fail(error, "over %d MiB, which is too large for a device tree",
			       TREE_MAX_BYTES >> 20);
	bytes->data[bytes->size] = '\0';
	return 0;
}

static int spawn(const struct tool *tool, const char *const *argv, FILE *in, FILE *out,
		 struct ew_error *error)
{
	posix_spawn_file_actions_t actions;
	int ret, status;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fileno(in), STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
	ret = posix_spawnp(&pid, argv[0], &actions, NULL, (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (ret)
		return ew_fail(error, "cannot run %s (%s); install the package %s, or give a .dtb",
			       argv[0], strerror(ret), tool->package);
	if (waitpid(pid, &status, 0) < 0 || status)
		return ew_fail(error, "%s rejected it, for the reason above%s", argv[0],
			       tool == &cpp ? "; -I DIR adds a folder of headers" : "");
	return 0;
}

/* Makes the tools' messages name the user's file, though they read a copy. */
static void write_line_marker(FILE *to, const char *path)
{
	fputs("# 1 \"", to);
	for (; *path; path++)
		fputc(*path == '"' || *path == '\\' || (unsigned char)*path < ' ' ? '?' : *path,
		      to);
	fputs("\"\n", to);
}

/* Replaces @bytes with what @tool makes of them. */
static int filter(const struct tool *tool, const char *path, const struct include_path *includes,
		  struct bytes *bytes, struct ew_error *error)
{
	const char *argv[MAX_FIXED_ARGUMENTS + 2 * MAX_INCLUDE_FOLDERS + 4] = {};
	FILE *in = tmpfile(), *out = tmpfile();
	char folder[PATH_MAX];
	size_t count = 0;
	int ret;

	for (; tool->arguments[count]; count++)
		argv[count] = tool->arguments[count];
	snprintf(folder, sizeof(folder), "%s", path);
	for (size_t i = 0; i <= includes->count; i++) {
		argv[count++] = tool->include_option;
		argv[count++] = i ? includes->folder[i - 1] : dirname(folder);
	}
	argv[count] = "-";

	if (in) {
		write_line_marker(in, path);
		fwrite(bytes->data, 1, bytes->size, in);
	}
	if (!in || !out || fseek(in, 0, SEEK_SET) || ferror(in))
		ret = ew_fail_errno(error, -errno, "cannot write a temporary file");
	else
		ret = spawn(tool, argv, in, out, error);
	if (!ret) {
		rewind(out);
		ret = read_all(out, bytes, error);
	}
	if (in)
		fclose(in);
	if (out)
		fclose(out);
	return ret;
}

/* The tools take only plain UTF-8. */
static int decode(const char *path, struct bytes *bytes, struct ew_error *error)
{
	char *text;

	if (ew_text_read(path, TREE_MAX_BYTES, &text, error))
		return ew_failed(error);
	bytes->size = strnlen(text, TREE_MAX_BYTES);
	memcpy(bytes->data, text, bytes->size);
	bytes->data[bytes->size] = '\0';
	free(text);
	return 0;
}

static int compile(const char *path, const struct include_path *includes, struct bytes *bytes,
		   struct ew_error *error)
{
	/* Plain source must work where there is no compiler. */
	bool has_macros = strstr(bytes->data, "#include") || strstr(bytes->data, "#define") ||
			  strstr(bytes->data, "#if");

	if (!strstr(bytes->data, "/dts-v1/") && !has_macros)
		return ew_fail(
			error,
			"not a device tree; give a .dtb, a .dtbo, or source that starts with /dts-v1/;");
	if (has_macros && filter(&cpp, path, includes, bytes, error))
		return ew_failed(error);
	return filter(&dtc, path, includes, bytes, error);
}

static int load(FILE *file, const char *path, const struct include_path *includes,
		struct bytes *bytes, struct ew_error *error)
{
	if (read_all(file, bytes, error))
		return ew_failed(error);
	if (bytes->size >= sizeof(fdt32_t) && fdt_magic(bytes->data) == FDT_MAGIC)
		return 0;
	/* A pipe cannot be read again, so it is taken as it came. */
	if (bytes->size && !fseek(file, 0, SEEK_SET) && decode(path, bytes, error))
		return ew_failed(error);
	return compile(path, includes, bytes, error);
}

/* As the text reader's messages do. */
static bool names_file(const struct ew_error *error, const char *path)
{
	return !strncmp(error->text, path, strlen(path)) && error->text[strlen(path)] == ':';
}

int tree_add_file(void *tree, const char *path, const struct include_path *includes,
		  struct ew_error *error)
{
	struct bytes bytes = { .data = malloc(TREE_MAX_BYTES + 1) };
	FILE *file = bytes.data ? fopen(path, "rbe") : NULL;
	int ret;

	if (file) {
		ret = load(file, path, includes, &bytes, error);
		fclose(file);
	} else {
		ret = ew_fail_with(error, -errno, "%s", strerror(errno));
	}
	if (!ret)
		ret = tree_add_blob(tree, bytes.data, bytes.size, error);
	if (ret && !names_file(error, path))
		ew_error_locate(error, path, 0);
	free(bytes.data);
	return ret;
}
