// SPDX-License-Identifier: GPL-2.0-only
/*
 * The buffers of a panel. Mesa has the GPU draw straight into a display's
 * dumb buffers, and a Pi's GPU does not see the CPU's caches. Nothing says when
 * it or the CPU is drawing, so there is no safe moment to drop cached lines.
 * Every mapping therefore bypasses the caches: ours, the fbdev's, a program's,
 * and that of a dma-buf.
 */
#include <drm/drm_gem_shmem_helper.h>
#include <linux/pagemap.h>
#include <linux/slab.h>

#include "oled.h"

/*
 * In 6.12, an mmap of the fbdev takes each page that it touches away from
 * shmem's file and does not give it back. Freeing the file would then never end.
 */
static void oled_buffer_free(struct drm_gem_object *object)
{
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(object);

	for (size_t i = 0; shmem->pages && i < object->size >> PAGE_SHIFT; i++) {
		struct folio *folio = page_folio(shmem->pages[i]);

		folio_lock(folio);
		folio->mapping = object->filp->f_mapping;
		folio_unlock(folio);
	}

	drm_gem_shmem_free(shmem);
}

static const struct drm_gem_object_funcs oled_buffer_funcs = {
	.free = oled_buffer_free,
	.print_info = drm_gem_shmem_object_print_info,
	.pin = drm_gem_shmem_object_pin,
	.unpin = drm_gem_shmem_object_unpin,
	.get_sg_table = drm_gem_shmem_object_get_sg_table,
	.vmap = drm_gem_shmem_object_vmap,
	.vunmap = drm_gem_shmem_object_vunmap,
	.mmap = drm_gem_shmem_object_mmap,
	.vm_ops = &drm_gem_shmem_vm_ops,
};

struct drm_gem_object *oled_buffer_alloc(struct drm_device *drm, size_t size)
{
	struct drm_gem_shmem_object *shmem = kzalloc(sizeof(*shmem), GFP_KERNEL);

	if (!shmem)
		return ERR_PTR(-ENOMEM);

	shmem->base.funcs = &oled_buffer_funcs;
	shmem->map_wc = true;

	return &shmem->base;
}

int oled_buffer_create_dumb(struct drm_file *file, struct drm_device *drm,
			    struct drm_mode_create_dumb *args)
{
	struct drm_gem_object *object;
	int ret;

	ret = drm_gem_shmem_dumb_create(file, drm, args);
	if (ret)
		return ret;

	object = drm_gem_object_lookup(file, args->handle);
	if (!object)
		return -ENOENT;

	/*
	 * New pages are zeroed through the cache, and those zeros would land on
	 * the picture later. Mapping the pages for DMA writes them out now.
	 */
	ret = PTR_ERR_OR_ZERO(drm_gem_shmem_get_pages_sgt(to_drm_gem_shmem_obj(object)));
	drm_gem_object_put(object);
	if (ret)
		drm_gem_handle_delete(file, args->handle);

	return ret;
}
