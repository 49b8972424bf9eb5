// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/image_file.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "host/messages.h"
#include "procedures/batch/colors.h"
#include "procedures/batch/folder.h"
#include "procedures/batch/gimp_files.h"
#include "procedures/batch/tags.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/call/procedure.h"
#include "procedures/drawables/animation.h"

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
bool is_harmed_by(GimpColorProfile* profile, bool has_palette) {
  return has_palette || gimp_color_profile_is_linear(profile) != 0;
}

// `by_gimp` says who brings the metadata.
void add_common_settings(GimpImage* image, const Format& format, bool by_gimp,
                         ExportSettings& settings) {
  const std::vector<GimpLayer*> layers = layers_of(image);
  for (const char* name : {"include-exif", "include-iptc", "include-xmp", "include-comment"}) {
    settings[name] = by_gimp;
  }
  if (by_gimp) {
    prepare_tags(image, format);
    // With none, an exporter would write the default one.
    settings["include-comment"] =
        Parasite(gimp_image_get_parasite(image, "gimp-comment"), gimp_parasite_free) != nullptr;
  } else {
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
  info_ = format_->inspect(bytes_);
  load(file);
}

Owned<GimpColorProfile> ImageFile::load_pixels(const Path& file) {
  Owned<GimpColorProfile> profile;
  if (!info_.profile.empty()) {
    profile.reset(gimp_color_profile_new_from_icc_profile(
        reinterpret_cast<const guint8*>(info_.profile.data()), info_.profile.size(), nullptr));
  }
  if (!profile || !is_harmed_by(profile.get(), info_.has_palette)) {
    image_ = info_.for_loading.empty() ? load_image(*format_, file)
                                       : load_image_from(*format_, info_.for_loading);
    // Only GIMP knows the profile that it makes of a PNG's gamma. Such a file may load twice.
    profile.reset(gimp_image_get_effective_color_profile(image()));
    if (format_->without_profile == nullptr ||
        !is_harmed_by(profile.get(), gimp_image_get_base_type(image()) == GIMP_INDEXED)) {
      return nullptr;
    }
  }
  const std::string bare =
      format_->without_profile(info_.for_loading.empty() ? bytes_ : info_.for_loading);
  if (bare.empty()) {
    return nullptr;
  }
  image_ = load_image_from(*format_, bare);
  return profile;
}

void ImageFile::load(const Path& file) {
  const Owned<GimpColorProfile> profile = load_pixels(file);
  hides_profile_ = profile != nullptr;
  if (!info_.is_mended) {
    info_.for_loading = std::string();
  }
  gimp_image_undo_disable(image());
  if (info_.leaves_metadata_to_gimp) {
    read_times_again(image(), file);
  }
  const std::vector<GimpLayer*> layers = layers_of(image());
  if (layers.empty() || (info_.frames != 0 && std::ssize(layers) != info_.frames)) {
    throw Error(translatable("GIMP did not keep all of its frames or pages."));
  }
  had_palette_ = gimp_image_get_base_type(image()) == GIMP_INDEXED;
  if (had_palette_) {
    gimp_image_convert_rgb(image());
  }
  if (hides_profile_) {
    gimp_image_set_color_profile(image(), profile.get());
  }
  if (format_->restore == nullptr) {
    name_its_colors();
  }
  for (GimpLayer* layer : layers) {
    if (info_.lacks_alpha && has_alpha(layer)) {
      gimp_layer_flatten(layer);
    }
  }
  if (info_.has_partial_frames) {
    complete_frames(layers, Untagged::kCombines);
  }
  // The exporters read the delay from the name, which the loaders write in the user's language.
  for (size_t i = 0; i < info_.delays.size(); ++i) {
    const std::string name =
        std::to_string(i) + " (" + std::to_string(info_.delays[i]) + "ms) (replace)";
    gimp_item_set_name(GIMP_ITEM(layers[i]), name.c_str());
  }
}

// A profile beside the numbers is for programs that do not know them, and cannot tell HDR.
void ImageFile::name_its_colors() const {
  if (info_.space && !give_profile(image(), *info_.space) &&
      (info_.profile.empty() || info_.space->is_hdr())) {
    throw Error(translatable("GIMP does not know its color space, so its colors would be wrong."));
  }
}

void ImageFile::turn_upright() const {
  const int orientation = info_.orientation;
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

void ImageFile::prepare_for(const Output& output) const {
  const Format& format = format_for(output);
  if (gimp_pdb_procedure_exists(gimp_get_pdb(), format.exporter) == 0) {
    throw Error(translatable("This GIMP cannot write that format."));
  }
  if (&format == format_) {
    if (info_.obstacle != nullptr) {
      throw Error("%s", std::string(_(info_.obstacle)) + ' ' + _("Choose another format."));
    }
    return;
  }
  const std::vector<GimpLayer*> layers = layers_of(image());
  // An XCF keeps the delays in the layers' names.
  if (layers.size() > 1 &&
      !(info_.delays.empty() ? format.holds.layers
                             : format.holds.animation || format.is_gimps_own)) {
    throw Error(translatable("%s cannot hold its frames or layers."), format.title);
  }
  if (!format.holds.alpha && !is_opaque(layers[0])) {
    throw Error(translatable("%s cannot hold its transparency."), format.title);
  }
  if (format_->restore != nullptr) {  // which would have brought the numbers back
    name_its_colors();
  }
}

Losses ImageFile::losses_in(const Format& format) const {
  Losses losses = info_.lost;
  if (&format == format_) {
    return losses;
  }
  losses.insert(info_.lost_in_conversion.begin(), info_.lost_in_conversion.end());
  if (format.holds.bits < bits_of(image()) ||
      (!format.holds.metadata && exceeds_srgb(GIMP_DRAWABLE(layers_of(image())[0])))) {
    losses.insert(translatable("Files that have fewer colors or bits in the chosen format: %s"));
  }
  if (!format.holds.metadata && has_tags(image())) {
    losses.insert(kLosesMetadata);
  }
  return losses;
}

std::string ImageFile::export_like_original(const Path& stem, ExportSettings settings) {
  if (hides_profile_) {
    gimp_image_detach_parasite(image(), "icc-profile");
  }
  add_common_settings(image(), *format_, info_.leaves_metadata_to_gimp, settings);
  std::vector<std::string> exports;
  if (info_.has_palette_per_frame) {
    for (GimpLayer* frame : layers_of(image())) {
      const TemporaryImage alone = as_image(frame);
      give_palette(alone.get(), *format_);
      exports.push_back(export_image(alone.get(), *format_, settings, stem));
    }
  } else {
    if (had_palette_ && format_->holds.palette && !info_.has_sheer_palette) {
      give_palette(image(), *format_);
    }
    exports.push_back(export_image(image(), *format_, settings, stem));
  }
  return format_->restore != nullptr ? format_->restore(sound_bytes(), exports) : exports[0];
}

std::string ImageFile::convert(const Path& stem, const Format& format,
                               ExportSettings settings) const {
  turn_upright();
  if (!format.holds.metadata && gimp_image_get_base_type(image()) == GIMP_RGB &&
      Owned<GimpColorProfile>(gimp_image_get_color_profile(image()))) {
    gimp_image_convert_color_profile(
        image(), Owned<GimpColorProfile>(gimp_color_profile_new_rgb_srgb()).get(),
        GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, TRUE);
  }
  add_common_settings(image(), format, true, settings);
  std::string bytes = export_image(image(), format, settings, stem);
  if (format.set_plays != nullptr && info_.delays.size() > 1) {
    format.set_plays(bytes, info_.plays);
  }
  return bytes;
}

Losses ImageFile::save(const Path& file, const Output& output, const WorkFolder& work) {
  const Format& format = format_for(output);
  const bool is_converted = &format != format_;
  Losses losses = losses_in(format);
  ExportSettings settings = is_converted ? ExportSettings() : info_.settings;
  const int quality = output.quality != 0 ? output.quality : info_.quality;
  if (quality != kLossless && !format.holds.lossy_wide_gamut &&
      exceeds_srgb(GIMP_DRAWABLE(layers_of(image())[0]))) {
    format.set_quality(settings, kLossless);
    losses.insert(
        translatable("Files that are lossless and larger, to keep colors beyond sRGB: %s"));
  } else if (format.set_quality != nullptr && (is_converted || output.quality != 0)) {
    format.set_quality(settings, quality);
  }
  // GIMP stores a link as the way from the file that it writes, so that lies where the result will.
  std::optional<WorkFolder> beside;
  if (info_.has_links && !is_converted) {
    WorkFolder::clear_leftovers(file.parent_path());
    beside.emplace(file.parent_path());
  }
  const Path stem = beside ? beside->path() : work.path() / "export";
  work.deliver(
      file, is_converted ? convert(stem, format, settings) : export_like_original(stem, settings));
  if ((is_converted || info_.leaves_metadata_to_gimp) && format.holds.metadata &&
      !holds_tags_of(image(), file)) {
    losses.insert(kLosesMetadata);
  }
  return losses;
}

Losses ImageFile::save_unchanged(const Path& file, const Output& output, const WorkFolder& work) {
  if (&format_for(output) != format_ || output.quality != 0 || info_.has_links) {
    return save(file, output, work);
  }
  work.deliver(file, bytes_);
  return {};
}

}  // namespace edgewise::batch
