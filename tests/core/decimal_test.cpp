// SPDX-License-Identifier: LGPL-3.0-or-later
#include "base/decimal.h"

#include <bit>
#include <cmath>

#include "base/random.h"
#include "core/support.h"

namespace edgewise {
namespace {

TEST(Decimal, EveryFloatReadsBackAndIsWrittenAsTheStandardLibraryWould) {
  Random random(1);
  for (int i = 0; i < 20000; ++i) {
    const float value =
        i % 2 == 0 ? std::bit_cast<float>(static_cast<uint32_t>(random.unit() * 0x7F000000))
                   : static_cast<float>(random.below(20000) - 10000) / 8;
    const std::string text = shortest_decimal(value);
    float read = 0;
    ASSERT_EQ(read_decimal(text, read).ptr, text.data() + text.size());
    ASSERT_EQ(read, value) << text;
#ifdef __GLIBCXX__
    std::string expected(64, '\0');
    expected.resize(std::to_chars(expected.data(), &expected.back(), value).ptr - expected.data());
    ASSERT_EQ(text, expected);
#endif
  }
}

TEST(Decimal, ReadsAsFarAsANumberGoes) {
  const auto length = [](std::string_view text) {
    double value = 0;
    return read_decimal(text, value).ptr - text.data();
  };
  EXPECT_EQ(length("-.5e+2x"), 6);
  EXPECT_EQ(length("5.e"), 2);
  EXPECT_EQ(length("0,25"), 1);
  EXPECT_EQ(length("+1"), 0);
  EXPECT_EQ(length("-."), 0);
  float value = 7;
  EXPECT_EQ(read_decimal("1e99999999999999999999", value).ec, std::errc::result_out_of_range);
  EXPECT_EQ(read_decimal("1e-60", value).ec, std::errc::result_out_of_range);
  EXPECT_EQ(value, 7);
  EXPECT_EQ(rounded_decimal(0.000012345678, 3), "1.23e-05");
}

}  // namespace
}  // namespace edgewise
