#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: record.py FILE.mkv [BOARD]

Records into one file through changes of mode, until Ctrl-C. Without a board it records two seconds
of the virtual one, whose source goes from 1024x768 to 1280x720 halfway."""

import signal
import sys

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst

if len(sys.argv) not in (2, 3) or sys.argv[1].startswith("-"):
    sys.exit(__doc__)

# A file has one size and rate, so every mode is fitted to them. Black fills the time between modes.
Gst.init(None)
pipeline = Gst.parse_launch(
    "afesrc name=src no-signal=black ! videorate ! videoconvert ! deinterlace ! videoscale"
    " ! video/x-raw,format=I420,width=1280,height=720,pixel-aspect-ratio=1/1,framerate=30/1,"
    "colorimetry=bt709,chroma-site=mpeg2,interlace-mode=progressive ! queue"
    " ! x264enc name=encoder tune=zerolatency speed-preset=ultrafast bitrate=8000"
    " ! matroskamux ! filesink name=file"
)
src = pipeline.get_by_name("src")
src.props.board = sys.argv[2] if len(sys.argv) > 2 else "sim"
pipeline.get_by_name("file").props.location = sys.argv[1]
loop = GLib.MainLoop()
errors: list[str] = []
frames = {"1024x768p60": 0, "1280x720p60": 0}


def finish() -> None:
    """The muxer completes the file at the end of the stream."""
    pipeline.send_event(Gst.Event.new_eos())


def play_the_source(pad: Gst.Pad, info: Gst.PadProbeInfo) -> Gst.PadProbeReturn:
    mode = src.props.status.get_string("mode")
    if mode in frames and not info.get_buffer().has_flags(Gst.BufferFlags.GAP):
        frames[mode] += 1
        if frames[mode] == 60 and mode == "1024x768p60":
            src.props.sim_input1 = "mode=1280x720p60"
        elif frames[mode] == 60:
            GLib.idle_add(finish)
    return Gst.PadProbeReturn.OK


def on_message(bus: Gst.Bus, message: Gst.Message) -> bool:
    if message.has_name("afe-status"):
        status = message.get_structure()
        print(status.get_string("state"), status.get_string("mode") or status.get_string("reason"))
    elif message.type == Gst.MessageType.ERROR:
        errors.append(message.parse_error()[0].message)
    if errors or message.type == Gst.MessageType.EOS:
        loop.quit()
    return True


if len(sys.argv) == 2:
    src.get_static_pad("src").add_probe(Gst.PadProbeType.BUFFER, play_the_source)
pipeline.bus.add_watch(GLib.PRIORITY_DEFAULT, on_message)
GLib.unix_signal_add(GLib.PRIORITY_DEFAULT, signal.SIGINT, finish)
pipeline.set_state(Gst.State.PLAYING)
loop.run()
pipeline.set_state(Gst.State.NULL)
sys.exit(errors[0] if errors else 0)
