/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Settings as people type them: in any letter case, and with a decimal point or comma. */

#pragma once

#include "settings/settings.h"

/* Stores the value of @text in @settings, and returns NULL. If @setting cannot have that value,
 * returns what it takes, such as "a number from 0 to 10". */
char *afe_setting_parse (const AfeSetting *setting, const char *text, AfeSettings *settings);
