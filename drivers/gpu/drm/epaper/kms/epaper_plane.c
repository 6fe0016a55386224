// SPDX-License-Identifier: GPL-2.0-only
/*
 * The primary plane. A refresh can exceed DRM's commit timeout, so a commit only converts its
 * damage into the target frame and never accesses the panel. Disabling the plane leaves the
 * displayed image unchanged.
 */

#include <linux/dma-direction.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_modeset_lock.h>

#include "epaper_kms_internal.h"

/**
 * struct epaper_plane_format - a format of the plane
 * @fourcc: DRM format
 * @source: its reader
 * @inks: a panel has the format if it has one of these inks
 */
struct epaper_plane_format {
	u32 fourcc;
	enum epaper_source_format source;
	unsigned int inks;
};

static const struct epaper_plane_format epaper_plane_formats[] = {
	{ DRM_FORMAT_XRGB8888, EPAPER_XRGB8888, EPAPER_KW },
	{ DRM_FORMAT_ARGB8888, EPAPER_XRGB8888, EPAPER_KW },
	{ DRM_FORMAT_RGB565, EPAPER_RGB565, EPAPER_KW },
	{ DRM_FORMAT_RGB332, EPAPER_RGB332, EPAPER_KWRYGBO & ~EPAPER_KW },
	{ DRM_FORMAT_R8, EPAPER_R8, EPAPER_KW },
	{ DRM_FORMAT_R4, EPAPER_R4, BIT(EPAPER_GRAY1) },
	{ DRM_FORMAT_R2, EPAPER_R2, BIT(EPAPER_GRAY1) | BIT(EPAPER_DARK_GRAY) },
	{ DRM_FORMAT_R1, EPAPER_R1, EPAPER_KW },
};

/* The DRM core has checked that the plane supports @fb's format. */
static enum epaper_source_format epaper_get_source_format(const struct drm_framebuffer *fb)
{
	const struct epaper_plane_format *format = epaper_plane_formats;

	while (format->fourcc != fb->format->format)
		format++;

	return format->source;
}

static struct epaper_source epaper_get_source(struct epaper_kms *kms,
					      struct drm_plane_state *state, const u8 *pixels)
{
	unsigned int rotation = __ffs(state->rotation & DRM_MODE_ROTATE_MASK);
	int width = kms->mode.hdisplay, height = kms->mode.vdisplay;
	int x = state->src.x1 >> 16, y = state->src.y1 >> 16;
	bool mirror = kms->orientation.mirror;
	struct drm_rect on_panel = state->dst;

	if (drm_rotation_90_or_270(state->rotation))
		swap(width, height);
	drm_rect_rotate_inv(&on_panel, width, height, state->rotation);

	return (struct epaper_source){
		.pixels = pixels,
		.pitch = state->fb->pitches[0],
		.format = epaper_get_source_format(state->fb),
		.visible = DRM_RECT_INIT(x, y, drm_rect_width(&on_panel),
					 drm_rect_height(&on_panel)),
		.x = x - on_panel.x1,
		.y = y - on_panel.y1,
		.mirror = mirror,
		/* Mirroring inverts the direction of the plane's rotation. */
		.rotation = (kms->orientation.rotation + (mirror ? 4 - rotation : rotation)) % 4,
		.inks = epaper_refresh_get_inks(kms->refresh,
						&to_epaper_plane_state(state)->request),
		.dither = kms->dither,
	};
}

/* Returns true if equal buffer contents give equal frames. */
static bool epaper_sources_match(const struct epaper_source *a, const struct epaper_source *b)
{
	return a->format == b->format && drm_rect_equals(&a->visible, &b->visible) &&
	       a->x == b->x && a->y == b->y && a->rotation == b->rotation && a->inks == b->inks &&
	       a->dither == b->dither;
}

/* Converts @clip, in framebuffer coordinates. */
static void epaper_convert_clip(struct epaper_kms *kms, struct epaper_frame *target,
				const struct epaper_source *src, struct drm_rect clip)
{
	lockdep_assert_held(&kms->lock);

	if (!drm_rect_intersect(&clip, &src->visible))
		return;

	kms->stats.pixels_converted += drm_rect_width(&clip) * drm_rect_height(&clip);

	epaper_refresh_add_damage(kms->refresh,
				  epaper_convert_rect(target, src, clip, kms->scratch));
}

/* Returns false if the clips, which may overlap, sum to more than the screen's area. */
static bool epaper_damage_is_small(struct epaper_kms *kms, struct drm_plane_state *old_state,
				   struct drm_plane_state *state)
{
	int remaining = kms->mode.hdisplay * kms->mode.vdisplay;
	struct drm_atomic_helper_damage_iter iter;
	struct drm_rect clip;

	drm_atomic_helper_damage_iter_init(&iter, old_state, state);
	drm_atomic_for_each_plane_damage(&iter, &clip) {
		remaining -= drm_rect_width(&clip) * drm_rect_height(&clip);
		if (remaining < 0)
			return false;
	}

	return true;
}

/* Converts the damage since @old_state, or the full frame if @old_state is NULL. */
static void epaper_convert_damage(struct epaper_kms *kms, struct epaper_frame *target,
				  const struct epaper_source *src,
				  struct drm_plane_state *old_state, struct drm_plane_state *state)
{
	struct drm_atomic_helper_damage_iter iter;
	struct drm_rect clip = src->visible;

	if (!old_state) {
		struct epaper_window background = {};

		if (!to_epaper_plane_state(state)->region)
			background = epaper_fill_background(target, src, kms->scratch);
		epaper_refresh_add_damage(kms->refresh, background);
		epaper_convert_clip(kms, target, src, clip);
	} else if (!epaper_damage_is_small(kms, old_state, state)) {
		drm_atomic_helper_damage_merged(old_state, state, &clip);
		epaper_convert_clip(kms, target, src, clip);
	} else {
		drm_atomic_helper_damage_iter_init(&iter, old_state, state);
		drm_atomic_for_each_plane_damage(&iter, &clip)
			epaper_convert_clip(kms, target, src, clip);
	}
}

static void epaper_update_target(struct epaper_kms *kms, struct drm_plane_state *old_state,
				 struct drm_plane_state *state, const u8 *pixels)
{
	const struct epaper_plane_state *plane_state = to_epaper_plane_state(state);
	bool by_fbdev = epaper_fbdev_owns_fb(state->fb);
	enum epaper_change_source source = EPAPER_SOURCE_COMMIT;
	struct epaper_source src;

	if (by_fbdev && epaper_fbdev_is_console(&kms->fbdev))
		source = EPAPER_SOURCE_CONSOLE;
	else if (by_fbdev)
		source = EPAPER_SOURCE_FBDEV;

	guard(mutex)(&kms->lock);

	WRITE_ONCE(kms->fbdev.dirty, false);
	src = epaper_get_source(kms, state, pixels);

	/* Damage is valid only if the previous conversion used the same parameters. */
	if (plane_state->region || !epaper_sources_match(&src, &kms->last_source) ||
	    by_fbdev != kms->last_was_fbdev)
		old_state = NULL;

	epaper_convert_damage(kms, epaper_refresh_begin_draw(kms->refresh), &src, old_state, state);
	epaper_refresh_end_draw(kms->refresh, source, &plane_state->request);

	kms->last_source = plane_state->region ? (struct epaper_source){} : src;
	kms->last_source.pixels = NULL;
	kms->last_was_fbdev = by_fbdev;
	kms->stats.commits++;
}

static void epaper_convert_plane(struct epaper_kms *kms, struct drm_plane_state *old_state,
				 struct drm_plane_state *state, const struct iosys_map *data)
{
	int ret = -EOPNOTSUPP;

	if (!data->is_iomem)
		ret = drm_gem_fb_begin_cpu_access(state->fb, DMA_FROM_DEVICE);
	if (ret) {
		dev_err_ratelimited(kms->drm.dev,
				    "frame dropped: cannot read the framebuffer: %d\n", ret);
		/* The next commit converts the full plane, which includes this damage. */
		scoped_guard(mutex, &kms->lock)
			kms->last_source = (struct epaper_source){};
		return;
	}

	epaper_update_target(kms, old_state, state, data->vaddr);
	drm_gem_fb_end_cpu_access(state->fb, DMA_FROM_DEVICE);
}

/*
 * The fbdev buffer is attached to the plane at load, at the last close and on unblanking; none
 * of these is new content. Damage and panning are, and so is a write whose damage was dropped
 * because the CRTC was off or displayed another buffer.
 */
static bool epaper_fbdev_has_new_content(struct epaper_kms *kms, struct drm_plane_state *old_state,
					 struct drm_plane_state *state)
{
	bool panned = old_state->fb == state->fb && old_state->src_y != state->src_y;

	if (READ_ONCE(kms->fbdev.dirty))
		return true;

	return (panned || drm_plane_get_damage_clips_count(state)) &&
	       READ_ONCE(kms->fbdev.has_content);
}

static void epaper_plane_update(struct drm_plane *plane, struct drm_atomic_state *commit)
{
	struct drm_plane_state *old_state = drm_atomic_get_old_plane_state(commit, plane);
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct epaper_kms *kms = to_epaper_kms(plane->dev);
	int idx;

	if (!state->visible || !drm_atomic_get_new_crtc_state(commit, state->crtc)->active)
		return;

	if (!drm_dev_enter(&kms->drm, &idx))
		return;

	if (!epaper_fbdev_owns_fb(state->fb) || epaper_fbdev_has_new_content(kms, old_state, state))
		epaper_convert_plane(kms, old_state, state, to_drm_shadow_plane_state(state)->data);

	drm_dev_exit(idx);
}

/* Returns true if the target frame was converted from @state->fb with different settings. */
static bool epaper_target_is_stale(struct epaper_kms *kms, struct drm_plane_state *state)
{
	const struct epaper_plane_state *plane_state = to_epaper_plane_state(state);

	/* A region, or a commit with an explicit mode, is never converted again. */
	if (!state->visible || !kms->crtc.base.state->active || plane_state->region ||
	    plane_state->request.has_mode)
		return false;

	guard(mutex)(&kms->lock);

	return kms->last_source.inks && kms->last_was_fbdev == epaper_fbdev_owns_fb(state->fb) &&
	       (kms->last_source.inks != epaper_refresh_get_inks(kms->refresh, NULL) ||
		kms->last_source.dither != kms->dither);
}

static int epaper_commit_if_stale(struct epaper_kms *kms, struct drm_modeset_acquire_ctx *ctx)
{
	struct drm_plane_state *state = kms->plane.state;

	if (!epaper_target_is_stale(kms, state))
		return 0;

	if (epaper_fbdev_owns_fb(state->fb))
		WRITE_ONCE(kms->fbdev.dirty, true);

	return drm_atomic_helper_update_plane(&kms->plane, state->crtc, state->fb, state->crtc_x,
					      state->crtc_y, state->crtc_w, state->crtc_h,
					      state->src_x, state->src_y, state->src_w,
					      state->src_h, ctx);
}

/* Commits the attached framebuffer again if a setting has changed its conversion. */
void epaper_kms_redraw(struct epaper_kms *kms)
{
	struct drm_device *drm = &kms->drm;
	struct drm_modeset_acquire_ctx ctx;
	int idx, ret;

	if (!drm_dev_enter(drm, &idx))
		return;

	DRM_MODESET_LOCK_ALL_BEGIN(drm, ctx, 0, ret);
	ret = epaper_commit_if_stale(kms, &ctx);
	DRM_MODESET_LOCK_ALL_END(drm, ctx, ret);

	if (ret)
		dev_err_ratelimited(drm->dev, "cannot convert the framebuffer again: %d\n", ret);

	drm_dev_exit(idx);
}

enum epaper_dither epaper_kms_get_dither(struct epaper_kms *kms)
{
	return READ_ONCE(kms->dither);
}

void epaper_kms_set_dither(struct epaper_kms *kms, enum epaper_dither dither)
{
	scoped_guard(mutex, &kms->lock)
		kms->dither = dither;

	epaper_kms_redraw(kms);
}

struct epaper_kms_stats epaper_kms_get_stats(struct epaper_kms *kms)
{
	guard(mutex)(&kms->lock);

	return kms->stats;
}

static int epaper_plane_check(struct drm_plane *plane, struct drm_atomic_state *commit)
{
	struct drm_plane_state *old_state = drm_atomic_get_old_plane_state(commit, plane);
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_crtc *crtc = &to_epaper_kms(plane->dev)->crtc.base;
	struct drm_crtc_state *crtc_state = drm_atomic_get_new_crtc_state(commit, crtc);
	struct epaper_plane_state *plane_state = to_epaper_plane_state(state);
	struct drm_rect requested = drm_plane_state_dest(state);
	int ret;

	ret = drm_atomic_helper_check_plane_state(state, crtc_state, DRM_PLANE_NO_SCALING,
						  DRM_PLANE_NO_SCALING, true, true);
	if (ret || !state->fb || !crtc_state->enable)
		return ret;

	/* A region must be entirely within the panel. Any other plane is clipped. */
	if (plane_state->region)
		return state->visible && drm_rect_equals(&state->dst, &requested) ? 0 : -EINVAL;

	/* Turning the display off and on must not erase the pixels around a region. */
	if (state->fb == old_state->fb && (!crtc_state->active || crtc_state->active_changed))
		plane_state->region = to_epaper_plane_state(old_state)->region;

	return 0;
}

static const struct drm_plane_helper_funcs epaper_plane_helper_funcs = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = epaper_plane_check,
	.atomic_update = epaper_plane_update,
};

/* Only called at probe, when there is no state to free. */
static void __maybe_unused epaper_plane_reset(struct drm_plane *plane)
{
	epaper_plane_create_state(plane);
}

static const struct drm_plane_funcs epaper_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	EPAPER_COMPAT_PLANE_STATE,
	.atomic_duplicate_state = epaper_plane_duplicate_state,
	.atomic_destroy_state = epaper_plane_destroy_state,
	.atomic_set_property = epaper_plane_set_property,
	.atomic_get_property = epaper_plane_get_property,
};

int epaper_plane_init(struct epaper_kms *kms, const struct epaper_panel *panel)
{
	static const u64 modifiers[] = { DRM_FORMAT_MOD_LINEAR, DRM_FORMAT_MOD_INVALID };
	unsigned int i, count = 0, inks = panel->inks;
	u32 formats[ARRAY_SIZE(epaper_plane_formats)];
	struct drm_plane *plane = &kms->plane;
	int ret;

	kms->scratch = drmm_kzalloc(&kms->drm, epaper_convert_get_scratch_size(panel->width),
				    GFP_KERNEL);
	if (!kms->scratch)
		return -ENOMEM;

	if (epaper_refresh_get_modes(kms->refresh) & BIT(EPAPER_GRAY4))
		inks |= EPAPER_GRAYS;
	for (i = 0; i < ARRAY_SIZE(epaper_plane_formats); i++)
		if (epaper_plane_formats[i].inks & inks)
			formats[count++] = epaper_plane_formats[i].fourcc;

	ret = drm_universal_plane_init(&kms->drm, plane, 0, &epaper_plane_funcs, formats, count,
				       modifiers, DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;

	/* Alpha is ignored. Linux 7.3 requires the property, and 6.1 its default mode. */
	ret = drm_plane_create_blend_mode_property(plane, BIT(DRM_MODE_BLEND_PIXEL_NONE) |
							  BIT(DRM_MODE_BLEND_PREMULTI));
	if (ret)
		return ret;

	drm_plane_helper_add(plane, &epaper_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(plane);

	return epaper_plane_create_properties(kms);
}
