// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/tags.h"

#include <algorithm>

#include "procedures/call/drawable_argument.h"
#include "procedures/call/procedure.h"

namespace edgewise::batch {
namespace {

// Each name with its elements of GIMP's XML. That text is the way to them without libgexiv2.
using Tags = std::multimap<std::string, std::string>;

constexpr Bytes kStart = "<tag name=\"";
constexpr Bytes kEnd = "</tag>";

Tags tags_of(const Owned<GimpMetadata>& metadata) {
  Tags tags;
  const std::string text =
      metadata ? Allocated<char>(gimp_metadata_serialize(metadata.get())).get() : "";
  for (size_t at = 0; (at = text.find(kStart, at)) != Bytes::npos; ++at) {
    const size_t name = at + kStart.size();
    tags.emplace(text.substr(name, text.find('"', name) - name),
                 text.substr(at, text.find(kEnd, at) + kEnd.size() - at));
  }
  return tags;
}
Tags tags_of(GimpImage* image) {
  return tags_of(Owned<GimpMetadata>(gimp_image_get_metadata(image)));
}
Tags tags_of(const Path& file) {
  const Owned<GFile> place(g_file_new_for_path(for_glib(file).c_str()));
  return tags_of(Owned<GimpMetadata>(gimp_metadata_load_from_file(place.get(), nullptr)));
}

// The items of an XMP list must come in their order, which is not that of their names.
void change_tags(GimpImage* image, const Tags& before, const Tags& after) {
  const Owned<GimpMetadata> metadata(gimp_image_get_metadata(image));
  if (!metadata || before == after) {
    return;
  }
  std::string text = Allocated<char>(gimp_metadata_serialize(metadata.get())).get();
  for (const auto& tag : before) {
    if (const auto own = after.find(tag.first);
        own == after.end() || own->second != before.find(tag.first)->second) {
      text.erase(text.find(tag.second), tag.second.size());
    }
  }
  for (const auto& [name, element] : after) {
    if (const auto own = before.find(name);
        own == before.end() || own->second != after.find(name)->second) {
      text.insert(text.rfind("</metadata>"), element);
    }
  }
  gimp_image_set_metadata(image,
                          Owned<GimpMetadata>(gimp_metadata_deserialize(text.c_str())).get());
}

bool starts_with_any(Bytes name, std::initializer_list<Bytes> starts) {
  return std::ranges::any_of(starts, [&](Bytes start) { return name.starts_with(start); });
}

// Exif 2.32, section 4.6.8. GIMP writes some Exif into any file, but not these.
void add_required(GimpImage* image, bool is_jpeg, Tags& tags) {
  const auto add = [&](const std::string& name, const std::string& value) {
    if (!tags.contains(name)) {
      tags.emplace(name, std::string(kStart) + name + "\">" + value + std::string(kEnd));
    }
  };
  add("Exif.Photo.ExifVersion", "48 50 51 50");
  add("Exif.Photo.FlashpixVersion", "48 49 48 48");
  add("Exif.Photo.ColorSpace",
      Owned<GimpColorProfile>(gimp_image_get_color_profile(image)) ? "65535" : "1");
  for (const auto& [name, value] :
       {std::pair<std::string, std::string>("Exif.Image.YCbCrPositioning", "1"),
        {"Exif.Photo.ComponentsConfiguration", "1 2 3 0"},
        {"Exif.Photo.PixelXDimension", std::to_string(gimp_image_get_width(image))},
        {"Exif.Photo.PixelYDimension", std::to_string(gimp_image_get_height(image))}}) {
    tags.erase(name);
    if (is_jpeg) {
      add(name, value);
    }
  }
}

bool has_default_comment(GimpImage* image) {
  const Parasite comment(gimp_image_get_parasite(image, "gimp-comment"), gimp_parasite_free);
  guint32 size = 0;
  const auto* text =
      comment ? static_cast<const char*>(gimp_parasite_get_data(comment.get(), &size)) : "";
  const Allocated<char> usual(gimp_get_default_comment());
  return usual && Bytes(text, size).substr(0, Bytes(text, size).find('\0')) == usual.get();
}

}  // namespace

bool has_tags(GimpImage* image) { return !tags_of(image).empty(); }

void read_times_again(GimpImage* image, const Path& file) {
  const Tags before = tags_of(image);
  if (!before.contains("Exif.Photo.DateTimeOriginal") &&
      !before.contains("Exif.Photo.DateTimeDigitized")) {
    return;
  }
  Tags after = before;
  for (const auto& [name, element] : tags_of(file)) {
    if (name.starts_with("Exif.Photo.DateTime")) {
      after.erase(name);
      after.emplace(name, element);
    }
  }
  change_tags(image, before, after);
}

void prepare_tags(GimpImage* image, const Format& format) {
  const Tags before = tags_of(image);
  Tags after = before;
  std::erase_if(after, [](const auto& tag) {
    return starts_with_any(tag.first,
                           {"Exif.Thumbnail.", "Exif.Image.ImageResources", "Exif.Image.0xcd41",
                            "Iptc.Application2.Preview", "Xmp.xmp.Thumbnails"});
  });
  const Bytes extension = usual_extension(format);
  if (extension == "jpg" || extension == "tif") {
    add_required(image, extension == "jpg", after);
  }
  change_tags(image, before, after);
  // The exporters enter the image's comment as its caption.
  if (!format.is_gimps_own && format.holds.metadata &&
      (after.contains("Exif.Image.ImageDescription") || has_default_comment(image))) {
    gimp_image_detach_parasite(image, "gimp-comment");
  }
}

bool holds_tags_of(GimpImage* image, const Path& file) {
  const Tags written = tags_of(file);
  return written.empty() || std::ranges::all_of(tags_of(image), [&](const auto& tag) {
           const auto [first, last] = written.equal_range(tag.first);
           return std::find(first, last, tag) != last ||
                  starts_with_any(tag.first,
                                  {"Xmp.", "Iptc.Envelope.", "Iptc.Application2.Program",
                                   "Iptc.Application2.RecordVersion", "Exif.Image", "Exif.SubImage",
                                   "Exif.Photo.", "Exif.GPSInfo.", "Exif.Iop.", "Exif.MakerNote."});
         });
}

}  // namespace edgewise::batch
