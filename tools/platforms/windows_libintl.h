// SPDX-License-Identifier: LGPL-3.0-or-later
// What Edgewise and GLib's headers use of the libintl-8.dll that GIMP brings on Windows.
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define gettext libintl_gettext
#define dgettext libintl_dgettext
#define dcgettext libintl_dcgettext
#define bind_textdomain_codeset libintl_bind_textdomain_codeset
#define wbindtextdomain libintl_wbindtextdomain

char* gettext(const char* message);
char* dgettext(const char* domain, const char* message);
char* dcgettext(const char* domain, const char* message, int category);
char* bind_textdomain_codeset(const char* domain, const char* codeset);
wchar_t* wbindtextdomain(const char* domain, const wchar_t* folder);

#ifdef __cplusplus
}
#endif
