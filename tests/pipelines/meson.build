# The element among other elements.
