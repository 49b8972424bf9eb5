#pragma once

#include "procedures/shared/procedure.h"

namespace edgewise {

Procedure co_occurrence_procedure();
Procedure learn_procedure();

}  // namespace edgewise
