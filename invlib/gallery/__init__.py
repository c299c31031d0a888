"""Commented model files, each a standard assumption of the field."""
