import('i18n').gettext(
  meson.project_name(),
  preset: 'glib',
  args: ['--keyword=translatable', '--add-location=file'],
)
