# SPDX-License-Identifier: LGPL-3.0-or-later
import('i18n').gettext(meson.project_name())
