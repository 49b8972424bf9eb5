// SPDX-License-Identifier: LGPL-3.0-or-later
#include "network/weights.h"

#include <array>
#include <cstring>

#include "base/error.h"
#include "host/owned.h"

namespace edgewise::network {
namespace {

constexpr const char* kPlaceOnServer =
    "/facebook/sam2.1-hiera-tiny/resolve/de431c4043854a71d8101e17995dfe596bf101a5/"
    "model.safetensors";
constexpr std::string_view kSha256 =
    "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7";
using Sums = std::array<uint64_t, 2>;
constexpr Sums kFletcherSums{0xa6e4b3356973ef79, 0xc685eaefdd479b56};

// SHA-256 takes most of a second, so only a new file gets it. This finds damage at each start.
Sums fletcher_sums(std::span<const char> bytes) {
  Sums sums{};
  for (size_t at = 0; at + sizeof(uint64_t) <= bytes.size(); at += sizeof(uint64_t)) {
    uint64_t word = 0;
    std::memcpy(&word, &bytes[at], sizeof word);
    sums[1] += sums[0] += word;
  }
  return sums;
}

std::string shown(const Path& path) {
  return Allocated<char>(g_filename_display_name(for_glib(path).c_str())).get();
}

std::string variable(const char* name) {
  const char* value = g_getenv(name);
  return value != nullptr ? value : "";
}

GMappedFile* mapped(const Path& path) {
  std::error_code error;
  if (!exists(path, error)) {
    throw path == weights_path() && variable("EDGEWISE_NETWORK").empty()
        ? Error(translatable("The network that knows subjects has not been downloaded."))
        : Error(translatable("The network's file “%s” does not exist."), shown(path));
  }
  // Opening a pipe would wait for ever.
  GMappedFile* file = is_regular_file(path, error)
                          ? g_mapped_file_new(for_glib(path).c_str(), FALSE, nullptr)
                          : nullptr;
  if (file == nullptr) {
    throw Error(translatable("The network's file “%s” cannot be read."), shown(path));
  }
  return file;
}

}  // namespace

std::string weights_server() {
  std::string mirror = variable("HF_ENDPOINT");
  mirror.erase(mirror.find_last_not_of('/') + 1);
  return mirror.empty() ? "https://huggingface.co" : mirror;
}

std::string weights_address() { return weights_server() + kPlaceOnServer; }

Path weights_path() {
  const std::string chosen = variable("EDGEWISE_NETWORK");
  return chosen.empty()
             ? path_from_glib(g_get_user_data_dir()) / "edgewise" / "sam2.1-hiera-tiny.safetensors"
             : path_from_glib(chosen);
}

bool has_weights() {
  std::error_code ignored;
  return exists(weights_path(), ignored);
}

WeightsFile::WeightsFile(const Path& path) : file_(mapped(path), g_mapped_file_unref) {
  if (bytes().size() != kWeightsBytes || fletcher_sums(bytes()) != kFletcherSums) {
    throw Error(translatable("“%s” is damaged, or is not the file of SAM 2.1 tiny."), shown(path));
  }
}

std::span<char> WeightsFile::bytes() const {
  return {g_mapped_file_get_contents(file_.get()), g_mapped_file_get_length(file_.get())};
}

void keep_weights(std::span<const char> bytes) {
  const Allocated<char> sum(g_compute_checksum_for_data(
      G_CHECKSUM_SHA256, reinterpret_cast<const guchar*>(bytes.data()), bytes.size()));
  if (sum.get() != kSha256) {
    throw Error(translatable("The file's checksum is wrong, so it was not kept."));
  }
  const Path path = weights_path();
  std::error_code ignored;
  create_directories(path.parent_path(), ignored);
  GError* error = nullptr;
  // It takes the name only once it is whole.
  if (g_file_set_contents(for_glib(path).c_str(), bytes.data(), std::ssize(bytes), &error) == 0) {
    const std::unique_ptr<GError, decltype(&g_error_free)> cause(error, g_error_free);
    throw Error(translatable("The network could not be saved: %s"), cause->message);
  }
}

}  // namespace edgewise::network
