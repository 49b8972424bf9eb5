// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/image_file.h"

#include <algorithm>
#include <array>
#include <utility>

#include "host/messages.h"
#include "procedures/batch/folder.h"
#include "procedures/batch/gimp_files.h"
#include "procedures/drawables/animation.h"
#include "procedures/call/procedure.h"

namespace edgewise::batch {
namespace {

bool has_alpha(GimpLayer* layer) { return gimp_drawable_has_alpha(GIMP_DRAWABLE(layer)) != 0; }

// An alpha channel that is full everywhere holds nothing.
bool is_opaque(GimpLayer* layer) {
  double sheer_pixels = 0;
  double unused = 0;
  if (has_alpha(layer)) {
    gimp_drawable_histogram(GIMP_DRAWABLE(layer), GIMP_HISTOGRAM_ALPHA, 0, 254.0 / 255, &unused,
                            &unused, &unused, &unused, &sheer_pixels, &unused);
  }
  return sheer_pixels == 0;
}

int bits_of(GimpImage* image) {
  const Babl* format = gimp_drawable_get_format(GIMP_DRAWABLE(layers_of(image)[0]));
  return 8 * babl_format_get_bytes_per_pixel(format) / babl_format_get_n_components(format);
}

bool has_metadata(GimpImage* image) {
  const Owned<GimpMetadata> metadata(gimp_image_get_metadata(image));
  return metadata &&
         Bytes(Allocated<char>(gimp_metadata_serialize(metadata.get())).get()).find("<tag") !=
             Bytes::npos;
}

// Where a pixel is just an index, transparency takes one of the 256.
void give_palette(GimpImage* image, const Format& format) {
  const std::vector<GimpLayer*> layers = layers_of(image);
  const bool is_solid = std::ranges::all_of(layers, is_opaque);
  for (GimpLayer* layer : layers) {
    if (is_solid && !format.holds.layers && has_alpha(layer)) {
      gimp_layer_flatten(layer);
    }
  }
  const int colors = is_solid || format.holds.layers ? 256 : 255;
  gimp_image_convert_indexed(image, GIMP_CONVERT_DITHER_NONE, GIMP_CONVERT_PALETTE_GENERATE, colors,
                             FALSE, FALSE, "");
  check_last_call();
}

TemporaryImage as_image(GimpLayer* frame) {
  GimpImage* whole = gimp_item_get_image(GIMP_ITEM(frame));
  TemporaryImage image(
      gimp_image_new(gimp_image_get_width(whole), gimp_image_get_height(whole), GIMP_RGB));
  gimp_image_insert_layer(
      image.get(), gimp_layer_new_from_drawable(GIMP_DRAWABLE(frame), image.get()), nullptr, 0);
  check_last_call();
  return image;
}

// Given a profile, GIMP's loaders and exporters change the colours of a palette. Given a linear
// one, they change the depth or the curve.
bool is_harmed_by(GimpColorProfile* profile, GimpImage* image) {
  return gimp_image_get_base_type(image) == GIMP_INDEXED ||
         gimp_color_profile_is_linear(profile) != 0;
}

// `by_gimp` says who brings the metadata.
void add_common_settings(GimpImage* image, const Format& format, bool by_gimp,
                         ExportSettings& settings) {
  const std::vector<GimpLayer*> layers = layers_of(image);
  for (const char* name : {"include-exif", "include-iptc", "include-xmp", "include-comment"}) {
    settings[name] = by_gimp;
  }
  if (!by_gimp) {
    gimp_image_detach_parasite(image, "gimp-comment");
  }
  // Without this, an exporter converts to sRGB. Format::restore drops a profile that was not there.
  settings["include-color-profile"] =
      Owned<GimpColorProfile>(gimp_image_get_color_profile(image)) != nullptr;
  settings["include-thumbnail"] = false;
  settings["save-transparent"] = true;
  settings["animation"] = settings["as-animation"] = format.holds.animation && layers.size() > 1;
  settings["loop"] = false;
  settings["default-delay"] = 0;
  if (std::ranges::any_of(layers, has_alpha)) {
    settings["rgb-format"] = std::string("rgba-8888");
  }
  settings.emplace("save-bit-depth", std::min(bits_of(image), format.holds.bits));
}

}  // namespace

ImageFile::ImageFile(const Path& file) : bytes_(read_file(file)) {
  const std::string extension = extension_of(file);
  format_ = format_by_content(Bytes(bytes_).substr(0, kSignatureBytes), extension);
  if (format_ == nullptr && !is_other_image(extension)) {
    refuse_as_damaged();
  }
  if (format_ == nullptr) {
    throw Error(translatable("This format is not among those that a batch takes."));
  }
  facts_ = format_->inspect(bytes_);
  load(file);
}

void ImageFile::load(const Path& file) {
  image_ = facts_.for_loading.empty() ? load_image(*format_, file)
                                      : load_image_from(*format_, facts_.for_loading);
  const Owned<GimpColorProfile> profile(gimp_image_get_effective_color_profile(image()));
  if (format_->without_profile != nullptr && is_harmed_by(profile.get(), image())) {
    const std::string bare =
        format_->without_profile(facts_.for_loading.empty() ? bytes_ : facts_.for_loading);
    hides_profile_ = !bare.empty();
    if (hides_profile_) {
      image_ = load_image_from(*format_, bare);
    }
  }
  facts_.for_loading = std::string();
  gimp_image_undo_disable(image());
  const std::vector<GimpLayer*> layers = layers_of(image());
  if (layers.empty() || (facts_.frames != 0 && std::ssize(layers) != facts_.frames)) {
    throw Error(translatable("GIMP did not keep all of its frames or pages."));
  }
  had_palette_ = gimp_image_get_base_type(image()) == GIMP_INDEXED;
  if (had_palette_) {
    gimp_image_convert_rgb(image());
  }
  if (hides_profile_) {
    gimp_image_set_color_profile(image(), profile.get());
  }
  for (GimpLayer* layer : layers) {
    if (facts_.lacks_alpha && has_alpha(layer)) {
      gimp_layer_flatten(layer);
    }
  }
  if (facts_.has_partial_frames) {
    complete_frames(layers, Untagged::kCombines);
  }
  // The exporters read the delay from the name, which the loaders write in the user's language.
  for (size_t i = 0; i < facts_.delays.size(); ++i) {
    const std::string name =
        std::to_string(i) + " (" + std::to_string(facts_.delays[i]) + "ms) (replace)";
    gimp_item_set_name(GIMP_ITEM(layers[i]), name.c_str());
  }
}

void ImageFile::turn_upright() const {
  const int orientation = facts_.orientation;
  if (orientation == 1) {
    gimp_image_policy_rotate(image(), FALSE);
    return;
  }
  if (orientation >= 3 && orientation <= 8) {
    constexpr std::array kTurns{GIMP_ROTATE_DEGREES180, GIMP_ROTATE_DEGREES90,
                                GIMP_ROTATE_DEGREES270};
    gimp_image_rotate(image(), kTurns[(orientation - 3) / 2]);
  }
  if (orientation == 2 || orientation == 4 || orientation == 5 || orientation == 7) {
    gimp_image_flip(image(), GIMP_ORIENTATION_HORIZONTAL);
  }
}

const Format& ImageFile::format_for(const Output& output) const {
  return output.format != nullptr ? *output.format : *format_;
}

std::vector<const char*> ImageFile::check(const Output& output) const {
  const Format& format = format_for(output);
  if (gimp_pdb_procedure_exists(gimp_get_pdb(), format.exporter) == 0) {
    throw Error(translatable("This GIMP cannot write that format."));
  }
  if (&format == format_) {
    if (facts_.obstacle != nullptr) {
      throw Error("%s", std::string(_(facts_.obstacle)) + ' ' + _("Choose another format."));
    }
    return {};
  }
  const std::vector<GimpLayer*> layers = layers_of(image());
  const bool is_xcf = usual_extension(format) == "xcf";  // which keeps the delays in the names
  if (layers.size() > 1 &&
      !(facts_.delays.empty() ? format.holds.layers : format.holds.animation || is_xcf)) {
    throw Error(translatable("%s cannot hold its frames or layers."), format.title);
  }
  if (!format.holds.alpha && !is_opaque(layers[0])) {
    throw Error(translatable("%s cannot hold its transparency."), format.title);
  }
  std::vector<const char*> losses;
  if (format.holds.bits < bits_of(image())) {
    losses.push_back(translatable("Files that have fewer colors or bits in the chosen format: %s"));
  }
  if (!format.holds.metadata && has_metadata(image())) {
    losses.push_back(translatable("Files whose metadata the chosen format cannot hold: %s"));
  }
  return losses;
}

std::string ImageFile::export_like_original(const Path& scratch, ExportSettings settings) {
  if (hides_profile_) {
    gimp_image_detach_parasite(image(), "icc-profile");
  }
  add_common_settings(image(), *format_, facts_.leaves_metadata_to_gimp, settings);
  std::vector<std::string> exports;
  if (facts_.has_palette_per_frame) {
    for (GimpLayer* frame : layers_of(image())) {
      const TemporaryImage alone = as_image(frame);
      give_palette(alone.get(), *format_);
      exports.push_back(export_image(alone.get(), *format_, settings, scratch));
    }
  } else {
    if (had_palette_ && format_->holds.palette && !facts_.has_sheer_palette) {
      give_palette(image(), *format_);
    }
    exports.push_back(export_image(image(), *format_, settings, scratch));
  }
  return format_->restore != nullptr ? format_->restore(bytes_, exports) : exports[0];
}

std::string ImageFile::convert(const Path& scratch, const Format& format,
                               ExportSettings settings) const {
  turn_upright();
  if (!format.holds.metadata && gimp_image_get_base_type(image()) == GIMP_RGB &&
      Owned<GimpColorProfile>(gimp_image_get_color_profile(image()))) {
    gimp_image_convert_color_profile(
        image(), Owned<GimpColorProfile>(gimp_color_profile_new_rgb_srgb()).get(),
        GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, TRUE);
  }
  add_common_settings(image(), format, true, settings);
  std::string bytes = export_image(image(), format, settings, scratch);
  if (format.set_plays != nullptr && facts_.delays.size() > 1) {
    format.set_plays(bytes, facts_.plays);
  }
  return bytes;
}

void ImageFile::save(const Path& file, const Output& output) {
  const Format& format = format_for(output);
  const bool is_converted = &format != format_;
  ExportSettings settings = is_converted ? ExportSettings() : facts_.settings;
  if (format.set_quality != nullptr && (is_converted || output.quality != 0)) {
    format.set_quality(settings, output.quality != 0 ? output.quality : facts_.quality);
  }
  const Allocated<char> unique(g_uuid_string_random());
  const Path scratch =
      file.parent_path() / (('.' + std::string(unique.get()) + '.') += usual_extension(format));
  write_file(file, is_converted ? convert(scratch, format, settings)
                                : export_like_original(scratch, settings));
}

void ImageFile::save_unchanged(const Path& file, const Output& output) {
  if (&format_for(output) == format_ && output.quality == 0) {
    write_file(file, bytes_);
  } else {
    save(file, output);
  }
}

}  // namespace edgewise::batch
