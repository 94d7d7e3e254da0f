"""How far a fit can be trusted: its checks, its intervals and its diagnostics."""
