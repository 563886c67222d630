// SPDX-License-Identifier: GPL-2.0-only
/*
 * The rule of a GPU that does not see the CPU's caches, as on a Pi. QEMU has no
 * caches that could go stale, so the model looks at the mapping instead: a
 * program writes the address at which it has mapped a buffer for the GPU.
 */
#include <linux/mm.h>
#include <linux/sched.h>

#include "model.h"

/* Returns 1 if the caller's mapping at @address is cached, 0 if not, or an errno. */
static int is_cached(unsigned long address)
{
	struct vm_area_struct *vma;
	int ret = -EFAULT;

	mmap_read_lock(current->mm);
	vma = vma_lookup(current->mm, address);
	if (vma)
		ret = pgprot_val(vma->vm_page_prot) !=
		      pgprot_val(pgprot_writecombine(vma->vm_page_prot));
	mmap_read_unlock(current->mm);

	return ret;
}

static int gpu_target_set(void *data, u64 address)
{
	struct sim *sim = data;
	int ret = is_cached(address);

	if (ret <= 0)
		return ret;

	guard(sim)(sim);
	sim_violation(sim, "the GPU draws into a buffer that the CPU reads through its cache");

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(gpu_target_fops, NULL, gpu_target_set, "%llu\n");

void sim_gpu_create(struct sim *sim)
{
	debugfs_create_file_unsafe("gpu_target", 0200, sim->debugfs, sim, &gpu_target_fops);
}
