#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Does the device show the reference picture?    picture-test.py [BOARD [REFERENCE.png]]"""

import sys
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

SAMPLE = Path(__file__).with_name("reference.png")  # What the virtual board's source shows.
TOLERANCE_CODES = 12


def first_frame(source: str) -> tuple[int, bytes]:
    """Returns the width and the pixels."""
    pipeline = Gst.parse_launch(f"{source} ! videoconvert ! video/x-raw,format=RGBA ! fakesink name=sink")
    pipeline.set_state(Gst.State.PLAYING)
    end = pipeline.bus.timed_pop_filtered(Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    sample = pipeline.get_by_name("sink").props.last_sample
    pipeline.set_state(Gst.State.NULL)
    assert end.type == Gst.MessageType.EOS, end.parse_error()[0].message
    caps, buffer = sample.get_caps(), sample.get_buffer()
    return caps.get_structure(0).get_value("width"), buffer.extract_dup(0, buffer.get_size())


Gst.init(None)
board = sys.argv[1] if len(sys.argv) > 1 else "sim"
reference = sys.argv[2] if len(sys.argv) > 2 else SAMPLE
want_width, want = first_frame(f'filesrc location="{reference}" ! pngdec')
width, got = first_frame(
    f'afesrc board="{board}" num-buffers=1 no-signal=error '
    f'sim-input1="mode=640x480p60,delay=0.4,noise=1,image={SAMPLE}"'
)
assert (width, len(got)) == (want_width, len(want)), "The picture has another size"
worst = max(abs(a - b) for a, b in zip(got, want))
assert worst <= TOLERANCE_CODES, f"The picture is off by up to {worst} codes"
print(f"The picture is the reference, within {worst} codes")
