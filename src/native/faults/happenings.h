// The loads, weather, failures and commands of a story.
#pragma once

#include "draw.h"
#include "story.h"

namespace campaign {

/// Also sets where the pack starts.
void add_happenings(Story &story, const cw::Settings &settings, Draw &draw);

}  // namespace campaign
