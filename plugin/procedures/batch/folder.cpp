// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/folder.h"

#include <algorithm>
#include <fstream>
#include <map>

#include "host/owned.h"
#include "procedures/batch/disk.h"

namespace edgewise::batch {
namespace {

namespace fs = std::filesystem;

std::string in_lower_case(const Path& path) {
  return Allocated<char>(g_ascii_strdown(for_glib(path).c_str(), -1)).get();
}

bool is_same_file(const Path& a, const Path& b) {
  std::error_code ignored;
  return equivalent(a, b, ignored);
}

bool is_image(const Path& file) {
  const std::string extension = extension_of(file);
  if (format_by_extension(extension) != nullptr || is_other_image(extension)) {
    return true;
  }
  std::string start(kSignatureBytes, '\0');
  if (std::error_code ignored; is_regular_file(file, ignored)) {  // reading a pipe could hang
    std::ifstream stream(file, std::ios::binary);
    start.resize(stream.read(start.data(), std::ssize(start)).gcount());
    return format_by_content(start, extension) != nullptr;
  }
  return false;
}

void add_folder(const Search& search, const Path& within, Listing& listing, const StopFlag* stop) {
  std::error_code error;
  std::error_code ignored;
  for (fs::directory_iterator entry(search.input / within, error), end; !error && entry != end;
       entry.increment(error)) {
    throw_if_raised(stop);
    const Path name = within / entry->path().filename();
    const bool is_hidden = for_glib(name.filename()).starts_with('.');
    const bool is_folder = entry->is_directory(ignored);
    if (is_folder && is_same_file(entry->path(), search.output)) {
      continue;
    }
    if (is_folder && !is_hidden && search.is_recursive && !entry->is_symlink(ignored)) {
      add_folder(search, name, listing, stop);
    } else if (!is_folder && !is_hidden && is_image(entry->path())) {
      listing.images.push_back({name, name});
      listing.originals.insert(real_path(entry->path()));
    } else {
      ++listing.others;
    }
  }
  if (error && within.empty()) {
    throw Error(translatable("The input folder cannot be read: %s."), error.message());
  }
  if (error) {  // it will count as failed
    listing.images.push_back({within, within});
  }
}

// a.jpg and a.tif become a.jpg.png and a.tif.png. Some file systems ignore the letters' case.
void name_results(std::vector<Entry>& images, const Format& format) {
  const std::string extension = '.' + std::string(usual_extension(format));
  const auto is_converted = [&](const Entry& image) {
    return format_by_extension(extension_of(image.name)) != &format;
  };
  std::map<std::string, int> uses;
  for (Entry& image : images) {
    if (is_converted(image)) {
      image.result.replace_extension(extension);
    }
    ++uses[in_lower_case(image.result)];
  }
  for (Entry& image : images) {
    if (is_converted(image) && uses[in_lower_case(image.result)] > 1) {
      image.result = image.name;
      do {
        image.result += extension;
      } while (uses[in_lower_case(image.result)]++ > 0);
    }
  }
}

}  // namespace

Listing list_folder(const Search& search, const StopFlag* stop) {
  Listing listing;
  add_folder(search, {}, listing, stop);
  std::ranges::sort(listing.images, {}, &Entry::name);
  if (search.format != nullptr) {
    name_results(listing.images, *search.format);
  }
  for (size_t i = search.part - 1; i < listing.images.size(); i += search.parts) {
    throw_if_raised(stop);
    std::error_code ignored;
    if (!search.skips_existing || !exists(search.output / listing.images[i].result, ignored)) {
      listing.to_do.push_back(listing.images[i]);
    }
  }
  return listing;
}

void refuse_to_overwrite() {
  throw Error(
      translatable("The results would overwrite the originals. Choose another output folder."));
}

void check_output(const Search& search, const Listing& listing) {
  if (is_same_file(search.input, search.output)) {
    refuse_to_overwrite();
  }
  std::set<Path> folders;
  for (const Entry& entry : listing.to_do) {
    folders.insert((search.output / entry.result).parent_path());
  }
  std::ranges::for_each(folders, check_can_write_in);
}

std::string extension_of(const Path& file) {
  const std::string last = in_lower_case(file.extension());
  const std::string both = in_lower_case(file.stem().extension()) + last;
  if (last.empty()) {
    return "";
  }
  return (is_other_image(both.substr(1)) ? both : last).substr(1);  // as for xcf.gz
}

std::string shown_name(const Path& file) {
  return Allocated<char>(g_filename_display_name(for_glib(file).c_str())).get();
}

}  // namespace edgewise::batch
