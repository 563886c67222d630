// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping the position across a reboot: in the controller, in nvmem, or not at
 * all where the host keeps it through sysfs.
 */
#include <linux/nvmem-consumer.h>
#include <linux/property.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "internal.h"
#include "ring.h"

#define MIN_CELLS 2
#define MAX_CELLS 32
/* Ten years of 1,000 power cycles a day, two writes each, at a million a cell. */
#define LASTING_CELLS 8

struct evenwear_ring {
	unsigned int count;
	int newest; /* negative while no entry is valid */
	struct nvmem_cell *cells[MAX_CELLS];
	struct evenwear_ring_entry entries[MAX_CELLS];
};

int evenwear_store_get(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	const char *names[MAX_CELLS];
	struct evenwear_ring *ring;
	int count;

	if (core->store != EVENWEAR_STORE_NVMEM)
		return 0;

	count = device_property_string_array_count(dev, "nvmem-cell-names");
	if (count < MIN_CELLS || count > MAX_CELLS)
		return dev_err_probe(dev, -EINVAL,
				     "nvmem-cell-names has %d cells; the position needs %d to %d\n",
				     max(count, 0), MIN_CELLS, MAX_CELLS);
	device_property_read_string_array(dev, "nvmem-cell-names", names, count);

	ring = devm_kzalloc(dev, sizeof(*ring), GFP_KERNEL);
	if (!ring)
		return -ENOMEM;

	for (; ring->count < count; ring->count++) {
		const char *name = names[ring->count];
		struct nvmem_cell *cell = devm_nvmem_cell_get(dev, name);

		if (IS_ERR(cell))
			return dev_err_probe(dev, PTR_ERR(cell), "cannot get the nvmem cell %s\n",
					     name);
		ring->cells[ring->count] = cell;
	}

	if (count < LASTING_CELLS)
		dev_notice(dev,
			   "only %d nvmem cells share the writes; an EEPROM needs %d to last\n",
			   count, LASTING_CELLS);
	core->ring = ring;
	return 0;
}

static int ring_read_cell(struct evenwear_core *core, unsigned int i)
{
	struct evenwear_ring_entry *entry = &core->ring->entries[i];
	size_t size;
	void *bytes = nvmem_cell_read(core->ring->cells[i], &size);

	if (IS_ERR(bytes))
		return PTR_ERR(bytes);

	memcpy(entry, bytes, min(size, sizeof(*entry)));
	kfree(bytes);
	if (size != sizeof(*entry))
		return dev_err_probe(core->ew.dev, -EINVAL,
				     "cell %u of nvmem-cells has %zu bytes; it must have %zu\n", i,
				     size, sizeof(*entry));
	return 0;
}

static int ring_load(struct evenwear_core *core, u32 *position)
{
	struct evenwear_ring *ring = core->ring;

	for (unsigned int i = 0; i < ring->count; i++) {
		int ret = ring_read_cell(core, i);

		if (ret)
			return ret;
	}

	ring->newest = evenwear_ring_newest(ring->entries, ring->count);
	if (ring->newest < 0)
		return ring->newest;
	*position = le32_to_cpu(ring->entries[ring->newest].position);
	return 0;
}

static int ring_save(struct evenwear_ring *ring, u32 position)
{
	unsigned int next = 0;
	u16 serial = 0;
	int ret;

	if (ring->newest >= 0) {
		const struct evenwear_ring_entry *last = &ring->entries[ring->newest];

		if (le32_to_cpu(last->position) == position)
			return 0;
		next = (ring->newest + 1) % ring->count;
		serial = le16_to_cpu(last->serial) + 1;
	}

	evenwear_ring_fill(&ring->entries[next], serial, position);
	ret = nvmem_cell_write(ring->cells[next], &ring->entries[next],
			       sizeof(ring->entries[next]));
	if (ret < 0)
		return ret;
	ring->newest = next;
	return 0;
}

/* Where to start when the position is lost. */
u32 evenwear_guess_position(struct evenwear_core *core)
{
	if (core->balance.policy == EVENWEAR_NO_BALANCE)
		return 0;
	return evenwear_random_turn(&core->ew.pulldowns, get_random_u32());
}

/* The controller's memory needs the rails up. */
int evenwear_store_load(struct evenwear_core *core)
{
	u32 position = 0;
	int ret = 0;

	if (core->store == EVENWEAR_STORE_CONTROLLER)
		ret = core->ops->load_position(&core->ew, &position);
	else if (core->store == EVENWEAR_STORE_NVMEM)
		ret = ring_load(core, &position);

	if (ret == -EBADMSG || position >= evenwear_cycle(&core->ew.pulldowns)) {
		dev_warn(core->ew.dev, "the stored position is lost; starting at a random turn\n");
		position = evenwear_guess_position(core);
	} else if (ret && ret != -ENODATA) {
		return ret;
	}

	if (core->balance.policy != EVENWEAR_NO_BALANCE)
		core->balance.position = position;
	return 0;
}

/*
 * A controller that fails here has failed altogether, which the caller has to
 * know. A bad EEPROM is no reason to keep the panel dark.
 */
int evenwear_store_save(struct evenwear_core *core, u32 position)
{
	int ret;

	switch (core->store) {
	case EVENWEAR_STORE_CONTROLLER:
		return core->ops->save_position(&core->ew, position);
	case EVENWEAR_STORE_NVMEM:
		ret = ring_save(core->ring, position);
		if (ret && !evenwear_has_failed(core))
			dev_warn_ratelimited(core->ew.dev,
					     "cannot write the position to nvmem: %pe\n",
					     ERR_PTR(ret));
		return 0;
	default:
		return 0;
	}
}
