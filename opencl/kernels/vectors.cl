// SPDX-License-Identifier: LGPL-3.0-or-later
// Stands in front of every program. A work-item handles LANES pixels of a row: one on a GPU, and a
// whole vector register on a processor. Either way, neighbouring items touch neighbouring memory.

#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)

#if LANES == 1
typedef float floats;
#define LOAD(pointer) (*(pointer))
#define STORE(value, pointer) (*(pointer) = (value))
#else
typedef JOIN(float, LANES) floats;
#define LOAD(pointer) JOIN(vload, LANES)(0, pointer)
#define STORE(value, pointer) JOIN(vstore, LANES)(value, 0, pointer)
#endif

// Arrays indexed by a loop stay in registers only if it is unrolled.
#define EACH(i, count) _Pragma("unroll") for (int i = 0; i < (count); ++i)
#define INLINE static inline __attribute__((always_inline))

// The planes of a job lie one after the other in one buffer. `layout` is the number of floats in a
// row and in a plane. A rectangle is an int4 of left, top, right and bottom.
#define AT(plane, px, py) (planes + (plane) * layout.y + (py) * layout.x + (px))

INLINE floats inverse_or_zero(floats total) { return total > 0.0f ? 1.0f / total : (floats)0.0f; }
