// SPDX-License-Identifier: LGPL-3.0-or-later
// What most sources include. Reading it takes longer than compiling a small file, so it is read
// once. Lint builds without it, so every file must still include what it uses.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#endif
