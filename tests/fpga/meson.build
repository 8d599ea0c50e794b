# The reference grabber: its gateware alone, and with its driver in a guest.
