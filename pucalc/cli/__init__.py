"""The commands: parse, call a study, hand over to a view."""
