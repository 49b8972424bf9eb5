// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/median_base.h"

#include <array>

#include "host/messages.h"

namespace edgewise {

GType models_choice_get_type() {
  static const std::array<GEnumValue, 3> kValues{{{kModelsUniform, _("Uniform"), "uniform"},
                                                  {kModelsAdaptive, _("Adaptive"), "adaptive"},
                                                  {}}};
  static const GType kType = g_enum_register_static("EdgewiseModels", kValues.data());
  return kType;
}

GType weights_choice_get_type() {
  static const std::array<GEnumValue, 3> kValues{
      {{kWeightsGuided, _("Guided"), "guided"},
       {kWeightsDomainTransform, _("Domain transform"), "domain-transform"},
       {}}};
  static const GType kType = g_enum_register_static("EdgewiseWeights", kValues.data());
  return kType;
}

}  // namespace edgewise
