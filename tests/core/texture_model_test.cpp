// SPDX-License-Identifier: LGPL-3.0-or-later
// Versions 2 and 4 of the model format, and the strokes that a filter keeps.

#include <gmock/gmock.h>

#include "core/model_support.h"
#include "core/support.h"
#include "filters/cooccurrence/model_text.h"
#include "model/saved_model.h"
#include "ops/maps/maps.h"
#include "tools/grain/learning.h"
#include "tools/grain/smoother.h"
#include "tools/region/model_text.h"

namespace edgewise::testing {
namespace {

using region::format_model;
using region::Model;
using ::testing::HasSubstr;

// As small as the format allows, with every part.
std::string small_model() { return data_file("version-2-small.model"); }

std::string complaint(const std::string& text) { return complaint_of(parse_texture_model, text); }

std::string changed(std::string_view from, std::string_view to) {
  return replaced(small_model(), from, to);
}

Picture smoothed(const Picture& picture, const Model& model) {
  grain::Smoother smoother(MemoryImage(picture), &model, 0.5, {});
  return in_pieces(picture, [&](const Image& input, Image& output, const Rect& area) {
    smoother.run(input, output, area, {}, kSerial);
  });
}

TEST(TextureModel, IsReadAsDocumented) {
  const Model model = parse_texture_model(small_model()).value();
  EXPECT_EQ(model.photo, (Rect{0, 0, 24, 12}));
  EXPECT_EQ(model.grain, (region::Grain{3.5, {{1, 0.05F}, {2.5, 0.04F}}}));
  EXPECT_EQ(model.cues[kColorCue].inside, (Values{0.75, 0.25}));
  EXPECT_EQ(model.saved_region.value().ranks[2 * 12 + 2], region::kUsualRank);
  EXPECT_EQ(format_model(model), small_model());
}

std::string model_with_settings() { return data_file("version-4-small.model"); }

TEST(TextureModel, CarriesItsSettings) {
  Model model = parse_texture_model(model_with_settings()).value();
  EXPECT_EQ(model.settings, (SavedSettings{{"amount", "0.8"}, {"look", "calm"}}));
  EXPECT_EQ(tidied_model(replaced(model_with_settings(), "\n", "\r\n")), model_with_settings());
  model.settings.clear();
  EXPECT_EQ(format_model(model), small_model());
  EXPECT_THAT(complaint(replaced(model_with_settings(), "model 4", "model 5")),
              HasSubstr("a newer"));
  EXPECT_THAT(complaint(replaced(model_with_settings(), "calm", "a=b")), HasSubstr("line 4 holds"));
  for (size_t size = 0; size < model_with_settings().size() - 1; ++size) {
    EXPECT_NE(complaint(model_with_settings().substr(0, size)), "") << size;
  }
}

TEST(KeptStrokes, AreReadAsDocumented) {
  const std::string text = "edgewise-strokes 4\n5 2\n0 1 1 2 2 2\n3 4 0 1\nend\n";
  const Marks marks = parse_marks(text);
  EXPECT_EQ(values_of(marks.white), (std::vector<float>{0, 1, 1, 0, 0, 0, 0, 0, 0, 0}));
  EXPECT_EQ(values_of(marks.black), (std::vector<float>{0, 0, 0, 1, 1, 0, 0, 0, 0, 0}));
  EXPECT_EQ(values_of(marks.patch), (std::vector<float>{0, 0, 0, 0, 0, 1, 1, 1, 1, 0}));
  EXPECT_EQ(format_marks(marks), text);
  EXPECT_THAT(complaint_of(parse_marks, replaced(text, "3 4", "3 6")),
              HasSubstr("line 4 is out of range"));
}

TEST(TextureModel, KeepsTheResultAndIsCompact) {
  const Picture picture = patchwork(500, 300, 3, 1, 90);
  const StudyCopy copy(MemoryImage(picture), kSerial);
  Marks marks(copy.pixels.area());
  for_each_pixel({5, 5, 40, 40}, [&](int x, int y) { marks.patch(x, y) = 1; });
  const Model model = grain::learn({copy, kScrambled}, marks, kScrambled).model();
  const std::string text = format_model(model);
  EXPECT_EQ(text, format_model(grain::learn({copy, kSerial}, marks, kSerial).model()));
  EXPECT_GT(
      decibels(smoothed(picture, parse_texture_model(text).value()), smoothed(picture, model)), 70);
  EXPECT_LT(text.size(), 100'000);
}

TEST(TextureModel, SurvivesEditors) {
  const std::string crlf = changed("\n", "\r\n");
  for (const std::string& variant : {crlf, changed("\n", " "), "\xEF\xBB\xBF" + crlf,
                                     "\xFF\xFE" + utf16(crlf, false), utf16(crlf, true)}) {
    EXPECT_EQ(tidied_model(variant), small_model());
  }
}

TEST(TextureModel, NamesEachFault) {
  EXPECT_THAT(complaint("edgewise"), HasSubstr("not an Edgewise"));
  EXPECT_THAT(complaint(changed("model 2", "model 3")), HasSubstr("version 3 and needs a newer"));
  EXPECT_THAT(complaint(changed("overview 12", "overview 25")),
              HasSubstr("line 3 is out of range"));
  EXPECT_THAT(complaint(changed("3.5", "3,5")), HasSubstr("line 4 needs a number"));
  EXPECT_THAT(complaint(changed("2.5 ", "0.5 ")), HasSubstr("line 7 is out of range"));
  EXPECT_THAT(complaint(changed("0.75", "0.5")), HasSubstr("line 10 do not add up"));
  EXPECT_THAT(complaint(changed("14 12", "14 13")), HasSubstr("line 25 is out of range"));
  EXPECT_THAT(complaint_of(parse_co_occurrence_model, small_model()),
              HasSubstr("edgewise:smooth-texture"));
  for (size_t size = 0; size < small_model().size() - 1; ++size) {
    EXPECT_NE(complaint(small_model().substr(0, size)), "") << size;
  }
}

TEST(TextureModel, ADamagedOneIsRefusedOrHarmless) {
  const Picture picture = patchwork(24, 12, 3, 1, 9);
  int accepted = 0;
  for (size_t at = 0; at < small_model().size(); ++at) {
    for (const char* damage : {"", "0", "-", "e9", "e-30", "99999999"}) {
      const std::string text = small_model().replace(at, 1, damage);
      if (complaint(text).empty()) {
        ++accepted;
        const Picture result = smoothed(picture, parse_texture_model(text).value());
        ASSERT_LT(largest_difference(result.values, picture.values), 1) << text;
      }
    }
  }
  EXPECT_GT(accepted, 100);
}

}  // namespace
}  // namespace edgewise::testing
