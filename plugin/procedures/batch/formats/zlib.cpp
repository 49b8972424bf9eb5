// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/zlib.h"

#include <gio/gio.h>

#include <functional>

#include "host/owned.h"

namespace edgewise::batch {
namespace {

enum class Outcome : uint8_t { kFinished, kUnfinished, kDamaged };

// Goes on while `take` says so.
Outcome inflate(std::span<const Bytes> pieces, const std::function<bool(Bytes)>& take) {
  const Owned<GZlibDecompressor> zlib(g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB));
  std::string buffer(size_t{1} << 16U, '\0');
  for (Bytes piece : pieces) {
    for (gsize written = 0; !piece.empty() || written == buffer.size();) {
      gsize read = 0;
      const GConverterResult result =
          g_converter_convert(G_CONVERTER(zlib.get()), piece.data(), piece.size(), buffer.data(),
                              buffer.size(), G_CONVERTER_NO_FLAGS, &read, &written, nullptr);
      if (result == G_CONVERTER_ERROR && piece.empty()) {  // it only needs the next piece
        break;
      }
      if (result == G_CONVERTER_ERROR) {
        return Outcome::kDamaged;
      }
      if (!take(Bytes(buffer).substr(0, written))) {
        return Outcome::kUnfinished;
      }
      if (result == G_CONVERTER_FINISHED) {
        return Outcome::kFinished;
      }
      piece.remove_prefix(read);
    }
  }
  return Outcome::kUnfinished;
}

}  // namespace

std::string inflated(Bytes stream) {
  constexpr size_t kMostBytes = size_t{16} << 20U;
  std::string result;
  const Outcome outcome =
      inflate({&stream, 1}, [&](Bytes more) { return (result += more).size() <= kMostBytes; });
  return outcome == Outcome::kFinished ? result : "";
}

void check_stream(std::span<const Bytes> pieces, uint64_t least, uint64_t most) {
  uint64_t size = 0;
  const Outcome outcome =
      inflate(pieces, [&](Bytes more) { return (size += more.size()) <= most; });
  if (outcome == Outcome::kDamaged || size < least) {
    refuse_as_damaged();
  }
}

}  // namespace edgewise::batch
