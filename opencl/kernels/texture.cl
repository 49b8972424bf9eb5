// SPDX-License-Identifier: LGPL-3.0-or-later
// One run of the texture filter, in three kernels. Equation numbers are those of Reich et al., as in
// core/filters/texture. The paper scatters each window's vote with atomics. Here each pixel
// gathers them.
//
// The host defines COLORS, and where planes start. Each kernel first copies the part of the image
// that its work-group reads into `tile`, as COLORS planes and one of weights.

#define TILE(plane, px, py) (tile + ((plane) * tile_size.y + (py)) * tile_size.x + (px))

// Fills the tile, which starts at `shift` from the work-group's first pixel. Its width is a multiple
// of LANES. Groups at the edge leave out what lies beyond `area` and its margins.
INLINE void load_tile(global const float* planes, int2 layout, int color_plane, int weight_plane,
                      int4 area, int2 shift, int2 window, local float* tile, int2 tile_size) {
  const int left = area.x + get_group_id(0) * get_local_size(0) * LANES;
  const int top = area.y + get_group_id(1) * get_local_size(1);
  const int width = min(tile_size.x, area.z - left + window.x - 1);
  const int height = min(tile_size.y, area.w - top + window.y - 1);
  for (int y = get_local_id(1); y < height; y += get_local_size(1)) {
    for (int x = get_local_id(0) * LANES; x < width; x += get_local_size(0) * LANES) {
      EACH(c, COLORS + 1) {
        const int plane = c < COLORS ? color_plane + c : weight_plane;
        STORE(LOAD(AT(plane, left + shift.x + x, top + shift.y + y)), TILE(c, x, y));
      }
    }
  }
  barrier(CLK_LOCAL_MEM_FENCE);
}

// Where the work-item is, in the image and in its group.
#define PIXEL (area.xy + (int2)(get_global_id(0) * LANES, get_global_id(1)))
#define IN_GROUP ((int2)(get_local_id(0) * LANES, get_local_id(1)))

// Equation 2.
INLINE floats distance_between(const floats* a, const floats* b) {
#if COLORS == 1
  return fabs(a[0] - b[0]);
#else
  floats square = 0.0f;
  EACH(c, COLORS) square += (a[c] - b[c]) * (a[c] - b[c]);
  return sqrt(square);
#endif
}

kernel void blur(global float* planes, int2 layout, int4 area, int2 window,
                 local float* restrict tile, int2 tile_size, float4 taps) {
  load_tile(planes, layout, IMAGE, WEIGHT, area, (int2)(-2), window, tile, tile_size);
  const int2 pixel = PIXEL;
  const int2 own = IN_GROUP;
  if (pixel.x >= area.z || pixel.y >= area.w) {
    return;
  }
  const float tap[5] = {taps.z, taps.y, taps.x, taps.y, taps.z};
  floats sums[COLORS + 1];
  EACH(c, COLORS + 1) sums[c] = 0.0f;
  EACH(y, 5) EACH(x, 5) {
    const floats weight = tap[x] * tap[y] * LOAD(TILE(COLORS, own.x + x, own.y + y));
    EACH(c, COLORS) sums[c] += weight * LOAD(TILE(c, own.x + x, own.y + y));
    sums[COLORS] += weight;
  }
  const floats scale = inverse_or_zero(sums[COLORS]);
  EACH(c, COLORS) STORE(sums[c] * scale, AT(BLURRED + c, pixel.x, pixel.y));
}

// Equations 1, 3 and 4, for the window whose top left pixel this is. Its vote is 0 if it fails.
kernel void test_windows(global float* planes, int2 layout, int4 area, int2 window,
                         local float* restrict tile, int2 tile_size, float threshold) {
  load_tile(planes, layout, BLURRED, WEIGHT, area, (int2)(0), window, tile, tile_size);
  const int2 pixel = PIXEL;
  const int2 own = IN_GROUP;
  if (pixel.x >= area.z || pixel.y >= area.w) {
    return;
  }
  floats mean[COLORS];
  floats total = 0.0f;
  EACH(c, COLORS) mean[c] = 0.0f;
  for (int y = own.y; y < own.y + window.y; ++y) {
    for (int x = own.x; x < own.x + window.x; ++x) {
      const floats weight = LOAD(TILE(COLORS, x, y));
      EACH(c, COLORS) mean[c] += weight * LOAD(TILE(c, x, y));
      total += weight;
    }
  }
  const floats scale = inverse_or_zero(total);
  EACH(c, COLORS) mean[c] *= scale;

  floats spread = 0.0f;
  for (int y = own.y; y < own.y + window.y; ++y) {
    for (int x = own.x; x < own.x + window.x; ++x) {
      floats color[COLORS];
      EACH(c, COLORS) color[c] = LOAD(TILE(c, x, y));
      spread += LOAD(TILE(COLORS, x, y)) * distance_between(color, mean);
    }
  }
  EACH(c, COLORS) STORE(mean[c], AT(MEAN + c, pixel.x, pixel.y));
  STORE(spread <= threshold * total ? total / (float)(window.x * window.y) : (floats)0.0f,
        AT(VOTE, pixel.x, pixel.y));
}

// Equations 5 and 6, over the windows that cover this pixel, and then the result.
kernel void gather_votes(global float* planes, int2 layout, int4 area, int2 window,
                         local float* restrict tile, int2 tile_size, float threshold,
                         float own_weight) {
  load_tile(planes, layout, MEAN, VOTE, area, 1 - window, window, tile, tile_size);
  const int2 pixel = PIXEL;
  const int2 own = IN_GROUP;
  if (pixel.x >= area.z || pixel.y >= area.w) {
    return;
  }
  floats total = own_weight * LOAD(AT(WEIGHT, pixel.x, pixel.y));
  floats color[COLORS];
  floats sums[COLORS];
  EACH(c, COLORS) {
    color[c] = LOAD(AT(BLURRED + c, pixel.x, pixel.y));
    sums[c] = total * LOAD(AT(IMAGE + c, pixel.x, pixel.y));
  }
  for (int y = own.y; y < own.y + window.y; ++y) {
    for (int x = own.x; x < own.x + window.x; ++x) {
      floats mean[COLORS];
      EACH(c, COLORS) mean[c] = LOAD(TILE(c, x, y));
      const floats margin = max(threshold - distance_between(color, mean), 0.0f);
      const floats weight = margin * margin * LOAD(TILE(COLORS, x, y));
      EACH(c, COLORS) sums[c] += weight * mean[c];
      total += weight;
    }
  }
  const floats scale = inverse_or_zero(total);
  EACH(c, COLORS) STORE(sums[c] * scale, AT(IMAGE + c, pixel.x, pixel.y));
}
