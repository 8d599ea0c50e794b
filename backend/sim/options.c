/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/options.h"

#include <errno.h>
#include <math.h>

#include "common/error.h"
#include "sim/chip/chip.h"
#include "sim/grabber/format.h"
#include "sim/sim.h"
#include "sim/source/image.h"

#define AT(field) offsetof (AfeSimOptions, field)
#define FLAG(field) AT (field), AFE_SIM_KEY_FLAG
#define CHOICE(field, ...) AT (field), AFE_SIM_KEY_CHOICE, AFE_SIM_NAMES (__VA_ARGS__)
#define INTEGER(field, min, max) AT (field), AFE_SIM_KEY_INTEGER, min, max
#define COUNT(field) INTEGER (field, 0, G_MAXUINT32)

static const AfeSimKey keys[] = {
  { "clock", CHOICE (clock, "real", "virtual") },
  { "chip", AT (chip), AFE_SIM_KEY_CHOICE, .choices = afe_sim_part_names },
  { "address", INTEGER (address, 0x4c, 0x4f) },
  { "seed", COUNT (seed) },
  { "offset-error", AT (offset_error), AFE_SIM_KEY_TRIPLE, -32, 32 },
  { "leakage", AT (leakage_ua), AFE_SIM_KEY_REAL, -10, 10 },
  { "status-lag", AT (status_lag_ms), AFE_SIM_KEY_REAL, 0, 1000 },
  { "refused-byte", CHOICE (refused_byte, "data", "pointer") },

  { "bus-width", CHOICE (wiring.bus_width, "24", "48") },
  { "interleave", FLAG (wiring.interleave) },
  { "bus-swap", FLAG (wiring.bus_swap) },
  { "clock-edge", CHOICE (wiring.clock_edge, "rising", "falling") },
  { "clock-pin", CHOICE (wiring.clock_pin, "dataclk", "inverse") },
  { "hsout", CHOICE (wiring.hsout, "active-high", "active-low") },
  { "vsout", CHOICE (wiring.vsout, "unused", "active-high", "active-low") },
  { "coupling", CHOICE (wiring.coupling, "ac", "dc") },
  { "clkinv", CHOICE (wiring.clkinv, "low", "high", "toggle", "clamp", "coast", "clock") },
  { "clamp-pin", CHOICE (wiring.clamp_pin, "low", "high", "active-high", "active-low") },
  { "coast-pin", CHOICE (wiring.coast_pin, "low", "high", "active-high", "active-low") },
  { "xck", FLAG (wiring.xck) },
  { "stripper", FLAG (wiring.stripper) },
  { "second-chip", CHOICE (wiring.second_chip, "none", "inverted", "plain") },
  { "second-skew", AT (wiring.second_skew_ps), AFE_SIM_KEY_REAL, -10000, 10000 },
  { "second-gain", AT (wiring.second_gain), AFE_SIM_KEY_TRIPLE, 0.5, 2 },
  { "second-offset", AT (wiring.second_offset), AFE_SIM_KEY_TRIPLE, -64, 64 },
  { "h-delay", INTEGER (wiring.h_delay, -256, 256) },
  { "h-delay-ns", AT (wiring.h_delay_ns), AFE_SIM_KEY_REAL, -1000, 1000 },
  { "i2c-rate", INTEGER (wiring.i2c_rate_khz, 10, 1000) },
  { "v-delay", INTEGER (wiring.v_delay, -64, 64) },
  { "held", CHOICE (wiring.held, "none", "reset", "power-down") },

  { "planes", CHOICE (driver.planes, "single", "multi") },
  { "data-offset", INTEGER (driver.data_offset, 0, 65536) },
  { "subdev", FLAG (driver.subdev) },
  { "pad", INTEGER (driver.pad, 0, 15) },
  { "timings", CHOICE (driver.timings, "any", "standard", "none") },
  { "events", FLAG (driver.events) },
  { "measure", CHOICE (driver.measure, "reference", "afe-clock", "preset") },
  { "measure-jitter", INTEGER (driver.measure_jitter, 0, 16) },
  { "recount-frames", INTEGER (driver.recount_frames, 0, 100) },
  { "bogus-measurement", FLAG (driver.bogus_measurement) },
  { "width-align", INTEGER (driver.width_align, 1, 256) },
  { "width-rounding", CHOICE (driver.width_rounding, "up", "down") },
  { "stride-align", INTEGER (driver.stride_align, 1, 4096) },
  { "stride-pad", INTEGER (driver.stride_pad, 0, 4096) },
  { "stride-wishes", FLAG (driver.stride_requests) },
  { "change-error", FLAG (driver.change_error) },
  { "fields", CHOICE (driver.fields, "top-first", "bottom-first", "interlaced", "alternate") },
  { "formats", AT (driver.formats), AFE_SIM_KEY_LIST, .choices = afe_sim_format_names },
  { "sequence", CHOICE (driver.sequence, "all", "delivered") },
  { "sequence-start", COUNT (driver.sequence_start) },
  { "timestamps",
    CHOICE (driver.timestamps, "end", "start", "zero", "random", "wall", "wrapping") },
  { "partial-first-frame", FLAG (driver.partial_first_frame) },
  { "responsive", FLAG (driver.responsive) },
  { "create-bufs", FLAG (driver.create_bufs) },
  { "expbuf", FLAG (driver.expbuf) },
  { "dmabuf-import", FLAG (driver.dmabuf_import) },
  { "dma-heap", FLAG (driver.dma_heap) },
  { "orphans", FLAG (driver.orphans) },
  { "max-buffers", INTEGER (driver.max_buffers, 2, VIDEO_MAX_FRAME) },
  { "min-queued", INTEGER (driver.min_queued, 1, 8) },
  { "line-crossing", CHOICE (driver.line_crossing, "store", "damage") },
  { "cache-hints", FLAG (driver.cache_hints) },

  { "window", CHOICE (driver.window, "grabber", "raster") },
  { "media", CHOICE (driver.media, "none", "direct", "bridge") },
  { "link", CHOICE (driver.link, "enabled", "disabled", "ambiguous") },
  { "mismatch", CHOICE (driver.mismatch, "epipe", "einval") },
  { "rgb-code", CHOICE (driver.rgb_code, "rgb", "rbg") },
  { "format-list",
    CHOICE (driver.format_list, "all", "current", "by-pad", "current-by-pad", "by-code") },
  { "crop", CHOICE (driver.crop, "none", "leftover") },
  { "size-from-pad", FLAG (driver.size_from_pad) },
  { "pad-colorspace", FLAG (driver.pad_colorspace) },
  { "bridge-align", INTEGER (driver.bridge_align, 1, 256) },
  { "height-align", INTEGER (driver.height_align, 1, 64) },
  { "height-rounding", CHOICE (driver.height_rounding, "up", "down") },
  { "max-width", INTEGER (driver.max_width, 256, AFE_SIM_MAX_SIZE) },
  { "min-height", INTEGER (driver.min_height, 2, AFE_SIM_MAX_SIZE) },
  { "max-height", INTEGER (driver.max_height, 64, AFE_SIM_MAX_SIZE) },
  { "video-input", INTEGER (driver.video_input, 0, 15) },

  { "i2c-nack", COUNT (faults.i2c_nack) },
  { "i2c-arbitration", COUNT (faults.i2c_arbitration) },
  { "i2c-dead", FLAG (faults.i2c_dead) },
  { "i2c-node", CHOICE (faults.i2c_node, "ok", "missing", "forbidden", "busy") },
  { "chip-reset", FLAG (faults.chip_reset) },
  { "chip-absent", FLAG (faults.chip_absent) },
  { "node", CHOICE (faults.node, "ok", "missing", "forbidden", "busy", "output") },
  { "error-frames", COUNT (faults.error_frames) },
  { "short-frames", COUNT (faults.short_frames) },
  { "drop-frames", COUNT (faults.drop_frames) },
  { "eintr", COUNT (faults.eintr) },
  { "eagain", COUNT (faults.eagain) },
  { "fail-reqbufs", COUNT (faults.fail_reqbufs) },
  { "fail-qbuf", COUNT (faults.fail_qbuf) },
  { "fail-streamon", COUNT (faults.fail_streamon) },
  { "fail-call", COUNT (faults.fail_call) },
  { "fail-errno", INTEGER (faults.fail_errno, 1, 133) },
  { "queue-error", FLAG (faults.queue_error) },
  { "stall", CHOICE (faults.stall, "false", "true", "until-restart") },
  { "removed", FLAG (faults.removed) },
  { "nonsense", CHOICE (faults.nonsense, "none", "zero-totals", "huge-totals", "stride", "size") },
  { "no-hsync", FLAG (faults.no_hsync) },
  { "no-vsync", FLAG (faults.no_vsync) },
  { "no-clock", FLAG (faults.no_clock) },
  { "unstable", FLAG (faults.unstable) },
  { "out-of-range", FLAG (faults.out_of_range) },
  { "stuck-high", INTEGER (faults.stuck_high, 0, 0xffffff) },
  { "stuck-low", INTEGER (faults.stuck_low, 0, 0xffffff) },
  { "swap-channels", CHOICE (faults.swap_channels, "none", "red-green", "red-blue", "green-blue") },
  { NULL },
};

void
afe_sim_options_init (AfeSimOptions *options)
{
  *options = (AfeSimOptions){
    .address = 0x4c,
    .offset_error = { NAN, NAN, NAN },
    .leakage_ua = NAN,
    .status_lag_ms = 1,
    .wiring.i2c_rate_khz = 100,
    .wiring.second_gain = { 1, 1, 1 },
    .driver = {
        .events = TRUE,
        .width_align = 1,
        .stride_align = 1,
        .stride_requests = TRUE,
        .responsive = TRUE,
        .create_bufs = TRUE,
        .expbuf = TRUE,
        .dmabuf_import = TRUE,
        .dma_heap = TRUE,
        .orphans = TRUE,
        .max_buffers = VIDEO_MAX_FRAME,
        .min_queued = 1,
        .bridge_align = 1,
        .height_align = 1,
        .max_width = AFE_SIM_MAX_SIZE,
        .min_height = 2,
        .max_height = AFE_SIM_MAX_SIZE,
    },
    .faults.fail_errno = EIO,
  };
  afe_sim_keys_parse (keys,
                      "chip=" AFE_SIM_DEFAULT_CHIP ",formats=XBGR32+RGB24+BGR24+YUYV+UYVY+NV16",
                      options, NULL);
}

gboolean
afe_sim_options_parse (AfeSimOptions *options, const char *text, GError **error)
{
  AfeSimOptions parsed = *options;

  if (!afe_sim_keys_parse (keys, text, &parsed, error))
    return FALSE;
  if (afe_sim_parts[parsed.chip].family == &afe_sim_x980xx) {
    if (parsed.address > 0x4d)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The virtual %s cannot sit at address %#x. Use 0x4c or 0x4d.",
                       afe_sim_part_names[parsed.chip], parsed.address);
  } else if (parsed.wiring.second_chip != AFE_SIM_SECOND_NONE) {
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The virtual board has no second %s. Use an X980xx, or second-chip=none.",
                     afe_sim_part_names[parsed.chip]);
  }
  *options = parsed;
  return TRUE;
}
