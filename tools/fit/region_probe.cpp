// SPDX-License-Identifier: LGPL-3.0-or-later
// Lends region.py the core's own finder, with weights of its choice. All arrays go row by row.

#include "../../library/caller.h"
#include "ops/maps/maps.h"
#include "tools/region/priors.h"

using namespace edgewise;  // NOLINT(*-using-namespace): the functions must be outside it
using region::CellGraph;

extern "C" {

int region_weight_count() { return sizeof(region::Weights) / sizeof(float); }

// `sizes` gets the overview's width and height, and the number of cells.
CellGraph* region_graph(const EdgewiseImage* photo, int* sizes) {
  const library::ViewImage image(photo, "photo");
  const StudyCopy copy(image, kSerial);
  const Overview overview(copy, overview_scale(copy.bounds), kSerial);
  auto* graph = new CellGraph(overview, CueMaps(overview, {}, image.space(), kSerial), kSerial);
  std::ranges::copy(std::array{overview.area().width, overview.area().height, graph->count()},
                    sizes);
  return graph;
}

void region_free(const CellGraph* graph) { delete graph; }

// The cell of each pixel of the overview.
void region_cells(const CellGraph* graph, int32_t* cells) {
  const Plane<int32_t>& index = graph->cells.index;
  for_each_pixel(index.area(), [&](int x, int y) { *cells++ = index(x, y); });
}

void region_seeds(const CellGraph* graph, const float* patch, float* seeds) {
  const Rect area = graph->cells.index.area();
  const Map marked = map_of(area, [&](int x, int y) { return patch[y * area.width + x]; });
  std::ranges::copy(seeds_of(*graph, marked, Map(area, 1, 0)), seeds);
}

// From 0 to 1 for each cell, at the usual tolerance.
void region_solve(const CellGraph* graph, const float* seeds, const region::Weights* weights,
                  float* chosen) {
  const region::Priors priors =
      priors_from_patch(*graph, {seeds, seeds + graph->count()}, *weights);
  std::ranges::copy(region::RandomField(*graph, 1, *weights).solve(priors, 0), chosen);
}

}  // extern "C"
