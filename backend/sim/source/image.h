/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PNG files as pictures. */

#pragma once

#include "sim/source/canvas.h"

#define AFE_SIM_MAX_SIZE 8192 /* Pixels across and down, of images and of modes. */

/* Both initialize @image on success. Transparency lies over black. @origin names @data in errors.
 */
gboolean afe_sim_image_decode (const void *data, gsize length, const char *origin,
                               AfeSimCanvas *image, GError **error);
gboolean afe_sim_image_load (const char *path, AfeSimCanvas *image, GError **error);

/* Stretches @image over the whole of @canvas. */
void afe_sim_image_draw (const AfeSimCanvas *image, AfeSimCanvas *canvas);
