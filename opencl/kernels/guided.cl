// SPDX-License-Identifier: LGPL-3.0-or-later
// The guided filter's stages. The formulas and their reasons are in
// core/filters/guided/window-inl.h.
//
// A stage defines TERMS values for each pixel, and what to do with their sums over each window.
// box_sums.cl does the summing. The host defines STAGE, CHANNELS, OUTPUTS, and where planes start.

#define TRIANGLE (CHANNELS * (CHANNELS + 1) / 2)
#define PAIR(i, j) (min(i, j) * (5 - min(i, j)) / 2 + max(i, j))
#define SLOPES (OUTPUTS == 1 ? CHANNELS : TRIANGLE)

#if STAGE == MEASURE_GUIDE || STAGE == FIT_ITSELF

#define TERMS (1 + CHANNELS + TRIANGLE)

INLINE void make_terms(global const float* planes, int2 layout, int x, int y, floats* terms) {
  floats value[CHANNELS];
  EACH(i, CHANNELS) value[i] = LOAD(AT(GUIDE + i, x, y));
  terms[0] = LOAD(AT(WEIGHT, x, y));
  EACH(i, CHANNELS) {
    terms[1 + i] = terms[0] * value[i];
    EACH(j, i + 1) terms[1 + CHANNELS + PAIR(j, i)] = terms[1 + j] * value[i];
  }
}

INLINE void take_sums(global float* planes, int2 layout, int x, int y, float2 epsilons,
                      const floats* sums) {
  const floats inverse_total = inverse_or_zero(sums[0]);
  STORE(inverse_total, AT(INVERSE_TOTAL, x, y));
  floats mean[CHANNELS];
  floats sigma[TRIANGLE];
  floats mean_square = 0.0f;
  EACH(i, CHANNELS) {
    mean[i] = sums[1 + i] * inverse_total;
    mean_square += sums[1 + CHANNELS + PAIR(i, i)] * inverse_total;
    EACH(j, i + 1)
    sigma[PAIR(j, i)] = sums[1 + CHANNELS + PAIR(j, i)] * inverse_total - mean[i] * mean[j];
  }
  const floats epsilon = max(mean_square * epsilons.y, epsilons.x);

  // Sigma + epsilon I = L D L'. These are the inverse of D, and L below its diagonal.
  floats d[3];
  floats l[3];
  d[0] = 1.0f / (max(sigma[0], 0.0f) + epsilon);
#if CHANNELS == 3
  l[0] = sigma[1] * d[0];
  l[1] = sigma[2] * d[0];
  d[1] = 1.0f / (max(sigma[3] - l[0] * sigma[1], 0.0f) + epsilon);
  const floats rest = sigma[4] - l[1] * sigma[1];
  l[2] = rest * d[1];
  d[2] = 1.0f / (max(sigma[5] - l[1] * sigma[2] - l[2] * rest, 0.0f) + epsilon);
#endif

#if STAGE == MEASURE_GUIDE
  EACH(i, CHANNELS) {
    STORE(mean[i], AT(STATISTICS + i, x, y));
    STORE(d[i], AT(STATISTICS + CHANNELS + i, x, y));
  }
  EACH(i, TRIANGLE - CHANNELS) STORE(l[i], AT(STATISTICS + 2 * CHANNELS + i, x, y));
#else
  // The slopes are 1 - A and the offsets A mean, for A = epsilon inverse(Sigma + epsilon I).
  floats a[TRIANGLE];
  a[0] = epsilon * d[0];
#if CHANNELS == 3
  const floats corner = l[0] * l[2] - l[1];
  const floats middle = epsilon * d[1];
  a[5] = epsilon * d[2];
  a[4] = -a[5] * l[2];
  a[3] = middle - a[4] * l[2];
  a[2] = a[5] * corner;
  a[1] = a[4] * corner - middle * l[0];
  a[0] += middle * l[0] * l[0] + a[2] * corner;
#endif
  EACH(i, CHANNELS) {
    floats offset = 0.0f;
    EACH(j, CHANNELS) offset += a[PAIR(i, j)] * mean[j];
    STORE(offset, AT(FITS + TRIANGLE + i, x, y));
    EACH(j, i + 1) STORE((i == j ? 1.0f : 0.0f) - a[PAIR(j, i)], AT(FITS + PAIR(j, i), x, y));
  }
#endif
}

#elif STAGE == FIT_INPUT

#define TERMS (CHANNELS + 1)

INLINE void make_terms(global const float* planes, int2 layout, int x, int y, floats* terms) {
  terms[CHANNELS] = LOAD(AT(WEIGHT, x, y)) * LOAD(AT(INPUT, x, y));
  EACH(i, CHANNELS) terms[i] = terms[CHANNELS] * LOAD(AT(GUIDE + i, x, y));
}

INLINE void take_sums(global float* planes, int2 layout, int x, int y, float2 epsilons,
                      const floats* sums) {
  const floats inverse_total = LOAD(AT(INVERSE_TOTAL, x, y));
  floats offset = sums[CHANNELS] * inverse_total;
  floats mean[CHANNELS];
  floats a[CHANNELS];
  EACH(i, CHANNELS) {
    mean[i] = LOAD(AT(STATISTICS + i, x, y));
    a[i] = sums[i] * inverse_total - mean[i] * offset;
  }
#if CHANNELS == 3
  floats l[3];
  EACH(i, 3) l[i] = LOAD(AT(STATISTICS + 2 * CHANNELS + i, x, y));
  a[1] -= l[0] * a[0];
  a[2] -= l[1] * a[0] + l[2] * a[1];
#endif
  EACH(i, CHANNELS) a[i] *= LOAD(AT(STATISTICS + CHANNELS + i, x, y));
#if CHANNELS == 3
  a[1] -= l[2] * a[2];
  a[0] -= l[0] * a[1] + l[1] * a[2];
#endif
  EACH(i, CHANNELS) {
    offset -= a[i] * mean[i];
    STORE(a[i], AT(FITS + i, x, y));
  }
  STORE(offset, AT(FITS + CHANNELS, x, y));
}

#else  // AVERAGE_FITS and APPLY_FITS

#define TERMS (SLOPES + OUTPUTS)

INLINE void make_terms(global const float* planes, int2 layout, int x, int y, floats* terms) {
  const floats weight = LOAD(AT(WEIGHT, x, y));
  EACH(i, TERMS) terms[i] = weight * LOAD(AT(FITS + i, x, y));
}

// The results take the place of the fits, whose columns are already summed.
INLINE void take_sums(global float* planes, int2 layout, int x, int y, float2 epsilons,
                      const floats* sums) {
  const floats inverse_total = LOAD(AT(INVERSE_TOTAL, x, y));
#if STAGE == AVERAGE_FITS
  EACH(i, TERMS) STORE(sums[i] * inverse_total, AT(FITS + i, x, y));
#else
  EACH(i, OUTPUTS) {
    floats result = sums[SLOPES + i];
    EACH(j, CHANNELS) result += sums[PAIR(i, j)] * LOAD(AT(GUIDE + j, x, y));
    STORE(result * inverse_total, AT(FITS + i, x, y));
  }
#endif
}

#endif
