"""Who may ask for what.

`guards` refuses requests from other sites and for unknown host names, on every server. `sign_in` closes
every route to visitors without an account, when the settings call for it. `accounts` holds the rules for
names, passwords and attempts. Roles are enforced by `services.editor`.
"""
