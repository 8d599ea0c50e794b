/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The table of afe-ctl's commands. */

#include "cli/cli.h"

const AfeCommand afe_commands[] = {
  { "boards", afe_command_boards, "List the board files that are found, and where",
    "Shows what each board file names, any mistake in it, and the folders that are searched. With "
    "--board it shows that one alone. It opens no device.",
    "boards" },
  { "status", afe_command_status,
    "Show the sync on each input, its measurement, and the mode chosen",
    "Locks to the signal as the element would, and says why the mode was chosen and which others "
    "fit.",
    "--device sim status --watch" },
  { "modes", afe_command_modes, "List the modes that the chip can capture, with modelines",
    "Lists the built-in modes and those of --mode-file. The output is itself a mode file. It opens "
    "no device, so --chip alone is enough.",
    "--device sim modes" },
  { "registers", afe_command_registers, "Read the chip's registers and decode them",
    "Shows each field with its unit. Without --live it writes nothing and needs no grabber.",
    "--device sim registers --live" },
  { "check", afe_command_check,
    "Test a board step by step, and name the likely cause of each fault",
    "Goes from the I2C bus through the grabber, sync and PLL to each wire of the data bus. Connect "
    "a "
    "source that shows a still picture with black and white in it.",
    "--device sim check" },
  { "adjust", afe_command_adjust, "Find clock, phase and position, and print the modeline",
    "Measures the picture even if the source is remembered. With --calibration-file the result is "
    "kept for the element.",
    "--device sim adjust --png picture.png" },
  { "edid", afe_command_edid, "Make an EDID of the board's modes; --mode is the preferred one",
    "A PC that reads this EDID offers only modes that the board can capture. It needs only the "
    "chip's name, and also works during a capture.",
    "--device sim --mode 1024x768p60 edid --output board.edid" },
  { "help", NULL, "Show this text, or with a command's name, help on that command",
    "Alone, it lists all commands, flags and settings.", "help check" },
  { 0 },
};
