// Pictures for lists and walls, twice a second. A thumbnail is a keyframe from a canvas of its own,
// made once for all who want it, so a machine that no one else watches draws nothing in between.
#pragma once

#include "server/session/participant.h"

void thumbnail_subscribe(participant *part);
/// Has a thumbnail drawn and published.
void thumbnail_refresh(session *s);
/// Sends the latest thumbnail to those who lack it. `tick` is a newer one or NULL, and the caller
/// keeps its reference.
void thumbnail_publish(session *s, message *tick);
