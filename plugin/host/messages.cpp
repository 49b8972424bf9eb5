// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/messages.h"

#include <new>
#include <string>

#include "base/error.h"
#include "host/owned.h"
#include "host/paths.h"

namespace edgewise {
namespace {

std::string describe_current_exception() {
  try {
    throw;
  } catch (const Error& error) {
    return error.format(_(error.what()));
  } catch (const std::bad_alloc&) {
    return _("There is not enough memory.");
  } catch (const std::exception& error) {
    return Error("", error.what()).format(_("Internal error: %s"));
  }
}

}  // namespace

void bind_translations() {
  // The archive for one user is built without knowing where it will lie.
  const Allocated<char> own(g_build_filename(g_get_user_data_dir(), "locale", nullptr));
  const Allocated<char> sample(
      g_build_filename(own.get(), "de", "LC_MESSAGES", GETTEXT_PACKAGE ".mo", nullptr));
  const char* folder =
      g_file_test(sample.get(), G_FILE_TEST_EXISTS) != 0 ? own.get() : EDGEWISE_LOCALE_DIR;
#ifdef _WIN32  // the plain function cannot name a user with an accent
  wbindtextdomain(GETTEXT_PACKAGE, path_from_glib(folder).c_str());
#else
  bindtextdomain(GETTEXT_PACKAGE, folder);
#endif
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
}

FailureText describe_failure() noexcept {
  FailureText text{};
  try {
    g_strlcpy(text.data(), describe_current_exception().c_str(), text.size());
  } catch (...) {
    g_strlcpy(text.data(), _("There is not enough memory."), text.size());
  }
  // The limit may have cut a character in half.
  const char* valid_end = nullptr;
  g_utf8_validate(text.data(), -1, &valid_end);
  text[valid_end - text.data()] = '\0';
  return text;
}

}  // namespace edgewise
