// SPDX-License-Identifier: LGPL-3.0-or-later
// Sums a stage's terms over every window: down the columns, then along the rows. As on the
// processor, nothing is subtracted, so errors and huge values stay inside their own windows.
//
// `columns` has a row for each term of each row of `area`. Such a row has `stride` floats, and
// starts `margin` pixels to the left of the area.

#define COLUMN(term, px, py) (columns + (((py) - area.y) * TERMS + (term)) * stride + (px))

// Van Herk's method. All windows of a group of 2 radius + 1 rows share one row, so each is a total
// upwards from that row plus a total downwards. A work-item does one group of one column.
kernel void sum_columns(global const float* restrict planes, int2 layout, int2 size, int4 area,
                        int radius, global float* restrict columns, int stride, int margin) {
  const int column = get_global_id(0) * LANES;
  if (column >= stride) {
    return;
  }
  const int x = area.x - margin + column;
  const int rows = x >= 0 && x < size.x ? size.y : 0;
  const int top = area.y + get_global_id(1) * (2 * radius + 1);
  const int bottom = min(top + 2 * radius + 1, area.w);
  floats terms[TERMS];
  floats total[TERMS];

  EACH(i, TERMS) total[i] = 0.0f;
  for (int y = top + 2 * radius; y >= top; --y) {
    if (y - radius >= 0 && y - radius < rows) {
      make_terms(planes, layout, x, y - radius, terms);
      EACH(i, TERMS) total[i] += terms[i];
    }
    if (y < bottom) {
      EACH(i, TERMS) STORE(total[i], COLUMN(i, column, y));
    }
  }

  EACH(i, TERMS) total[i] = 0.0f;
  for (int y = top + 1; y < bottom; ++y) {
    if (y + radius < rows) {
      make_terms(planes, layout, x, y + radius, terms);
      EACH(i, TERMS) total[i] += terms[i];
    }
    EACH(i, TERMS) STORE(LOAD(COLUMN(i, column, y)) + total[i], COLUMN(i, column, y));
  }
}

// A work-group does a piece of one row. It first sums short runs of `run` columns into local
// memory, which has `span` floats for each term. A window is then a few runs and a remainder.
kernel void sum_rows(global float* restrict planes, int2 layout, int4 area, int radius,
                     global const float* restrict columns, int stride, int margin, int run,
                     local float* restrict runs, int span, float2 epsilons) {
  const int group_width = get_local_size(0) * LANES;
  const int left = get_group_id(0) * group_width;
  const int width = min(group_width, area.z - area.x - left);
  const int own = get_local_id(0) * LANES;
  const int y = area.y + get_global_id(1);
  const int first = margin - radius + left;
  const int length = 2 * radius + 1;
  const int in_runs = length / run * run;
  floats sums[TERMS];

  for (int at = own; at < width + in_runs - run; at += group_width) {
    EACH(i, TERMS) sums[i] = 0.0f;
    for (int step = 0; step < run; ++step) {
      EACH(i, TERMS) sums[i] += LOAD(COLUMN(i, first + at + step, y));
    }
    EACH(i, TERMS) STORE(sums[i], runs + i * span + at);
  }
  barrier(CLK_LOCAL_MEM_FENCE);

  if (own < width) {
    EACH(i, TERMS) sums[i] = 0.0f;
    for (int step = 0; step < in_runs; step += run) {
      EACH(i, TERMS) sums[i] += LOAD(runs + i * span + own + step);
    }
    for (int step = in_runs; step < length; ++step) {
      EACH(i, TERMS) sums[i] += LOAD(COLUMN(i, first + own + step, y));
    }
    take_sums(planes, layout, area.x + left + own, y, epsilons, sums);
  }
}
