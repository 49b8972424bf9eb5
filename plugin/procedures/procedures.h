// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "procedures/call/procedure.h"

namespace edgewise {

Procedure about_procedure();
Procedure background_effect_procedure();
Procedure batch_procedure();
Procedure co_occurrence_procedure();
Procedure flash_denoise_procedure();
Procedure get_network_procedure();
Procedure graphics_card_procedure();
Procedure joint_upsample_procedure();
Procedure learn_procedure();
Procedure optical_flow_procedure();
Procedure recolor_procedure();
Procedure refine_selection_procedure();
Procedure retouch_skin_procedure();
Procedure scribble_select_procedure();
Procedure select_subject_procedure();
Procedure select_texture_procedure();
Procedure smooth_texture_procedure();
Procedure stereo_depth_procedure();
Procedure video_recolor_procedure();
Procedure video_select_procedure();
Procedure video_smooth_procedure();

}  // namespace edgewise
