// SPDX-License-Identifier: LGPL-3.0-or-later
// Translation, and the barrier that keeps exceptions out of C.
#pragma once

#include <glib.h>
#include <glib/gi18n-lib.h>

#include <array>

namespace edgewise {

void bind_translations();

// The current exception in the user's language. The size is fixed, as memory may have run out.
using FailureText = std::array<char, 1024>;
FailureText describe_failure() noexcept;

// Runs `work`, and calls report(text) if it throws. Every function that C calls goes through this.
template <class Work, class Report>
bool guarded(const Work& work, const Report& report) noexcept {
  try {
    work();
    return true;
  } catch (...) {
    report(describe_failure().data());
    return false;
  }
}

}  // namespace edgewise
