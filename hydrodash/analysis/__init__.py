"""A pair and its settings in, a result out: the one path that page, worker, CLI and API share."""
