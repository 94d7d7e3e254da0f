"""The response time from rain to crest: its estimator, and the checks that need no model."""
