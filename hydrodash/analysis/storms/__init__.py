"""A pair's past storms, and the answer to "what if this storm falls?"."""
