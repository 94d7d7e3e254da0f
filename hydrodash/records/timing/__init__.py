"""What a value means in time: its day, its clock, its step, and whether it is an instant or a mean."""
