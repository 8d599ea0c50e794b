/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the commands wait for a picture, and what they say if none comes. */

#include <math.h>

#include "cli/output.h"

void
afe_cli_print_warning (const AfeEvent *event, gpointer cli)
{
  if (event->type == AFE_EVENT_WARNING)
    afe_print (((AfeCli *) cli)->err, "afe-ctl: warning: %s\n", event->error->message);
}

AfeAwait
afe_cli_await (AfeCli *cli)
{
  return (AfeAwait){ llround (cli->wait_s * AFE_SECOND), &cli->stop, afe_cli_print_warning, cli };
}

AfeExit
afe_cli_get_frame (AfeCli *cli, AfeCapture *capture, const AfeAwait *await, AfeFrame *frame)
{
  g_autoptr (GError) error = NULL;
  AfeAwaited awaited = afe_inspect_await (capture, await, frame, &error);
  AfeStatus status = afe_capture_get_status (capture);

  if (awaited == AFE_AWAITED_ERROR)
    return afe_print_error (cli, error);
  if (awaited != AFE_AWAITED_NOTHING)
    return awaited == AFE_AWAITED_FRAME ? AFE_EXIT_OK : AFE_EXIT_STOPPED;
  if (status.reason[0])
    afe_print_failure (cli, afe_state_name (status.state), status.reason);
  else
    afe_print_failure (cli, "unstable", "The signal gives no steady picture. Run 'afe-ctl check'.");
  return AFE_EXIT_NO_PICTURE;
}
