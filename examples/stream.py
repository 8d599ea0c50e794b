#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: stream.py [BOARD]

Sends H.264 over RTP on loopback, decodes it again and says what arrives, until Ctrl-C. Without a
board it uses the virtual one, pulls its cable and plugs it in again."""

import signal
import sys

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
    sys.exit(__doc__)
signal.signal(signal.SIGINT, signal.SIG_DFL)

Gst.init(None)
receiver = Gst.parse_launch(
    "udpsrc name=socket address=127.0.0.1 port=0 reuse=false buffer-size=200000"
    " caps=application/x-rtp,media=video,encoding-name=H264,clock-rate=90000"
    " ! rtph264depay ! avdec_h264 max-threads=1 ! videoconvert ! video/x-raw,format=GRAY8"
    " ! appsink name=screen sync=false"
)
receiver.set_state(Gst.State.PLAYING)

# no-signal=black keeps the frames coming, and the fixed size spares the receiver any change.
sender = Gst.parse_launch(
    "afesrc name=src no-signal=black ! videorate ! videoconvert ! deinterlace ! videoscale"
    " ! video/x-raw,format=I420,width=640,height=480,pixel-aspect-ratio=1/1,framerate=30/1 ! queue"
    " ! x264enc tune=zerolatency speed-preset=ultrafast key-int-max=30"
    " ! rtph264pay config-interval=-1"
    f" ! udpsink host=127.0.0.1 port={receiver.get_by_name('socket').props.port} sync=false"
)
src = sender.get_by_name("src")
src.props.board = sys.argv[1] if len(sys.argv) > 1 else "sim"
sender.set_state(Gst.State.PLAYING)

cables = ["none", src.props.sim_input1]
showing, count, error = "", 0, None
while not error:
    sample = receiver.get_by_name("screen").emit("try-pull-sample", Gst.SECOND // 10)
    error = sender.bus.pop_filtered(Gst.MessageType.ERROR) or receiver.bus.pop_filtered(Gst.MessageType.ERROR)
    if not sample:
        continue
    buffer = sample.get_buffer()
    shows = "a picture" if max(buffer.extract_dup(0, buffer.get_size())[::61]) > 32 else "black"
    showing, count = shows, count + 1 if shows == showing else 1
    if count % 30 == 0:
        print(f"Received {count} frames of {showing}", flush=True)
    if count == 30 and len(sys.argv) == 1:
        if not cables:
            break
        src.props.sim_input1 = cables.pop(0)

sender.set_state(Gst.State.NULL)
receiver.set_state(Gst.State.NULL)
sys.exit(error.parse_error()[0].message if error else 0)
