/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lists the boards that board files describe. */

#pragma once

#include <gst/gst.h>

GST_DEVICE_PROVIDER_REGISTER_DECLARE (afedeviceprovider);
