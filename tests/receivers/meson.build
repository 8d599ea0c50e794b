# Stock receivers.
