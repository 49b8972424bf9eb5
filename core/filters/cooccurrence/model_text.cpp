// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/model_text.h"

#include <algorithm>
#include <numeric>

namespace edgewise::cooccurrence {
namespace {

constexpr int kVersion = 1;
constexpr int kCountDigits = 5;
constexpr float kMaxLab = 1e12F;  // above what any pixel converts to, and safe to square

void write_counts(std::string& text, std::string_view name, const Counts& counts) {
  const auto write = [&](double value, bool last) {
    text += rounded_decimal(value, kCountDigits) + (last ? '\n' : ' ');
  };
  const int size = counts.pairs.size();
  text.append(name).append("\nshares\n");
  for (int a = 0; a < size; ++a) {
    write(counts.shares[a], a == size - 1);
  }
  text.append("pairs\n");
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b <= a; ++b) {
      write(counts.pairs(a, b), b == a);
    }
  }
}

Counts read_counts(ModelReader& reader, int size) {
  const auto sum_of = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  Counts counts(size);
  reader.expect("shares");
  for (double& share : counts.shares) {
    share = reader.number(0.0, 1.0);
  }
  reader.expect_sum_of_one(sum_of(counts.shares));
  reader.expect("pairs");
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b <= a; ++b) {
      counts.pairs(a, b) = counts.pairs(b, a) = reader.number(0.0, 1.0);
    }
  }
  reader.expect_sum_of_one(sum_of(counts.pairs.values()));
  return counts;
}

}  // namespace

std::string format_model(const Model& model) {
  std::string text = std::string(kCoOccurrenceMagic) + ' ';
  write_number(text, kVersion, '\n');
  text.append("clusters ");
  write_number(text, model.palette.size(), '\n');
  for (const Cluster& cluster : model.palette) {
    for (const float value : cluster.center) {
      write_number(text, value, ' ');
    }
    write_number(text, cluster.spread, '\n');
  }
  write_counts(text, "image", model.image);
  if (model.selection) {
    write_counts(text, "selection", *model.selection);
  }
  if (model.background) {
    write_counts(text, "background", *model.background);
  }
  if (model.place) {
    text.append("place ");
    for (size_t i = 0; i < model.place->size(); ++i) {
      write_number(text, (*model.place)[i], i + 1 < model.place->size() ? ' ' : '\n');
    }
  }
  return text.append("end\n");
}

Model read_model(ModelReader& reader) {
  reader.expect_version(kVersion);
  Model model;
  reader.expect("clusters");
  const int size = reader.number(1, kMaxClusters);
  model.palette.resize(size);
  for (Cluster& cluster : model.palette) {
    for (float& value : cluster.center) {
      value = reader.number(-kMaxLab, kMaxLab);
    }
    cluster.spread = reader.number(0.0F, kMaxLab);
  }
  reader.expect("image");
  model.image = read_counts(reader, size);
  if (reader.accept("selection")) {
    model.selection = read_counts(reader, size);
  }
  if (model.selection && reader.accept("background")) {
    model.background = read_counts(reader, size);
  }
  if (model.background && reader.accept("place")) {
    std::ranges::generate(model.place.emplace(), [&] { return reader.number(0.0F, 1.0F); });
  }
  reader.expect_end();
  return model;
}

}  // namespace edgewise::cooccurrence
