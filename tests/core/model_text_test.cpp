// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/model_text.h"

#include <gmock/gmock.h>

#include <string>

#include "base/model_words.h"
#include "core/cooccurrence_support.h"
#include "core/model_support.h"
#include "model/saved_model.h"

namespace edgewise::testing {
namespace {

using cooccurrence::format_model;
using cooccurrence::Model;
using ::testing::HasSubstr;

std::string version_1() { return data_file("version-1.model"); }

std::string complaint(const std::string& text) {
  return complaint_of(parse_co_occurrence_model, text);
}

TEST(ModelText, Version1StillLoads) {
  const Model model = parse_co_occurrence_model(version_1());
  ASSERT_EQ(model.palette.size(), 3);
  EXPECT_EQ(model.palette[1], (Cluster{{55, -30.5, 40}, 4.25}));
  EXPECT_EQ(model.image.shares[2], 0.5);
  EXPECT_EQ(model.image.pairs(0, 1), 0.12);
  ASSERT_TRUE(model.selection);
  EXPECT_EQ(model.selection.value().pairs(2, 1), 1e-5);
}

TEST(ModelText, KeepsTheResultAndIsCompact) {
  const Picture picture = patchwork(120, 90, 3);
  const Model model = learn_from(picture, Rect{2, 2, 15, 15}, 7);
  const std::string text = format_model(model);
  const Model read = parse_co_occurrence_model(text);
  EXPECT_EQ(read.palette, model.palette);
  EXPECT_EQ(format_model(read), text);
  EXPECT_LT(largest_difference(smooth(picture, read, {7, 3, 0.4, 0.5}).values,
                               smooth(picture, model, {7, 3, 0.4, 0.5}).values),
            1e-4);
  EXPECT_LT(text.size(), 14'000);
}

TEST(ModelText, SurvivesEditors) {
  const std::string text = version_1();
  const std::string crlf = replaced(text, "\n", "\r\n");
  for (const std::string& variant :
       {crlf, replaced(text, "\n", "\r"), replaced(text, "\n", " "), "\xEF\xBB\xBF" + crlf,
        "\xFF\xFE" + utf16(crlf, false), "\xFE\xFF" + utf16(crlf, true), utf16(text, false),
        utf16(text, true), "\n\n" + replaced(text, " ", "\t") + "\n\n"}) {
    EXPECT_EQ(parse_co_occurrence_model(variant), parse_co_occurrence_model(text));
  }
}

TEST(ModelText, NamesEachFault) {
  const std::string text = version_1();
  EXPECT_THAT(complaint(""), HasSubstr("not an Edgewise"));
  EXPECT_THAT(complaint("\x89PNG\r\n"), HasSubstr("not an Edgewise"));
  EXPECT_THAT(complaint(replaced(text, "model 1", "model 2")),
              HasSubstr("version 2 and needs a newer"));
  EXPECT_THAT(complaint(text + std::string(16 << 20, ' ')), HasSubstr("limit is 16 MB"));
  EXPECT_THAT(complaint(replaced(text, ".", ",")), HasSubstr("line 3 needs a number"));
  EXPECT_THAT(complaint(replaced(text, "clusters 3", "clusters 257")),
              HasSubstr("line 2 is out of range"));
  EXPECT_THAT(complaint(replaced(text, "4.25", "nan")), HasSubstr("line 4 is out of range"));
  EXPECT_THAT(complaint(replaced(text, "0.12 ", "-0.12 ")), HasSubstr("line 11 is out of range"));
  EXPECT_THAT(complaint(replaced(text, "0.12 ", "0.13 ")), HasSubstr("do not add up"));
  EXPECT_THAT(complaint(replaced(text, "image", "picture")), HasSubstr("line 6 holds unexpected"));
  EXPECT_THAT(complaint(text.substr(0, text.find("selection"))), HasSubstr("cut off"));
  EXPECT_THAT(complaint(text + text), HasSubstr("line 21 comes after its end"));
}

TEST(ModelText, RefusesEveryTruncation) {
  const std::string text = version_1();
  for (size_t size = 0; size < text.size() - 1; ++size) {
    EXPECT_NE(complaint(text.substr(0, size)), "") << size;
  }
}

TEST(ModelText, ADamagedModelIsRefusedOrHarmless) {
  const Picture picture = patchwork(20, 12, 3);
  const std::string whole = version_1();
  int accepted = 0;
  for (size_t at = 0; at < whole.size(); ++at) {
    for (const char* damage : {"", "0", "9", "-", "e9", "e-300", " ", "\xFF", "inf"}) {
      const std::string text = std::string(whole).replace(at, 1, damage);
      if (complaint(text).empty()) {
        ++accepted;
        const Picture result = smooth(picture, parse_co_occurrence_model(text), {3, 1, 0.4, 0.5});
        ASSERT_LT(largest_difference(result.values, picture.values), 1) << text;
      }
    }
  }
  EXPECT_GT(accepted, 0);
}

}  // namespace
}  // namespace edgewise::testing
