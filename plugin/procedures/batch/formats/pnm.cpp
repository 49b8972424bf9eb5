// SPDX-License-Identifier: LGPL-3.0-or-later
// The Netpbm family, and PFM.

#include <algorithm>
#include <charconv>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

template <char... kKinds>
bool is_pnm(Bytes start) {
  return start.size() >= 4 && start[0] == 'P' && ((start[1] == kKinds) || ...) &&
         Bytes(" \t\r\n").find(start[2]) != Bytes::npos &&
         Bytes("#0123456789 \t\r\nDHMTW").find(start[3]) != Bytes::npos;
}

constexpr Bytes kSpace = " \t\r\n\v\f";

class Header {
 public:
  explicit Header(Bytes file) : kind(static_cast<char>(byte_at(file, 1))), file_(file) {
    if (kind == '7') {
      for (Bytes key; (key = word()) != "ENDHDR";) {
        if (key == "WIDTH" || key == "HEIGHT") {
          (key == "WIDTH" ? width : height) = whole_number();
        } else if (key == "DEPTH" || key == "MAXVAL") {
          (key == "DEPTH" ? channels : white) = whole_number();
        }
      }
    } else {
      width = whole_number();
      height = whole_number();
      channels = Bytes("36F").find(kind) != Bytes::npos ? 3 : 1;
      white = kind == '1' || kind == '4' ? 1 : whole_number();
    }
    pixels = rest(file, at_ + 1);  // after one space, whatever they look like
  }

  char kind;
  uint64_t width = 0;
  uint64_t height = 0;
  uint64_t channels = 1;
  uint64_t white = 1;
  std::string comments;
  Bytes pixels;

 private:
  Bytes word() {
    for (; byte_at(file_, at_) == '#' || kSpace.find(file_[at_]) != Bytes::npos; ++at_) {
      if (file_[at_] == '#') {
        const size_t end = file_.find_first_of("\r\n", at_);
        (comments += part(file_, at_, end - at_)) += '\n';
        at_ = end;
      }
    }
    const Bytes found = part(file_, at_, file_.find_first_of("# \t\r\n\v\f", at_) - at_);
    at_ += found.size();
    return found;
  }

  // 0 for any other word, such as PFM's scale.
  uint64_t whole_number() {
    const Bytes digits = word();
    uint64_t value = 0;
    std::from_chars(std::to_address(digits.begin()), std::to_address(digits.end()), value);
    return value;
  }

  Bytes file_;
  size_t at_ = 2;
};

void check_whole(Bytes file) {
  const Header header(file);
  const uint64_t values = header.width * header.height * std::min<uint64_t>(header.channels, 5);
  if (header.kind == '4') {
    part(header.pixels, 0, (header.width + 7) / 8 * header.height);
  } else if (header.kind == 'F' || header.kind == 'f') {
    part(header.pixels, 0, 4 * values);
  } else if (header.kind > '4') {
    part(header.pixels, 0, (header.white > 255 ? 2 : 1) * values);
  } else {
    uint64_t found = 0;
    bool is_in_number = false;
    for (const char letter : header.pixels) {  // those of a PBM need no space between them
      const bool is_digit = letter >= '0' && letter <= '9';
      found += is_digit && (!is_in_number || header.kind == '1') ? 1 : 0;
      is_in_number = is_digit;
    }
    if (found < values) {
      refuse_as_damaged();
    }
  }
}

FileInfo inspect(Bytes file) {
  const Header header(file);
  check_size(file, header.width, header.height);
  check_whole(file);
  FileInfo info;
  info.settings["raw"] = std::string(header.kind <= '3' ? "ascii-output" : "raw-output");
  return info;
}

// GIMP's own comment follows the signature's line.
std::string restore(Bytes original, std::span<const std::string> exports) {
  constexpr size_t kSignatureLine = 3;
  return std::string(exports[0])
      .replace(kSignatureLine, Header(exports[0]).comments.size(), Header(original).comments);
}

}  // namespace

std::vector<Format> pnm_formats() {
  const auto format = [](const char* title, Bytes extensions, const char* exporter,
                         Capabilities holds, bool (*recognises)(Bytes)) {
    return Format{title,      extensions, "file-pnm-load", exporter, holds,
                  recognises, inspect,    check_whole,     restore};
  };
  return {format("PPM", "ppm pnm", "file-ppm-export", {.bits = 16}, is_pnm<'3', '6'>),
          format("PGM", "pgm", "file-pgm-export", {.bits = 16}, is_pnm<'2', '5'>),
          format("PBM", "pbm", "file-pbm-export", {.bits = 1}, is_pnm<'1', '4'>),
          format("PAM", "pam", "file-pam-export", {.alpha = true, .bits = 16}, is_pnm<'7'>),
          format("PFM", "pfm", "file-pfm-export", {.bits = 32}, is_pnm<'F', 'f'>)};
}

}  // namespace edgewise::batch
