// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/jpeg_scans.h"

#include <algorithm>
#include <array>
#include <bit>

#include "procedures/batch/formats/format.h"
#include "procedures/batch/formats/jpeg_segments.h"

namespace edgewise::batch::jpeg {
namespace {

constexpr unsigned kProgressive = 0xC2;
constexpr unsigned kHuffmanTables = 0xC4;
constexpr unsigned kRestartInterval = 0xDD;
constexpr unsigned kLongestCode = 16;  // bits
constexpr unsigned kLast = 63;         // of a block's coefficients
constexpr size_t kLostBlock = 256;  // zero bytes in a row; a disk's blocks are at least twice that
constexpr size_t kHarmlessRest = 16;  // bytes, which some cameras leave after a scan

uint64_t divide_up(uint64_t a, uint64_t b) { return (a + b - 1) / b; }

class Bits {
 public:
  Bits(Bytes file, size_t at) : file_(file), at_(at) {}

  unsigned peek() {
    if (count_ < kLongestCode) {
      refill();
    }
    return static_cast<unsigned>(buffer_ >> (64 - kLongestCode));
  }

  // At most kLongestCode bits.
  unsigned take(unsigned count) {
    const unsigned value = peek() >> (kLongestCode - count);
    if (count > count_) {
      refuse_as_damaged();
    }
    buffer_ <<= count;
    count_ -= count;
    return value;
  }

  // Whether the last byte is filled up with ones, as it should be.
  bool finish_byte() {
    const unsigned count = count_ % 8;
    return take(count) == (1U << count) - 1;
  }

  // Of the first byte that is not begun.
  [[nodiscard]] size_t place() const {
    size_t at = at_;
    for (unsigned i = 0; i < count_ / 8; ++i) {
      at -= file_[at - 1] == 0 && file_[at - 2] == '\xFF' ? 2 : 1;
    }
    return at;
  }

 private:
  void refill() {
    for (; count_ <= 56 && at_ < file_.size(); count_ += 8) {
      const bool is_stuffed = file_[at_] == '\xFF';
      if (is_stuffed && (at_ + 1 == file_.size() || file_[at_ + 1] != 0)) {
        break;
      }
      buffer_ |= uint64_t{static_cast<uint8_t>(file_[at_])} << (56 - count_);
      at_ += is_stuffed ? 2 : 1;
    }
  }

  Bytes file_;
  size_t at_;
  uint64_t buffer_ = 0;
  unsigned count_ = 0;
};

class Table {
 public:
  // Gives how many bytes it has read.
  size_t read(Bytes bytes) {
    size_t index = 0;
    unsigned code = 0;
    for (unsigned length = 1; length <= kLongestCode; ++length) {
      firsts_[length] = index;
      index += byte_at(bytes, length - 1);
      code += byte_at(bytes, length - 1) << (kLongestCode - length);
      limits_[length] = code;
    }
    symbols_ = part(bytes, kLongestCode, index);
    for (unsigned start = 0; start < shortest_.size(); ++start) {
      shortest_[start] = static_cast<uint8_t>(length_of(start << 8U, 1));
    }
    return kLongestCode + index;
  }

  [[nodiscard]] bool is_missing() const { return symbols_.empty(); }
  [[nodiscard]] bool zeros_end_a_block() const { return symbols_[0] == 0; }

  unsigned next(Bits& bits) const {
    const unsigned code = bits.peek();
    const unsigned length = length_of(code, shortest_[code >> 8U]);
    if (length > kLongestCode) {
      refuse_as_damaged();
    }
    bits.take(length);
    return static_cast<uint8_t>(
        symbols_[firsts_[length] + ((code - limits_[length - 1]) >> (kLongestCode - length))]);
  }

 private:
  [[nodiscard]] unsigned length_of(unsigned code, unsigned length) const {
    while (length <= kLongestCode && code >= limits_[length]) {
      ++length;
    }
    return length;
  }

  Bytes symbols_;
  std::array<unsigned, kLongestCode + 1> limits_{};  // by length: the first code that is longer
  std::array<size_t, kLongestCode + 1> firsts_{};
  std::array<uint8_t, 256> shortest_{};  // by a code's first byte
};

struct Component {
  unsigned name = 0;
  unsigned across = 1;  // its blocks in a unit
  unsigned down = 1;
  uint64_t blocks = 0;
  uint64_t finished = 0;          // a bit for each coefficient
  std::vector<uint64_t> nonzero;  // the same for each block, in a progressive file
  const Table* dc = nullptr;
  const Table* ac = nullptr;
};

uint64_t band(unsigned first, unsigned last) {
  return first > last ? 0 : (~uint64_t{0} << first) & (~uint64_t{0} >> (kLast - last));
}

struct Scan {
  void follow_block(Component& component, uint64_t index) {
    if (first == 0) {
      bits.take(is_refining ? 1 : component.dc->next(bits) % 16);
    }
    if (last > 0 && first == 0) {
      follow_coefficients(*component.ac);
    } else if (last > 0 && is_refining) {
      follow_refinements(*component.ac, component.nonzero[index]);
    } else if (last > 0) {
      component.nonzero[index] |= follow_coefficients(*component.ac);
    }
  }

  // Gives those that are not 0.
  uint64_t follow_coefficients(const Table& table) {
    uint64_t nonzero = 0;
    for (unsigned k = std::max(first, 1U); k <= last && empty_blocks == 0; ++k) {
      const unsigned symbol = table.next(bits);
      if (ends_block(symbol)) {
        break;
      }
      k += symbol / 16;
      if (symbol % 16 != 0) {
        nonzero |= bit_of(k);
        bits.take(symbol % 16);
      }
    }
    empty_blocks -= empty_blocks > 0 ? 1 : 0;
    return nonzero;
  }

  // Each coefficient that is not 0 gets one more bit as it is passed (section G.1.2.3).
  void follow_refinements(const Table& table, uint64_t& nonzero) {
    unsigned k = first;
    for (; k <= last && empty_blocks == 0; ++k) {
      const unsigned symbol = table.next(bits);
      if (ends_block(symbol)) {
        break;
      }
      bits.take(symbol % 16 != 0 ? 1 : 0);
      for (unsigned zeros = symbol / 16; k <= last; ++k) {
        if ((nonzero >> k & 1U) != 0) {
          bits.take(1);
        } else if (zeros-- == 0) {
          break;
        }
      }
      nonzero |= symbol % 16 != 0 ? bit_of(k) : 0;
    }
    for (auto left = static_cast<unsigned>(std::popcount(nonzero & band(k, last))); left > 0;
         left -= std::min(left, kLongestCode)) {
      bits.take(std::min(left, kLongestCode));
    }
    empty_blocks -= empty_blocks > 0 ? 1 : 0;
  }

  bool ends_block(unsigned symbol) {
    if (symbol % 16 != 0 || symbol == 0xF0) {
      return false;
    }
    empty_blocks = first == 0 ? 1 : (1U << (symbol / 16)) + bits.take(symbol / 16);
    return true;
  }

  [[nodiscard]] uint64_t bit_of(unsigned coefficient) const {
    if (coefficient > last) {
      refuse_as_damaged();
    }
    return uint64_t{1} << coefficient;
  }

  Bits bits;
  unsigned first = 0;
  unsigned last = kLast;
  bool is_refining = false;
  unsigned empty_blocks = 0;
};

class Picture {
 public:
  explicit Picture(Bytes file) : file_(file) {}

  // Gives where the next segment may start.
  size_t follow(size_t at) {
    const Segment segment = segment_at(file_, at);
    if (segment.is_frame()) {
      read_frame(segment);
    } else if (segment.marker == kRestartInterval) {
      interval_ = big(segment.content(), 0, 2);
    } else if (segment.marker == kHuffmanTables) {
      for (Bytes left = segment.content(); left.size() > kLongestCode;) {
        Table& table = tables_[byte_at(left, 0) / 16 % 2][byte_at(left, 0) % 4];
        left.remove_prefix(1 + table.read(left.substr(1)));
      }
    } else if (segment.marker == kScan && can_follow_) {
      return follow_scan(segment.content(), at + segment.whole.size());
    }
    return at + segment.whole.size();
  }

  [[nodiscard]] bool is_finished() const {
    return can_follow_ && !components_.empty() &&
           std::ranges::count(components_, ~uint64_t{0}, &Component::finished) ==
               std::ssize(components_);
  }

 private:
  void read_frame(const Segment& frame) {
    const Bytes content = frame.content();
    const uint64_t height = big(content, 1, 2);
    const uint64_t width = big(content, 3, 2);
    check_size(file_, width, height);
    if (!components_.empty() || byte_at(content, 5) > 4) {
      refuse_as_damaged();
    }
    is_progressive_ = frame.marker == kProgressive;
    can_follow_ = frame.marker <= kProgressive && height > 0;  // not arithmetic, and not lossless
    uint64_t across = 1;
    uint64_t down = 1;
    for (size_t i = 0; i < byte_at(content, 5); ++i) {
      Component& component = components_.emplace_back();
      component.name = byte_at(content, 6 + 3 * i);
      component.across = std::clamp(byte_at(content, 7 + 3 * i) / 16, 1U, 4U);
      component.down = std::clamp(byte_at(content, 7 + 3 * i) % 16, 1U, 4U);
      across = std::max<uint64_t>(across, component.across);
      down = std::max<uint64_t>(down, component.down);
    }
    units_ = divide_up(width, 8 * across) * divide_up(height, 8 * down);
    for (Component& component : components_) {
      component.blocks = divide_up(width * component.across, 8 * across) *
                         divide_up(height * component.down, 8 * down);
      if (can_follow_ && component.blocks > 8 * file_.size()) {  // each takes a bit at the least
        refuse_as_damaged();
      }
      component.nonzero.resize(is_progressive_ && can_follow_ ? component.blocks : 0);
    }
  }

  // Some cameras give all components one name.
  std::vector<Component*> members_of(Bytes header) {
    std::vector<Component*> members;
    for (size_t i = 0; i < byte_at(header, 0); ++i) {
      const auto found = std::ranges::find_if(components_, [&](Component& each) {
        return each.name == byte_at(header, 1 + 2 * i) && std::ranges::count(members, &each) == 0;
      });
      if (found == components_.end()) {
        refuse_as_damaged();
      }
      found->dc = &tables_[0][byte_at(header, 2 + 2 * i) / 16 % 4];
      found->ac = &tables_[1][byte_at(header, 2 + 2 * i) % 4];
      members.push_back(&*found);
    }
    return members;
  }

  size_t follow_scan(Bytes header, size_t start) {
    const std::vector<Component*> members = members_of(header);
    const Bytes range = part(header, 1 + 2 * members.size(), 3);
    Scan scan{Bits(file_, start)};
    if (is_progressive_) {
      scan.first = byte_at(range, 0);
      scan.last = byte_at(range, 1);
      scan.is_refining = byte_at(range, 2) >= 16;
    }
    if (members.empty() || scan.last > kLast || (scan.first > 0 && members.size() > 1)) {
      refuse_as_damaged();
    }
    bool may_have_zeros = true;
    for (Component* member : members) {
      // A frame of a video leaves out the usual tables.
      if ((scan.first == 0 && !scan.is_refining && member->dc->is_missing()) ||
          (scan.last > 0 && member->ac->is_missing())) {
        can_follow_ = false;
        return start;
      }
      may_have_zeros = may_have_zeros && (is_progressive_ || member->ac->zeros_end_a_block());
      if (!is_progressive_ || byte_at(range, 2) % 16 == 0) {
        member->finished |= band(scan.first, scan.last);
      }
    }
    const size_t end = follow_units(members, scan, start);
    if (!may_have_zeros && has_lost_block(offset_of(header, file_), end)) {
      refuse_as_damaged();
    }
    return end;
  }

  // Gives where they end.
  size_t follow_units(const std::vector<Component*>& members, Scan& scan, size_t start) const {
    const bool is_alone = members.size() == 1;
    for (uint64_t unit = 0; unit < (is_alone ? members[0]->blocks : units_); ++unit) {
      if (interval_ > 0 && unit > 0 && unit % interval_ == 0) {
        const size_t at = file_.find_first_not_of('\xFF', file_.find('\xFF', end_of(scan, start)));
        if (byte_at(file_, at) != 0xD0 + (unit / interval_ - 1) % 8) {
          refuse_as_damaged();
        }
        start = at + 1;
        scan.bits = Bits(file_, start);
        scan.empty_blocks = 0;
      }
      for (Component* member : members) {
        for (unsigned i = 0; i < (is_alone ? 1 : member->across * member->down); ++i) {
          scan.follow_block(*member, unit);
        }
      }
    }
    return end_of(scan, start);
  }

  // Zeros are valid codes, so a lost block often shows only in that the blocks end too early.
  size_t end_of(Scan& scan, size_t start) const {
    const bool is_padded = scan.bits.finish_byte();
    const size_t end = scan.bits.place();
    size_t stop = end;
    while (stop < file_.size() && (file_[stop] != '\xFF' || has_at(file_, stop + 1, {"\0", 1}))) {
      ++stop;
    }
    const Bytes left = part(file_, end, stop - end);
    if (left.size() > kHarmlessRest && left.find_first_not_of('\0') != Bytes::npos &&
        (!is_padded || has_lost_block(start, end))) {
      refuse_as_damaged();
    }
    return end;
  }

  [[nodiscard]] bool has_lost_block(size_t start, size_t end) const {
    return part(file_, start, end - start).find(std::string(kLostBlock, '\0')) != Bytes::npos;
  }

  Bytes file_;
  std::array<std::array<Table, 4>, 2> tables_;  // DC and AC
  std::vector<Component> components_;
  uint64_t units_ = 0;
  uint64_t interval_ = 0;  // in units, between restarts
  bool is_progressive_ = false;
  bool can_follow_ = true;
};

}  // namespace

std::optional<size_t> check_scans(Bytes file) {
  Picture picture(file);
  for (size_t end = 2;;) {
    const size_t next = find_marker(file, end);
    const bool is_adjacent = file.find_first_not_of('\xFF', end) == next + 1;
    if (has_at(file, next, kEndMarker) &&
        (is_adjacent || !picture.is_finished() || !file.ends_with(kSamsungsTrailer))) {
      return std::nullopt;
    }
    if (picture.is_finished() && (!is_adjacent || has_at(file, next, kSignature))) {
      return end;
    }
    end = picture.follow(next);
  }
}

}  // namespace edgewise::batch::jpeg
